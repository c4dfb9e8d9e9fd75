import { type ContactRecord, existsOn } from '../books/records/record.js';
import { findById, findByLikeness } from '../books/search/identity.js';
import type { Reader } from '../books/tree/transaction.js';
import type { Contents } from '../history/cards/from-card.js';
import type { Side } from './links.js';

/** The record that a side's card is about, and how we know. */
export interface SideMatch {
  readonly record: ContactRecord;
  readonly by: 'id' | 'likeness';
}

/** Whether the side already holds another card of this record. Two cards of one side are never one record. */
export type HasOtherCard = (record: ContactRecord) => Promise<boolean>;

/** Finds the record of a card that has no link, within the side's book: by its UID, or else by what it says. */
export async function matchSideCard(
  reader: Reader,
  { book, isolated }: Side,
  contents: Contents,
  hasOtherCard: HasOtherCard,
): Promise<SideMatch | undefined> {
  const byId = await findById(reader, { book, isolated, isTaken: hasOtherCard }, contents);
  if (byId) return { record: byId, by: 'id' };

  // A deleted contact comes back only by its UID: someone who enters a person anew does not mean the old card.
  const isTaken = async (record: ContactRecord) => !existsOn(record, reader.today) || hasOtherCard(record);
  const alike = await findByLikeness(reader, { book, isolated, isTaken }, contents);
  return alike && { record: alike, by: 'likeness' };
}
