import type { Codec } from './codec.js';

/** Every kind of table. Each needs a row in `operations/upkeep/catalogue.ts`, which the compiler sees to. */
export type TableKind =
  | 'accounts'
  | 'book-moves'
  | 'book-records'
  | 'bursts'
  | 'changes'
  | 'conflicts'
  | 'devices'
  | 'distinct'
  | 'due'
  | 'entries'
  | 'feed'
  | 'former-links'
  | 'harms'
  | 'head'
  | 'holds'
  | 'hrefs'
  | 'index'
  | 'links'
  | 'listings'
  | 'matches'
  | 'me-cards'
  | 'members'
  | 'mounts'
  | 'page-links'
  | 'point-aliases'
  | 'profile-links'
  | 'recent-removals'
  | 'records'
  | 'remounts'
  | 'restores'
  | 'runs'
  | 'search'
  | 'sessions'
  | 'shared-uids'
  | 'sides'
  | 'stamps'
  | 'tokens';

/** A named map from text keys to values of one type. */
export interface Table<Value> {
  /** Its kind, followed for a side's or a book's own table by a hyphen and an id. */
  readonly name: string;
  readonly kind: TableKind;
  readonly codec: Codec<Value>;
}

export function defineTable<Value>(kind: TableKind, codec: Codec<Value>): Table<Value> {
  return { name: kind, kind, codec };
}

/** For a kind of which each book, remote book or device has its own table. */
export function defineSideTable<Value>(
  kind: TableKind,
  codec: Codec<Value>,
): (side: { readonly id: string }) => Table<Value> {
  // One side asks thousands of times in a row, and a name that is made anew must be hashed anew by each map that it meets.
  let last: { readonly id: string; readonly table: Table<Value> } | undefined;
  return ({ id }) => {
    if (last?.id !== id) last = { id, table: { name: `${kind}-${id}`, kind, codec } };
    return last.table;
  };
}
