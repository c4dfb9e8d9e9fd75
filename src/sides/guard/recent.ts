import type { RecordId } from '../../books/records/record.js';
import { isPresentIn } from '../../books/records/record.js';
import type { Reader, Writer } from '../../books/tree/transaction.js';
import type { Instant } from '../../schema/day.js';
import { AS_IS } from '../../store/codec.js';
import { defineTable } from '../../store/table.js';
import type { Direction, Side } from '../links.js';
import { allSides } from '../links.js';
import type { Removal } from './rule.js';

// Removals that the guard has let through still count for a day, so that a trickle does not pass it.

const REMEMBERED_MS = 24 * 60 * 60_000;

export interface PastRemoval extends Pick<Removal, 'record' | 'action'> {
  readonly at: Instant;
}

const RECENT_REMOVALS = defineTable<readonly PastRemoval[]>('recent-removals', AS_IS);

const keyFor = ({ source }: Pick<Side, 'source'>, direction: Direction) => `${direction} ${source}`;

async function ofLastDay({ data, moment }: Reader, side: Side, direction: Direction): Promise<PastRemoval[]> {
  const all = (await data.get(RECENT_REMOVALS, keyFor(side, direction))) ?? [];
  // The clock may have been set back since.
  return all.filter(({ at }) => Math.abs(Date.parse(moment.now) - Date.parse(at)) <= REMEMBERED_MS);
}

/** What was let through in the last day. A contact that is back, or was only merged into another, does not count. */
export async function recentRemovals(reader: Reader, side: Side, direction: Direction): Promise<PastRemoval[]> {
  const standing: PastRemoval[] = [];
  for (const removal of await ofLastDay(reader, side, direction)) {
    const record = await reader.record(removal.record);
    if (!record || record.mergedInto) continue;
    const isBack = removal.action === 'delete' && isPresentIn(record, side, reader.today);
    if (!isBack) standing.push(removal);
  }
  return standing;
}

export async function noteRemovals(
  writer: Writer,
  side: Side,
  direction: Direction,
  removals: readonly Pick<Removal, 'record' | 'action'>[],
  at: Instant = writer.moment.now,
): Promise<void> {
  if (removals.length === 0) return;
  const all = [
    ...(await ofLastDay(writer, side, direction)),
    ...removals.map(({ record, action }) => ({ record, action, at })),
  ];
  const latest = new Map(all.map((removal) => [`${removal.action} ${removal.record}`, removal]));
  writer.data.put(RECENT_REMOVALS, keyFor(side, direction), [...latest.values()]);
}

/** For a card that turns out to have moved. */
export async function withdrawRemoval(writer: Writer, side: Side, record: RecordId): Promise<void> {
  const all = await ofLastDay(writer, side, 'pull');
  const others = all.filter((removal) => removal.record !== record);
  if (others.length < all.length) writer.data.put(RECENT_REMOVALS, keyFor(side, 'pull'), others);
}

/** A person's word covers all that went before it. */
export async function clearRemovals({ data }: Writer, side: Pick<Side, 'source'>, direction: Direction): Promise<void> {
  const key = keyFor(side, direction);
  if (await data.get(RECENT_REMOVALS, key)) data.delete(RECENT_REMOVALS, key);
}

/** For a person's word on deletions that have yet to be sent. */
export async function countRemovalsAfresh(writer: Writer): Promise<void> {
  for (const source of (await allSides(writer)).keys()) await clearRemovals(writer, { source }, 'push');
}
