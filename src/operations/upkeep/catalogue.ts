import type { Writer } from '../../books/tree/transaction.js';
import type { TableKind } from '../../store/table.js';
import { eraseFormerLinks, eraseFromMounts, eraseLinks, eraseMatches } from '../forget/erase-links.js';
import { eraseChanges, eraseConflicts } from '../forget/erase-log.js';
import { erasePointAliases, eraseRecords } from '../forget/erase-records.js';
import type { Erasure } from '../forget/erasure.js';

/** What the upkeep of a store must know of one kind of table. */
interface TableRules {
  /**
   * What `repair` does with it.
   *
   * - `rebuilt`: it is made anew from other tables, or starts empty and fills again in use.
   * - `recovered`: what is readable is kept, and an older copy of an entry is better than none.
   * - `current`: what is readable is kept, but an older copy of an entry would mislead.
   */
  readonly repair: 'rebuilt' | 'recovered' | 'current';
  /** How `forget` takes a person out of it. It may hold no text of a contact, or be erased along with another table. */
  readonly erase: ((writer: Writer, erasure: Erasure) => Promise<void>) | 'no text' | `with ${TableKind}`;
}

/** Every kind of table, in the order in which `forget` erases them. */
export const CATALOGUE: Readonly<Record<TableKind, TableRules>> = {
  head: { repair: 'recovered', erase: 'no text' },
  records: { repair: 'recovered', erase: eraseRecords },
  index: { repair: 'rebuilt', erase: 'with records' },
  search: { repair: 'rebuilt', erase: 'with records' },
  'shared-uids': { repair: 'rebuilt', erase: 'with records' },
  'book-records': { repair: 'rebuilt', erase: 'with records' },
  feed: { repair: 'rebuilt', erase: 'no text' },
  due: { repair: 'rebuilt', erase: 'no text' },
  changes: { repair: 'recovered', erase: eraseChanges },
  runs: { repair: 'recovered', erase: 'with changes' },
  conflicts: { repair: 'recovered', erase: eraseConflicts },
  'book-moves': { repair: 'recovered', erase: 'no text' },
  distinct: { repair: 'recovered', erase: 'no text' },
  'point-aliases': { repair: 'recovered', erase: erasePointAliases },

  sides: { repair: 'recovered', erase: 'no text' },
  links: { repair: 'recovered', erase: eraseLinks },
  hrefs: { repair: 'rebuilt', erase: 'with links' },
  'former-links': { repair: 'current', erase: eraseFormerLinks },
  matches: { repair: 'current', erase: eraseMatches },
  accounts: { repair: 'recovered', erase: 'no text' },
  mounts: { repair: 'recovered', erase: eraseFromMounts },
  'recent-removals': { repair: 'current', erase: 'no text' },
  restores: { repair: 'current', erase: 'no text' },
  remounts: { repair: 'current', erase: 'no text' },

  devices: { repair: 'recovered', erase: 'no text' },
  'me-cards': { repair: 'recovered', erase: 'no text' },
  listings: { repair: 'rebuilt', erase: 'no text' },
  entries: { repair: 'rebuilt', erase: 'no text' },
  stamps: { repair: 'rebuilt', erase: 'no text' },
  bursts: { repair: 'current', erase: 'no text' },
  harms: { repair: 'current', erase: 'no text' },
  holds: { repair: 'current', erase: 'no text' },

  members: { repair: 'current', erase: 'no text' },
  tokens: { repair: 'current', erase: 'no text' },
  sessions: { repair: 'current', erase: 'no text' },
  'profile-links': { repair: 'rebuilt', erase: 'no text' },
  'page-links': { repair: 'rebuilt', erase: 'no text' },
};

/** The kind of the table of this name, if it is in the catalogue. */
export function tableKindOf(table: string): TableKind | undefined {
  const kind = table.replace(/-[0-9a-f]{8}$/, '');
  return Object.hasOwn(CATALOGUE, kind) ? (kind as TableKind) : undefined;
}

export function rulesOf(table: string): TableRules | undefined {
  const kind = tableKindOf(table);
  return kind && CATALOGUE[kind];
}
