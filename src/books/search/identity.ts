import type { Contents } from '../../history/cards/from-card.js';
import { bareUid } from '../../history/facts/properties.js';
import { type ContactRecord, existsOn, isInScope, type Scope } from '../records/record.js';
import type { Reader } from '../tree/transaction.js';
import { handleKey, lookUp, uidKey } from './index-keys.js';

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

/** The record that has the card's UID, as its own or as an alias, or else the handle that the card states. */
export async function findById(reader: Reader, search: Search, { uid, handle }: Pick<Contents, 'uid' | 'handle'>) {
  const byUid = uid === undefined ? [] : await lookUp(reader, [uidKey(uid)]);
  const isOwn = (record: ContactRecord) => Number(bareUid(record.uid) === bareUid(uid ?? ''));
  byUid.sort((a, b) => isOwn(b) - isOwn(a));
  const byHandle =
    handle === undefined || uid !== undefined ? [] : await lookUp(reader, [handleKey(handle), uidKey(handle)]);
  const free = await freeAmong(search, [...byUid, ...byHandle]);
  return free.find((record) => existsOn(record, reader.today)) ?? free[0];
}

/** The card's UID for a new record, unless a record in the same book has it: two cards of one book may share one. */
export async function freeUid(reader: Reader, scope: Scope, uid: string | undefined): Promise<string | undefined> {
  const holders = uid === undefined ? [] : await lookUp(reader, [uidKey(uid)]);
  return holders.some((record) => isInScope(record, scope)) ? undefined : uid;
}

export function withAlias(record: ContactRecord, uid: string | undefined): ContactRecord {
  const isKnown = uid === undefined || [record.uid, ...record.aliases].some((own) => bareUid(own) === bareUid(uid));
  return isKnown ? record : { ...record, aliases: [...record.aliases, uid] };
}
