import { usePage } from '../core/page.js';
import type { Route } from '../core/route.js';
import { decisionsIn } from '../needs/needs-you.js';
import { Button } from '../parts/button.js';
import { Emblem, Icon, type IconName } from '../parts/icon.js';
import { NewBookDialog } from '../people/book-dialogs.js';
import { ShortcutsDialog } from './shortcuts.js';

const PLACES: readonly (readonly [path: string, name: string, icon: IconName])[] = [
  ['people', 'People', 'people'],
  ['activity', 'Activity', 'activity'],
  ['needs-you', 'Needs you', 'bell'],
  ['accounts', 'Accounts', 'account'],
  ['files', 'Files', 'file'],
];

const EVERYONE = { path: [], q: undefined, book: undefined, group: undefined };

interface ShelfProps {
  readonly filter: Pick<Route, 'book' | 'group'>;
  readonly name: string;
  readonly total: number;
  readonly depth?: number;
}

function Shelf({ filter, name, total, depth = 0 }: ShelfProps) {
  const { route, hrefTo } = usePage();
  const [place = 'people'] = route.path;
  const isOpen = place === 'people' && route.book === filter.book && route.group === filter.group;
  return (
    <li>
      <a
        class="place"
        href={hrefTo({ ...EVERYONE, ...filter })}
        aria-current={isOpen || undefined}
        style={{ '--depth': depth }}
      >
        <Icon name={filter.group ? 'group' : 'book'} />
        <bdi class="grow one-line">{name}</bdi>
        <span class="soft small">{total.toLocaleString()}</span>
      </a>
    </li>
  );
}

function Shelves() {
  const { overview, canWrite, showDialog } = usePage();
  const books = overview.books.filter(({ path }) => path !== '/');
  return (
    <>
      <div class="shelves">
        <div class="row">
          <h2 class="grow">Books</h2>
          {canWrite && <Button icon="add" label="New book" onClick={() => showDialog(<NewBookDialog />)} />}
        </div>
        <ul>
          {books.map(({ path, total }) => {
            const parts = path.split('/');
            return (
              <Shelf
                key={path}
                filter={{ book: path }}
                name={parts.at(-1) ?? path}
                total={total}
                depth={parts.length - 1}
              />
            );
          })}
        </ul>
      </div>
      {overview.groups.length > 0 && (
        <div class="shelves">
          <div class="row">
            <h2>Groups</h2>
          </div>
          <ul>
            {overview.groups.map(({ name, total }) => (
              <Shelf key={name} filter={{ group: name }} name={name} total={total} />
            ))}
          </ul>
        </div>
      )}
    </>
  );
}

export function Sidebar() {
  const { route, hrefTo, status, showDialog } = usePage();
  const [first = 'people'] = route.path;
  const current = first === 'new' ? 'people' : first;
  const badges = new Map([
    ['needs-you', status ? decisionsIn(status) : 0],
    ['accounts', status?.remotes.filter(({ error, paused }) => error && !paused).length ?? 0],
  ]);
  return (
    <nav class="sidebar" aria-label="Main">
      <button type="button" class="button skip" onClick={() => document.getElementById('main')?.focus()}>
        Skip to the view
      </button>
      <p class="brand">
        <Emblem name="brand" />
        tempodex
      </p>
      <ul class="places">
        {PLACES.map(([path, name, icon]) => (
          <li>
            <a
              class="place"
              href={hrefTo({ ...EVERYONE, path: path === 'people' ? [] : [path] })}
              aria-current={path === current ? 'page' : undefined}
            >
              <Icon name={icon} />
              <span class="grow">{name}</span>
              {!!badges.get(path) && <span class="badge">{badges.get(path)}</span>}
            </a>
          </li>
        ))}
      </ul>
      <Shelves />
      <div class="sidebar-end">
        <button type="button" class="place" onClick={() => showDialog(<ShortcutsDialog />)}>
          <Icon name="keyboard" />
          Keyboard
        </button>
      </div>
    </nav>
  );
}
