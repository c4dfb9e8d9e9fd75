// A client keys its contacts by UID, so of two cards with one UID it shows one, or writes one over the other. Two
// records may have one UID all the same: they came from two books that the device sees as one, or a client copied a card.

import { type ContactRecord, isPresentIn } from '../../books/records/record.js';
import { isUidShared, recordsWithUid, withAlias } from '../../books/search/identity.js';
import type { Reader } from '../../books/tree/transaction.js';
import type { Contents } from '../../history/cards/from-card.js';
import { fold } from '../../history/facts/fold.js';
import type { Item } from '../../history/facts/item.js';
import { isContactPoint } from '../../history/facts/item.js';
import { keyOf } from '../../history/facts/key.js';
import { displayName } from '../../history/facts/name.js';
import { bareUid } from '../../history/facts/properties.js';
import { getLink, type Link } from '../links.js';
import type { Device } from './device.js';

/** The record that the device is served under this UID: the one that it has fetched so, or else the first to have it. */
export async function holderOfUid(reader: Reader, device: Device, uid: string): Promise<ContactRecord | undefined> {
  let first: ContactRecord | undefined;
  for (const record of await recordsWithUid(reader, uid)) {
    if (record.mergedInto || !isPresentIn(record, device, reader.today)) continue;
    const link = await getLink(reader, device, record.id);
    if (bareUid(link?.uid ?? record.uid) !== bareUid(uid)) continue;
    if (link) return record;
    first ??= record;
  }
  return first;
}

/** The UID of the record's card on this device, which no other card there has. */
export async function uidFor(reader: Reader, device: Device, record: ContactRecord, link?: Link): Promise<string> {
  const wanted = link?.uid ?? record.uid;
  const isOwn = wanted === record.uid;
  if (isOwn && !(await isUidShared(reader, wanted))) return wanted;
  const holder = await holderOfUid(reader, device, wanted);
  if (!holder || holder.id === record.id) return wanted;
  return isOwn ? record.id : uidFor(reader, device, record);
}

/**
 * Whether a card that is written over the card of `record`, which has `uid`, is about someone else. A new UID alone
 * does not say so, as some clients make their own. With another name it does, and so it does with the same name and
 * none of the same emails and phones.
 */
export function isAnotherPerson(reader: Reader, record: ContactRecord, uid: string, written: Contents): boolean {
  if (written.uid === undefined || bareUid(written.uid) === bareUid(uid)) return false;
  if (withAlias(record, written.uid) === record) return false;
  const name = fold(displayName(written.items));
  const names = record.facts.filter(({ property }) => property.name === 'FN').map((fact) => displayName([fact]));
  if (![...names, displayName(record.facts)].map(fold).includes(name)) return true;

  const pointsOf = (items: readonly Item[]) => items.filter(isContactPoint).map((item) => keyOf(item, reader.context));
  const [ours, theirs] = [pointsOf(record.facts), pointsOf(written.items)];
  return ours.length > 0 && theirs.length > 0 && !theirs.some((point) => ours.includes(point));
}
