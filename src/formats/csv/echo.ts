import { contentsOf } from '../../history/cards/from-card.js';
import { digestOfCard, project } from '../../history/cards/project.js';
import { cardOf } from '../../history/cards/to-card.js';
import type { History } from '../../history/facts/fact.js';
import type { DatedItem, Item } from '../../history/facts/item.js';
import { keyOf, meaningOf, nameOf } from '../../history/facts/key.js';
import type { Day, Instant } from '../../schema/day.js';
import { KEPT_COLUMN } from './entry.js';
import { defuse } from './formulas.js';
import { dateReader } from './reading/dates.js';
import { cardOfCells } from './reading/to-card.js';
import { cellsInEachDialect } from './write.js';

// Columns distort a card: Outlook's give every phone a type, and both join an ORG's units. An echo is what comes back
// from our own export of a contact, and is no news of it.

const ENVELOPE = { version: '3.0', uid: '', rev: '2000-01-01T00:00:00.000Z' as Instant } as const;

const meaning = (item: Item) => meaningOf(item, {});
const keysOf = (items: readonly Item[]) => new Set(items.map((item) => keyOf(item, {})));

function echoesOf(items: readonly Item[], today: Day): (readonly Item[])[] {
  const inline = items.filter(({ blob }) => !blob);
  const kept = items.filter(({ property }) => property.name === KEPT_COLUMN);
  return cellsInEachDialect(cardOf(inline, ENVELOPE, new Map())).map((placed) => {
    const columns = Array.from(placed.keys(), (column) => ({ header: column.header, column }));
    const context = { columns, dateOrder: 'dmy', readDate: dateReader(today), today, warn() {} } as const;
    return [...contentsOf(cardOfCells(Array.from(placed.values(), defuse), context)).items, ...kept];
  });
}

/** Whether the row of this digest is just what an export of that day makes of the contact. */
export function isEchoOf(digest: string, history: History, day: Day): boolean {
  return echoesOf(project(history, day, {}), day).some((echo) => digestOfCard(echo) === digest);
}

/** The row, with the contact's own values of that day in the place of their echoes. */
export function withoutEchoes(row: readonly DatedItem[], history: History, day: Day): readonly DatedItem[] {
  if (history.facts.length === 0) return row;
  const own = project(history, day, {});
  const known = new Set(own.map(meaning));
  if (row.every((item) => known.has(meaning(item)))) return row;
  const echoes = echoesOf(own, day);
  const heard = new Set(echoes.flat().map(meaning));
  const isEcho = (item: Item) => heard.has(meaning(item)) && !known.has(meaning(item));
  const echoed = row.filter(isEcho);
  const [names, keys] = [new Set(echoed.map(nameOf)), keysOf(echoed)];
  const keysByEcho = echoes.map(keysOf);
  const isRespelled = (item: Item) => keysByEcho.some((held) => !held.has(keyOf(item, {})));
  const isMeant = (item: Item) => keys.has(keyOf(item, {})) || (names.has(nameOf(item)) && isRespelled(item));
  return [...row.filter((item) => !isEcho(item)), ...own.filter(isMeant)];
}
