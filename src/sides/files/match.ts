import { namedAtFirst } from '../../books/records/handles.js';
import { type ContactRecord, existsOn, isInScope, neverExisted, type RecordId } from '../../books/records/record.js';
import { findById, findByLikeness, type Search } from '../../books/search/identity.js';
import { digestOfCard, isContactPoint } from '../../books/search/index-keys.js';
import type { Reader } from '../../books/tree/transaction.js';
import type { Contents } from '../../history/cards/from-card.js';
import type { Dating } from '../../history/facts/dating.js';
import { fold } from '../../history/facts/fold.js';
import { displayName } from '../../history/facts/name.js';
import type { Testimony } from '../../history/merge/backfill.js';
import { type BookPath, ROOT } from '../../schema/book-path.js';
import type { Day } from '../../schema/day.js';

/** One file, or one folder or repository, that cards are imported from. */
export interface Origin {
  readonly name: string;
  readonly book: BookPath;
  /** The day on which the whole file was true, if that was given. */
  readonly date?: Day | undefined;
  /** The records that its cards have gone to so far. Two cards of one file are never merged. */
  readonly taken: Set<RecordId>;
}

export interface FileCard extends Contents {
  readonly digest: string;
  /** Set where each card has a date of its own, as in a repository. */
  readonly dating?: Dating | undefined;
  readonly testify?: ((record: ContactRecord, day: Day) => Testimony) | undefined;
  /** Set by a format that holds less than a record, so that no export of one is equal to it in meaning. */
  readonly isExportOf?: ((record: ContactRecord, day: Day) => boolean) | undefined;
}

export interface Match {
  readonly record: ContactRecord;
  readonly by: 'id' | 'likeness';
}

export const fileCardOf = (contents: Contents): FileCard => ({ ...contents, digest: digestOfCard(contents.items) });

/** What an undone import left is found in any book, so that the next try at it gets the same handles. */
const searchIn = (origin: Origin): Search => ({
  book: ROOT,
  isTaken: (record) => origin.taken.has(record.id) || !(isInScope(record, origin) || neverExisted(record)),
});

/** An export gives a record its id as a UID where another record has the same UID. */
async function findByRecordId(reader: Reader, origin: Origin, { uid = '' }: Contents) {
  const record = /^[\da-f]{15}$/.test(uid) ? await reader.record(uid as RecordId) : undefined;
  return record && !record.mergedInto && isInScope(record, origin) && !origin.taken.has(record.id) ? record : undefined;
}

function hasHadName({ facts }: ContactRecord, { items }: Contents): boolean {
  const name = fold(displayName(items));
  return facts.some((fact) => /^F?N$/.test(fact.property.name) && fold(displayName([fact])) === name);
}

/** With no email or phone, a card is known again only by being the same card, as far as its format can tell. */
async function findExported(reader: Reader, origin: Origin, { items, isExportOf }: FileCard) {
  if (!isExportOf || items.some(isContactPoint)) return undefined;
  const day = origin.date ?? reader.today;
  return (await namedAtFirst(reader, displayName(items))).find(
    (record) =>
      !origin.taken.has(record.id) && existsOn(record, day) && isInScope(record, origin) && isExportOf(record, day),
  );
}

export async function matchCard(reader: Reader, origin: Origin, card: FileCard): Promise<Match | undefined> {
  const byId = (await findById(reader, searchIn(origin), card)) ?? (await findByRecordId(reader, origin, card));
  if (byId && !neverExisted(byId) && hasHadName(byId, card)) return { record: byId, by: 'id' };
  const alike = (await findByLikeness(reader, searchIn(origin), card)) ?? (await findExported(reader, origin, card));
  if (byId && neverExisted(byId) && alike && !neverExisted(alike)) return { record: alike, by: 'likeness' };
  // Of two people whose cards share a UID, the second was given one of ours when both came in.
  const isSecond = alike && alike.id !== byId?.id && alike.hasMadeUid && alike.runs[0] === byId?.runs[0];
  return byId && !isSecond ? { record: byId, by: 'id' } : alike && { record: alike, by: 'likeness' };
}
