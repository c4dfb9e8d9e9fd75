import { type Decision, type Held, mustHold, type Removal, type RemovalCount } from './rule.js';

/** The removals that one sync has found for one remote address book, in one direction. */
export interface Batch {
  readonly removals: readonly Removal[];
  /** What was held of this side, in this direction, until now. */
  readonly held: readonly Held[];
  /** How many contacts the side held before. It is asked only if need be, as it reads them all. */
  size(): Promise<number>;
}

export type Verdict = 'apply' | 'hold' | 'put-back';

const recordsIn = (removals: readonly Removal[]) => new Set(removals.map(({ record }) => record));

function countOf(removals: readonly Removal[]): RemovalCount {
  const deletions = removals.filter(({ action }) => action === 'delete');
  return { deleted: recordsIn(deletions).size, harmed: recordsIn(removals).size };
}

/** What is held stays held, even if a part of it has been mended and the rest is too little to trip the guard. */
function isStillHeld({ removals, held }: Batch): boolean {
  const records = recordsIn(removals);
  return held.some(({ record }) => records.has(record));
}

async function isTooMuch(batches: readonly Batch[]): Promise<boolean> {
  if (batches.some(isStillHeld)) return true;
  const all = batches.flatMap(({ removals }) => removals);
  if (all.length < 2) return false;

  let largest = 0;
  for (const batch of batches) {
    const size = await batch.size();
    if (mustHold({ ...countOf(batch.removals), size })) return true;
    largest = Math.max(largest, size);
  }
  return mustHold({ ...countOf(all), size: largest });
}

/** Judges the batches of one book, each alone and all together. */
export async function judgeBatches(batches: readonly Batch[], decision: Decision | undefined): Promise<Verdict> {
  if (decision === 'allow-deletes' || !(await isTooMuch(batches))) return 'apply';
  return decision === 'restore-missing' ? 'put-back' : 'hold';
}
