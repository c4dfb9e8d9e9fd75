import { type ContactRecord, existsOn } from '../books/records/record.js';
import { findById } from '../books/search/identity.js';
import { findAlike } from '../books/search/likeness.js';
import type { Candidate } from '../books/search/pairing.js';
import { bestOf } from '../books/search/pairing.js';
import type { Reader } from '../books/tree/transaction.js';
import type { Contents } from '../history/cards/from-card.js';
import type { Side } from './links.js';

/** The record that a card is about, and how we know. A guess goes by a name and some shared values. */
export interface Match {
  readonly record: ContactRecord;
  readonly by: 'id' | 'likeness';
  readonly isGuess?: boolean;
}

export const matchOf = ({ record, isCertain }: Candidate): Match => ({ record, by: 'likeness', isGuess: !isCertain });

/** What a side knows that a card does not say. */
export interface Seeker {
  readonly side: Side;
  /** Whether the side already holds another card of this record. Two cards of one side are never one record. */
  hasOtherCard(record: ContactRecord): Promise<boolean>;
  /** Whether this card may bring a deleted contact back, as one that the side has shown before does. */
  mayReturnWith?(record: ContactRecord, card: Contents): Promise<boolean>;
}

export async function matchById(reader: Reader, { side, hasOtherCard }: Seeker, card: Contents) {
  const record = await findById(reader, { book: side.book, isolated: side.isolated, isTaken: hasOtherCard }, card);
  return record && ({ record, by: 'id' } satisfies Match);
}

/** A deleted contact is a candidate only for its own old card: someone who enters a person anew does not mean that. */
export function candidatesFor(reader: Reader, { side, hasOtherCard, mayReturnWith }: Seeker, card: Contents) {
  const isTaken = async (record: ContactRecord) =>
    !(existsOn(record, reader.today) || (await mayReturnWith?.(record, card))) || hasOtherCard(record);
  return findAlike(reader, { book: side.book, isolated: side.isolated, isTaken }, card);
}

/** Finds the record of a card that has no link and comes alone: by its UID, or else by what it says. */
export async function matchSideCard(reader: Reader, seeker: Seeker, card: Contents): Promise<Match | undefined> {
  const byId = await matchById(reader, seeker, card);
  if (byId) return byId;
  const best = bestOf(await candidatesFor(reader, seeker, card));
  return best && matchOf(best);
}
