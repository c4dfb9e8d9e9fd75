import type { Contents } from '../../history/cards/from-card.js';
import type { Item } from '../../history/facts/item.js';
import { bareUid } from '../../history/facts/properties.js';
import { firstHandlesFor } from '../records/handles.js';
import { type ContactRecord, existsOn, isInScope, type Scope } from '../records/record.js';
import { SHARED_UIDS } from '../tree/tables.js';
import type { Reader } from '../tree/transaction.js';
import { handleKey, lookUp, nameKeys, uidKey } from './index-keys.js';

/** Where a card's record may be, and which records another card of the same book or file has already claimed. */
export interface Search extends Scope {
  isTaken(record: ContactRecord): boolean | Promise<boolean>;
}

export async function freeAmong(search: Search, records: readonly ContactRecord[]): Promise<ContactRecord[]> {
  const free: ContactRecord[] = [];
  for (const record of records)
    if (!record.mergedInto && isInScope(record, search) && !(await search.isTaken(record))) free.push(record);
  return free;
}

/** The records of any book that have this UID, as their own or as an alias. */
export const recordsWithUid = (reader: Reader, uid: string) => lookUp(reader, [uidKey(uid)]);

/** Whether several records have this UID. It opens none of them. */
export const isUidShared = ({ data }: Reader, uid: string) => data.get(SHARED_UIDS, uidKey(uid));

/** The record that has the card's UID, as its own or as an alias, or else the handle that the card states. */
export async function findById(reader: Reader, search: Search, { uid, handle }: Pick<Contents, 'uid' | 'handle'>) {
  const byUid = uid === undefined ? [] : await recordsWithUid(reader, uid);
  const isOwn = (record: ContactRecord) => Number(bareUid(record.uid) === bareUid(uid ?? ''));
  byUid.sort((a, b) => isOwn(b) - isOwn(a));
  const byHandle =
    handle === undefined || uid !== undefined ? [] : await lookUp(reader, [handleKey(handle), uidKey(handle)]);
  const free = await freeAmong(search, [...byUid, ...byHandle]);
  return free.find((record) => existsOn(record, reader.today)) ?? free[0];
}

/** The first few records whose handles were made of this name. */
export function namedAtFirst(reader: Reader, name: string): Promise<ContactRecord[]> {
  return lookUp(reader, firstHandlesFor(name).map(handleKey));
}

/** The card's UID for a new record, unless a record in the same book has it: two cards of one book may share one. */
export async function freeUid(reader: Reader, scope: Scope, uid: string | undefined): Promise<string | undefined> {
  const holders = uid === undefined ? [] : await recordsWithUid(reader, uid);
  return holders.some((record) => isInScope(record, scope)) ? undefined : uid;
}

export function withAlias(record: ContactRecord, uid: string | undefined): ContactRecord {
  const isKnown = uid === undefined || [record.uid, ...record.aliases].some((own) => bareUid(own) === bareUid(uid));
  return isKnown ? record : { ...record, aliases: [...record.aliases, uid] };
}

/** A test for the cards that share a name with this one, by FN or by the parts of N, in any order of the words. */
export function namesakeTest(items: readonly Item[]): (others: readonly Item[]) => boolean {
  const names = nameKeys(items);
  return (others) => nameKeys(others).some((name) => names.includes(name));
}
