// The list, and beside it the person who is open. A phone shows one or the other.
import { useLayoutEffect, useState } from 'preact/hooks';
import { useTitle } from '../core/calls.js';
import { dayText } from '../core/days.js';
import { usePage } from '../core/page.js';
import { bookText } from '../core/words.js';
import { EditView, NewView } from '../form/form.js';
import { Button, LinkButton } from '../parts/button.js';
import { Choice } from '../parts/fields.js';
import { Icon } from '../parts/icon.js';
import { Empty } from '../parts/states.js';
import { PersonView } from '../person/person.js';
import { RestoreBookDialog } from './book-dialogs.js';
import { List } from './list.js';
import { NOBODY, SelectionBar } from './selection.js';
import { PhoneOffer, useIsEmpty, Welcome } from './welcome.js';

/** Stands in for the sidebar's books and groups on a phone. */
function ShelfChoice() {
  const { overview, route, go } = usePage();
  const options = [
    ...overview.books.map(({ path }) => [`book:${path}`, bookText(path)] as const),
    ...overview.groups.map(({ name }) => [`group:${name}`, `Group: ${name}`] as const),
  ];
  function choose(option: string) {
    const [, kind, name] = /^(book|group):(.*)$/s.exec(option) ?? [];
    go({ book: kind === 'book' && name !== '/' ? name : undefined, group: kind === 'group' ? name : undefined });
  }
  const value = route.group ? `group:${route.group}` : `book:${route.book ?? '/'}`;
  return <Choice label="Book or group" hidesLabel value={value} options={options} onChange={choose} />;
}

function Search() {
  const { route, adjust } = usePage();
  function onKeyDown(event: KeyboardEvent) {
    const first = document.querySelector<HTMLElement>('.people a[tabindex="0"]');
    if (event.key === 'Enter') first?.click();
    if (event.key !== 'ArrowDown') return;
    event.preventDefault();
    first?.focus();
  }
  return (
    <search class="search">
      <Icon name="search" />
      <input
        id="search"
        type="search"
        aria-label="Search"
        placeholder="Name, number, email or firm"
        autocomplete="off"
        maxLength={200}
        value={route.q ?? ''}
        onInput={({ currentTarget }) => adjust({ q: currentTarget.value || undefined })}
        onKeyDown={onKeyDown}
      />
    </search>
  );
}

function Detail() {
  const [place, who, mode] = usePage().route.path;
  if (place === 'new') return <NewView />;
  if (who) return mode === 'edit' ? <EditView key={who} who={who} /> : <PersonView key={who} who={who} />;
  return (
    <Empty icon="activity" title="Choose someone, on any day">
      <p class="soft">Drag the date above to see your address book as it was. Nothing changes until you restore it.</p>
      <PhoneOffer />
    </Empty>
  );
}

export function People() {
  const { route, hrefTo, canWrite, showDialog, day, today } = usePage();
  const { book, group, path } = route;
  const [selection, setSelection] = useState(NOBODY);
  useLayoutEffect(() => setSelection(NOBODY), [book, group]);
  const isOpen = path[0] === 'new' || path.length > 1;
  const title = group ?? bookText(book);
  useTitle(isOpen ? undefined : title);
  if (useIsEmpty() && !isOpen) return <Welcome />;

  const Heading = isOpen ? 'h2' : 'h1';
  return (
    <div class={isOpen ? 'split open' : 'split'}>
      <section class="list-pane" aria-label="People">
        <div class="list-head">
          <div class="row">
            <Heading class="grow one-line">
              <bdi>{title}</bdi>
            </Heading>
            <ShelfChoice />
            {canWrite && (
              <LinkButton kind="primary" icon="add" label="New contact" href={hrefTo({ path: ['new'] })}>
                New
              </LinkButton>
            )}
          </div>
          <Search />
        </div>
        <List selection={selection} onSelect={setSelection} />
        {canWrite && day < today && !group && selection.size === 0 && (
          <Button icon="undo" onClick={() => showDialog(<RestoreBookDialog book={book ?? '/'} at={day} />)}>
            Restore {book ? 'this book' : 'everyone'} to {dayText(day)}…
          </Button>
        )}
        {selection.size > 0 && <SelectionBar selection={selection} onClear={() => setSelection(NOBODY)} />}
      </section>
      <div class="detail-pane" key={path.join('/')}>
        <Detail />
      </div>
    </div>
  );
}
