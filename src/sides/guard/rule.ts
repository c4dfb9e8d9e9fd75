import { type ContactRecord, nameOn, type RecordId } from '../../books/records/record.js';
import type { Reader } from '../../books/tree/transaction.js';
import type { Direction } from '../links.js';

// The guard holds removals that are too many to be taken on trust. This is its one rule. A remote's removals come
// before it as a batch (batches.ts), and a device's one by one (bursts.ts).

const MOST_CONTACTS = 5;
const LARGEST_SHARE = 0.2;

/** A contact that is deleted, stripped of values with nothing in their place, or reverted to what it once was. */
export interface Removal {
  readonly record: RecordId;
  readonly name: string;
  readonly direction: Direction;
  readonly action: 'delete' | 'strip' | 'revert';
}

/** A removal that waits for a person's word. */
export type Held = Removal;

/** A person's word on what is held. */
export type Decision = 'allow-deletes' | 'restore-missing';

export const HELD_HINT =
  'Run `tempodex sync --allow-deletes` if that is meant, or `tempodex sync --restore-missing` to put it all back.';

export function removalOf(
  { today }: Reader,
  record: ContactRecord,
  direction: Direction,
  action: Removal['action'],
): Removal {
  return { record: record.id, name: nameOn(record, today), direction, action };
}

export const isMassChange = (touched: number, size: number) =>
  touched > MOST_CONTACTS && touched > size * LARGEST_SHARE;
const isWipe = (deleted: number, size: number) => size >= 2 && deleted >= size;

/** How many contacts some removals touch. `touched` counts the deleted too. */
export interface RemovalCount {
  readonly deleted: number;
  readonly touched: number;
}

export function countOf(removals: readonly Pick<Removal, 'record' | 'action'>[]): RemovalCount {
  const contactsIn = (some: typeof removals) => new Set(some.map(({ record }) => record)).size;
  return { deleted: contactsIn(removals.filter(({ action }) => action === 'delete')), touched: contactsIn(removals) };
}

/** Whether so many removals from a book of `size` contacts must wait for a person's word. */
export function mustHold({ deleted, touched, size }: RemovalCount & { readonly size: number }): boolean {
  return isMassChange(touched, size) || isWipe(deleted, size);
}
