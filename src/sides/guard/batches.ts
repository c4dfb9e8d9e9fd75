import type { Reader, Writer } from '../../books/tree/transaction.js';
import type { Direction, Side } from '../links.js';
import type { PastRemoval } from './recent.js';
import { clearRemovals, noteRemovals, recentRemovals } from './recent.js';
import { countOf, type Decision, type Held, mustHold, type Removal } from './rule.js';

/** The removals that one sync has found for one remote address book, in one direction. */
export interface Batch {
  readonly side: Side;
  readonly direction: Direction;
  readonly removals: readonly Removal[];
  /** What was held of this side, in this direction, until now. */
  readonly held: readonly Held[];
  /** The side shows signs of having been restored from a backup, so that even one removal is not to be trusted. */
  readonly isDistrusted?: boolean;
  /** How many contacts the side held before. It is asked only if need be, as it reads them all. */
  size(): Promise<number>;
}

export type Verdict = 'apply' | 'hold' | 'put-back';

/** What is held stays held, even if a part of it has been mended and the rest is too little to trip the guard. */
function isStillHeld({ removals, held }: Batch): boolean {
  const records = new Set(removals.map(({ record }) => record));
  return held.some(({ record }) => records.has(record));
}

async function isTooMuch(reader: Reader, allBatches: readonly Batch[]): Promise<boolean> {
  const batches = allBatches.filter(({ removals }) => removals.length > 0);
  if (batches.some((batch) => batch.isDistrusted || isStillHeld(batch))) return true;
  const recent = new Map<Batch, PastRemoval[]>();
  for (const batch of batches) recent.set(batch, await recentRemovals(reader, batch.side, batch.direction));
  const withRecent = (batch: Batch) => [...batch.removals, ...(recent.get(batch) ?? [])];
  const total = countOf(batches.flatMap(withRecent));
  if (total.touched < 2) return false;

  let largest = 0;
  for (const batch of allBatches) {
    const count = countOf(withRecent(batch));
    const goneAlready = count.deleted - countOf(batch.removals).deleted;
    const size = (await batch.size()) + goneAlready;
    if (mustHold({ ...count, size })) return true;
    largest = Math.max(largest, size);
  }
  return mustHold({ ...total, size: largest });
}

/** Judges the batches of one book, each alone and all together, and remembers what it lets through. */
export async function judgeBatches(
  writer: Writer,
  batches: readonly Batch[],
  decision: Decision | undefined,
): Promise<Verdict> {
  const passes = decision === 'allow-deletes' || !(await isTooMuch(writer, batches));
  for (const { side, direction, removals } of batches) {
    if (decision) await clearRemovals(writer, side, direction);
    else if (passes) await noteRemovals(writer, side, direction, removals);
  }
  if (passes) return 'apply';
  return decision === 'restore-missing' ? 'put-back' : 'hold';
}
