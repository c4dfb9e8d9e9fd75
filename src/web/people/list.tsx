// The server gives a stretch of the list around the rows in sight, and only those rows are drawn. One row at a time is
// a tab stop, and the arrows move it.
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { ListedPerson } from '../../server/api/types.js';
import { call } from '../core/api.js';
import { useAction, useLive } from '../core/calls.js';
import { dayText } from '../core/days.js';
import { usePage } from '../core/page.js';
import { contacts } from '../core/words.js';
import { Avatar } from '../parts/avatar.js';
import { Button } from '../parts/button.js';
import { Awaited, Empty, FailureNotice } from '../parts/states.js';
import { NOBODY, type Selection, toggled, withIds } from './selection.js';
import { useVirtualRows } from './virtual.js';

const STRETCH = 50;
const STEPS = new Map([
  ['ArrowDown', 1],
  ['ArrowUp', -1],
  ['PageDown', 10],
  ['PageUp', -10],
  ['End', Number.POSITIVE_INFINITY],
  ['Home', Number.NEGATIVE_INFINITY],
]);

interface RowProps {
  readonly person: ListedPerson;
  readonly isSelected: boolean;
  readonly isTabStop: boolean;
  readonly onToggle: (isRange: boolean) => void;
  readonly onKeyDown: (event: KeyboardEvent) => void;
}

function Row({ person, isSelected, isTabStop, onToggle, onKeyDown }: RowProps) {
  const { hrefTo, route } = usePage();
  return (
    <>
      <label class="pick">
        <Avatar contact={person} photo={person.photo} />
        <input
          type="checkbox"
          aria-label={`Select ${person.name}`}
          tabIndex={-1}
          checked={isSelected}
          onClick={({ shiftKey }) => onToggle(shiftKey)}
          onKeyDown={onKeyDown}
        />
      </label>
      <a
        href={hrefTo({ path: ['people', person.handle] })}
        aria-current={route.path[1] === person.handle || undefined}
        tabIndex={isTabStop ? 0 : -1}
        onKeyDown={onKeyDown}
      >
        <strong class="one-line">
          <bdi>{person.name}</bdi>
        </strong>
        <span class="one-line soft small">
          <bdi>{person.detail}</bdi>
        </span>
      </a>
    </>
  );
}

function Nobody() {
  const { route, day, today } = usePage();
  const when = day === today ? '' : ` on ${dayText(day)}`;
  if (!route.q) return <Empty icon="people" title={`Nobody here${when}`} />;
  return (
    <Empty icon="search" title={`Nobody matches${when}`}>
      <p class="soft">To find an old number or a former name, move the date back.</p>
    </Empty>
  );
}

export function List({ selection, onSelect }: { selection: Selection; onSelect: (selection: Selection) => void }) {
  const { q: query, book, group, at } = usePage().route;
  const filter = { query, book, group, at };
  const scroller = useRef<HTMLDivElement>(null);
  const [start, setStart] = useState(0);
  const [cursor, setCursor] = useState(0);
  const keys = useRef({ wantsFocus: false, anchor: 0 }).current;
  const selecting = useAction();

  const loaded = useLive([filter, start], async () => ({
    ...(await call('browse', { ...filter, start, count: 3 * STRETCH })),
    start,
  }));
  const total = loaded.value?.total ?? 0;
  const personAt = (index: number) => loaded.value?.people[index - loaded.value.start];
  const rows = useVirtualRows(scroller, total);
  const inSight = rows.getVirtualItems();
  const first = inSight[0]?.index ?? 0;
  const tabStop = inSight.some(({ index }) => index === cursor) ? cursor : (rows.range?.startIndex ?? 0);

  useLayoutEffect(() => setStart(Math.max(Math.floor(first / STRETCH) - 1, 0) * STRETCH), [first]);
  useLayoutEffect(() => {
    scroller.current?.scrollTo(0, 0);
    setStart(0);
    setCursor(0);
    keys.anchor = 0;
  }, [query, book, group]);
  useLayoutEffect(() => {
    const link = keys.wantsFocus && scroller.current?.querySelector<HTMLElement>(`[aria-posinset="${cursor + 1}"] a`);
    if (!link) return;
    keys.wantsFocus = false;
    link.focus({ preventScroll: true });
  });

  const selectRange = (from: number, to: number) =>
    selecting.run(async () => {
      const { ids = [] } = await call('browse', { ...filter, count: 0, ids: true });
      onSelect(
        withIds(selection, ids.slice(from, to + 1), (id) => loaded.value?.people.find((one) => one.id === id)?.name),
      );
    });

  function toggle(index: number, person: ListedPerson, isRange: boolean) {
    if (isRange && selection.size > 0) selectRange(Math.min(keys.anchor, index), Math.max(keys.anchor, index));
    else onSelect(toggled(selection, person));
    keys.anchor = index;
    setCursor(index);
  }

  function onKeyDown(event: KeyboardEvent, index: number, person: ListedPerson) {
    const step = STEPS.get(event.key);
    if (event.key === 'Escape') onSelect(NOBODY);
    else if (event.key === ' ' && event.target instanceof HTMLAnchorElement) toggle(index, person, event.shiftKey);
    else if (step) {
      const next = Math.min(Math.max(index + step, 0), total - 1);
      keys.wantsFocus = next !== index;
      setCursor(next);
      rows.scrollToIndex(next);
    } else return;
    event.preventDefault();
  }

  return (
    <>
      <div class="row list-count soft small">
        <p class="grow" role="status">
          {loaded.value && contacts(total)}
        </p>
        {total > 0 && (
          <Button kind="quiet" isBusy={selecting.isBusy} onClick={() => selectRange(0, total)}>
            Select all
          </Button>
        )}
      </div>
      <div class="scroller" ref={scroller} aria-busy={!loaded.isCurrent}>
        <FailureNotice failure={selecting.failure} />
        <Awaited loaded={loaded}>{() => total === 0 && <Nobody />}</Awaited>
        <ul class={selection.size > 0 ? 'people selecting' : 'people'} style={{ height: `${rows.getTotalSize()}px` }}>
          {inSight.map(({ index, start: top }) => {
            const person = personAt(index);
            if (!person) return null;
            return (
              <li key={person.id} style={{ top: `${top}px` }} aria-posinset={index + 1} aria-setsize={total}>
                <Row
                  person={person}
                  isSelected={selection.has(person.id)}
                  isTabStop={index === tabStop}
                  onToggle={(isRange) => toggle(index, person, isRange)}
                  onKeyDown={(event) => onKeyDown(event, index, person)}
                />
              </li>
            );
          })}
        </ul>
      </div>
    </>
  );
}
