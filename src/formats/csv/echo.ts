import type { History } from '../../history/fact.js';
import { contentsOf } from '../../history/from-card.js';
import type { DatedItem, Item } from '../../history/item.js';
import { keyOf, meaningOf, nameOf, signatureOf } from '../../history/key.js';
import { fillersFor, project } from '../../history/project.js';
import { cardOf } from '../../history/to-card.js';
import type { Day, Instant } from '../../schema/day.js';
import { readCsv } from './read.js';
import { writeGoogleCsv, writeOutlookCsv } from './write.js';

// Columns distort a card: Outlook's give every phone a type, and both join an ORG's units. An echo is what comes back
// from our own export of a contact, and is no news of it.

const ENVELOPE = { version: '3.0', uid: '', rev: '2000-01-01T00:00:00.000Z' as Instant } as const;

const meaning = (item: Item) => meaningOf(item, {});
const signature = (items: readonly Item[]) => signatureOf([...fillersFor(items), ...items], {});

function echoesOf(items: readonly Item[]): (readonly Item[])[] {
  const card = cardOf(
    items.filter(({ blob }) => !blob),
    ENVELOPE,
    new Map(),
  );
  return [writeGoogleCsv, writeOutlookCsv].flatMap((write) =>
    [...readCsv(write([card]).text, { dateOrder: 'dmy' })].flatMap((row) =>
      'card' in row ? [contentsOf(row.card).items] : [],
    ),
  );
}

/** Whether the row is just what an export of that day makes of the contact. */
export function isEchoOf(row: readonly Item[], history: History, day: Day): boolean {
  return echoesOf(project(history, day, {})).some((echo) => signature(echo) === signature(row));
}

/** The row, with the contact's own values of that day in the place of their echoes. */
export function withoutEchoes(row: readonly DatedItem[], history: History, day: Day): readonly DatedItem[] {
  if (history.facts.length === 0) return row;
  const own = project(history, day, {});
  const known = new Set(own.map(meaning));
  if (row.every((item) => known.has(meaning(item)))) return row;
  const echoes = echoesOf(own);
  const heard = new Set(echoes.flat().map(meaning));
  const isEcho = (item: Item) => heard.has(meaning(item)) && !known.has(meaning(item));
  const echoed = row.filter(isEcho);
  const [names, keys] = [new Set(echoed.map(nameOf)), new Set(echoed.map((item) => keyOf(item, {})))];
  const isRespelled = (item: Item) =>
    names.has(nameOf(item)) && echoes.some((echo) => !echo.some((other) => keyOf(other, {}) === keyOf(item, {})));
  return [
    ...row.filter((item) => !isEcho(item)),
    ...own.filter((item) => keys.has(keyOf(item, {})) || isRespelled(item)),
  ];
}
