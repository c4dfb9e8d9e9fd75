import type { Contents } from '../../history/cards/from-card.js';
import { fillersFor, isGroup, project } from '../../history/cards/project.js';
import { keyOf, signatureOf } from '../../history/facts/key.js';
import { displayName } from '../../history/facts/name.js';
import { bareUid } from '../../history/facts/properties.js';
import { type ContactRecord, existsOn, isGroupOn, isInScope, type Scope } from '../records/record.js';
import type { Reader } from '../tree/transaction.js';
import {
  cardKey,
  digestOfCard,
  groupKey,
  handleKey,
  isContactPoint,
  likenessKeys,
  lookUp,
  uidKey,
} from './index-keys.js';

/** Where a card's record may be, and which records another card of the same book or file has already claimed. */
export interface Search extends Scope {
  isTaken(record: ContactRecord): boolean | Promise<boolean>;
}

async function firstFree(reader: Reader, search: Search, candidates: readonly ContactRecord[]) {
  const isLive = (record: ContactRecord) => Number(existsOn(record, reader.today));
  for (const record of candidates.toSorted((a, b) => isLive(b) - isLive(a))) {
    if (!record.mergedInto && isInScope(record, search) && !(await search.isTaken(record))) return record;
  }
  return undefined;
}

/** The record that has the card's UID, as its own or as an alias, or else the handle that the card states. */
export async function findById(reader: Reader, search: Search, { uid, handle }: Pick<Contents, 'uid' | 'handle'>) {
  const byUid = uid === undefined ? [] : await lookUp(reader, [uidKey(uid)]);
  const isOwn = (record: ContactRecord) => Number(bareUid(record.uid) === bareUid(uid ?? ''));
  byUid.sort((a, b) => isOwn(b) - isOwn(a));
  const byHandle =
    handle === undefined || uid !== undefined ? [] : await lookUp(reader, [handleKey(handle), uidKey(handle)]);
  return firstFree(reader, search, [...byUid, ...byHandle]);
}

/** The record of a card equal in meaning, else one with the same name and a shared email or phone. */
export async function findByLikeness(reader: Reader, search: Search, { items }: Pick<Contents, 'items'>) {
  const { context, today } = reader;
  const likenesses = likenessKeys(items);
  const equals = likenesses.length > 0 ? [] : await lookUp(reader, [cardKey(digestOfCard(items))]);
  if (isGroup(items)) {
    // A group has no email or phone, and as a category it is nothing but its name.
    const namesakes = await lookUp(reader, [groupKey(displayName(items))]);
    return firstFree(reader, search, [...equals, ...namesakes.filter((record) => isGroupOn(record, today))]);
  }
  const namesakes = await lookUp(reader, likenesses);
  if (namesakes.length === 0) return firstFree(reader, search, equals);
  const signature = signatureOf([...fillersFor(items), ...items], context);
  const points = new Set(items.filter(isContactPoint).map((item) => keyOf(item, context)));
  return firstFree(reader, search, [
    ...equals,
    ...namesakes.filter((record) => signatureOf(project(record, today, context), context) === signature),
    ...namesakes.filter(({ facts }) => facts.some((fact) => isContactPoint(fact) && points.has(keyOf(fact, context)))),
  ]);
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
