import type { Fact, Source } from '../../history/facts/fact.js';
import type { Item } from '../../history/facts/item.js';
import type { BookPath } from '../../schema/book-path.js';
import type { Day, Instant } from '../../schema/day.js';
import type { Table } from '../../store/store.js';
import type { ContactRecord, RecordId, RunId } from '../records/record.js';

// What the tree keeps in the store. These shapes are the store's format: docs/internals/store.md says how they may change.

/** The one small entry that every transaction reads. */
export interface Head {
  readonly books: readonly BookPath[];
  /** The length of the feed. */
  readonly position: number;
  readonly lastRun: number;
  readonly lastConflict: number;
  /** The days on which some range starts or ends, in order. */
  readonly dueDays: readonly Day[];
  /** The day up to which the feed has followed the calendar. */
  readonly day?: Day;
}

export type RunKind = 'sync' | 'import' | 'edit' | 'device' | 'undo';

/** One sync, import, edit or device write that changed a contact. */
export interface Run {
  readonly id: RunId;
  readonly kind: RunKind;
  readonly at: Instant;
  readonly sources: readonly Source[];
  readonly contacts: number;
  /** The stretch of the feed in which its records are found. */
  readonly feed: readonly [start: number, end: number];
  readonly undoes?: RunId | undefined;
  /** It only brought groups in step with categories. */
  readonly isDerived?: true | undefined;
}

/** The members of a record, other than its facts, that a run can change. */
export type RecordFields = Pick<
  ContactRecord,
  'handle' | 'books' | 'aliases' | 'effective' | 'mergedInto' | 'revisions'
>;

/** What one source did to one record in one run. */
export type Change =
  | { readonly source: Source; readonly created: true }
  | {
      readonly source: Source;
      readonly created?: undefined;
      readonly facts: readonly (readonly [before: Fact | null, after: Fact | null])[];
      /** The members that changed; `null` for one that was or became unset. */
      readonly before: { readonly [Member in keyof RecordFields]?: RecordFields[Member] | null };
      readonly after: { readonly [Member in keyof RecordFields]?: RecordFields[Member] | null };
    };

/** An edit that did not stand. Choosing it removes `kept` and adds `lost`. */
export interface Conflict {
  readonly id: number;
  readonly record: RecordId;
  readonly at: Instant;
  /** Two sides set one fact; a device's write failed its precondition; or a push-only remote was edited. */
  readonly reason: 'clash' | 'refused' | 'overwritten';
  readonly kept: readonly Item[];
  readonly keptSource?: Source | undefined;
  readonly lost: readonly Item[];
  readonly lostSource: Source;
}

export const HEAD: Table<Head> = { name: 'head' };
export const HEAD_KEY = 'tree';
export const RECORDS: Table<ContactRecord> = { name: 'records' };
/** Records by UID, handle and the other keys of `index-keys.ts`. */
export const INDEX: Table<readonly RecordId[]> = { name: 'index' };
/** By record, the folded text that a search looks through before it opens any record. */
export const SEARCH: Table<string> = { name: 'search' };
/** Every record whose projection may have changed, in order, in pages. A position in it is a sync token. */
export const FEED: Table<readonly RecordId[]> = { name: 'feed' };
/** By day, the records in which a range starts or ends then. */
export const DUE: Table<readonly RecordId[]> = { name: 'due' };
export const RUNS: Table<Run> = { name: 'runs' };
/** By `changeKey`. */
export const CHANGES: Table<readonly Change[]> = { name: 'changes' };
export const CONFLICTS: Table<Conflict> = { name: 'conflicts' };

export function changeKey(run: RunId, record: RecordId): string {
  return `${run}/${record}`;
}
