import type { Fact, Source } from '../../history/facts/fact.js';
import type { Item } from '../../history/facts/item.js';
import type { BookPath } from '../../schema/book-path.js';
import type { Day, Instant } from '../../schema/day.js';
import { AS_IS, listOf, pairOf, shape, variants } from '../../store/codec.js';
import { defineTable } from '../../store/table.js';
import type { ContactRecord, RecordId, RunId } from '../records/record.js';
import { FACT, ITEM, RANGE, RECORD, REVISIONS } from '../records/stored.js';

// What the tree keeps in the store. docs/internals/store.md says how the stored forms may change.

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
  /** The latest day that both our clock and a server's have reached. */
  readonly confirmedDay?: Day;
  /** The rules by which the index, the search texts and the books' tables were made. Unset for the first. */
  readonly indexVersion?: number;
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
  /** The email of the member who made it, or whose token or device did. */
  readonly member?: string | undefined;
}

/** The members of a record, other than its facts, that a run can change. */
export type RecordFields = Pick<
  ContactRecord,
  'handle' | 'books' | 'aliases' | 'effective' | 'mergedInto' | 'revisions'
>;

/** The members that changed; `null` for one that was or became unset. */
type ChangedFields = { readonly [Member in keyof RecordFields]?: RecordFields[Member] | null };

/** What one source did to one record in one run. */
export type Change =
  | { readonly source: Source; readonly created: true }
  | {
      readonly source: Source;
      readonly created?: undefined;
      readonly facts: readonly (readonly [before: Fact | null, after: Fact | null])[];
      readonly before: ChangedFields;
      readonly after: ChangedFields;
    };

/** An edit that did not stand. Choosing it removes `kept` and adds `lost`. */
export interface Conflict {
  readonly id: number;
  readonly record: RecordId;
  readonly at: Instant;
  /** Two sides set one fact; a device's write failed its precondition; a push-only remote was edited; or a side went back to an old card. */
  readonly reason: 'clash' | 'refused' | 'overwritten' | 'rollback';
  readonly kept: readonly Item[];
  readonly keptSource?: Source | undefined;
  readonly lost: readonly Item[];
  readonly lostSource: Source;
}

const CHANGED_FIELDS = shape<ChangedFields>({
  handle: AS_IS,
  books: AS_IS,
  aliases: AS_IS,
  effective: RANGE,
  mergedInto: AS_IS,
  revisions: REVISIONS,
});
const CHANGE = variants<Change>({
  source: AS_IS,
  created: AS_IS,
  facts: listOf(pairOf(FACT)),
  before: CHANGED_FIELDS,
  after: CHANGED_FIELDS,
});

export const HEAD = defineTable(
  'head',
  shape<Head>({
    books: AS_IS,
    position: AS_IS,
    lastRun: AS_IS,
    lastConflict: AS_IS,
    dueDays: AS_IS,
    day: AS_IS,
    confirmedDay: AS_IS,
    indexVersion: AS_IS,
  }),
);
export const HEAD_KEY = 'tree';
export const RECORDS = defineTable('records', RECORD);
/** Records by UID, handle and the other keys of `index-keys.ts`. */
export const INDEX = defineTable<readonly RecordId[]>('index', AS_IS);
/** The UID keys of the index that name several records. It is mostly empty, so asking it costs far less. */
export const SHARED_UIDS = defineTable<true>('shared-uids', AS_IS);
/** By record, the folded text that a search looks through before it opens any record. */
export const SEARCH = defineTable<string>('search', AS_IS);
/** Every record whose projection may have changed, in order, in pages. A position in it is a sync token. */
export const FEED = defineTable<readonly RecordId[]>('feed', AS_IS);
/** By day, the records in which a range starts or ends then. */
export const DUE = defineTable<readonly RecordId[]>('due', AS_IS);
export const RUNS = defineTable(
  'runs',
  shape<Run>({
    id: AS_IS,
    kind: AS_IS,
    at: AS_IS,
    sources: AS_IS,
    contacts: AS_IS,
    feed: AS_IS,
    undoes: AS_IS,
    isDerived: AS_IS,
    member: AS_IS,
  }),
);
/** By `changeKey`. */
export const CHANGES = defineTable('changes', listOf(CHANGE));
export const CONFLICTS = defineTable(
  'conflicts',
  shape<Conflict>({
    id: AS_IS,
    record: AS_IS,
    at: AS_IS,
    reason: AS_IS,
    kept: listOf(ITEM),
    keptSource: AS_IS,
    lost: listOf(ITEM),
    lostSource: AS_IS,
  }),
);

/** The pairs of contacts that a person has said are different people, by `pairKey`. */
export const DISTINCT = defineTable<true>('distinct', AS_IS);

export function pairKey(one: RecordId, other: RecordId): string {
  return [one, other].sort().join('/');
}

export function changeKey(run: RunId, record: RecordId): string {
  return `${run}/${record}`;
}
