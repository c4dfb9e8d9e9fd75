import { type ContactRecord, isInScope, isPresentIn, neverExisted, type RecordId } from '../../books/records/record.js';
import { findById, namedAtFirst, type Search } from '../../books/search/identity.js';
import { findAlike } from '../../books/search/likeness.js';
import type { Candidate } from '../../books/search/pairing.js';
import type { Reader } from '../../books/tree/transaction.js';
import type { Contents } from '../../history/cards/from-card.js';
import { digestOfCard } from '../../history/cards/project.js';
import type { Dating } from '../../history/facts/dating.js';
import { fold } from '../../history/facts/fold.js';
import { isContactPoint } from '../../history/facts/item.js';
import { displayName } from '../../history/facts/name.js';
import type { Testimony } from '../../history/merge/backfill.js';
import { type BookPath, ROOT } from '../../schema/book-path.js';
import type { Day } from '../../schema/day.js';
import type { Match } from '../match.js';
import { matchOf } from '../match.js';

/** One file, or one folder or repository, that cards are imported from. */
export interface Origin {
  readonly name: string;
  readonly book: BookPath;
  /** The day on which the whole file was true, if that was given. */
  readonly date?: Day | undefined;
  /** The records that its cards have gone to so far. Two cards of one file are never merged. */
  readonly taken: Set<RecordId>;
  /** Set once its cards that only resemble records have been paired with them, the best pairs first. */
  readonly pairs?: ReadonlyMap<FileCard, Candidate | undefined>;
}

export interface FileCard extends Contents {
  readonly digest: string;
  /** Set where each card has a date of its own, as in a repository. */
  readonly dating?: Dating | undefined;
  readonly testify?: ((record: ContactRecord, day: Day) => Testimony) | undefined;
  /** Set by a format that holds less than a record, so that no export of one is equal to it in meaning. */
  readonly isExportOf?: ((record: ContactRecord, day: Day) => boolean) | undefined;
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
    (record) => !origin.taken.has(record.id) && isPresentIn(record, origin, day) && isExportOf(record, day),
  );
}

export function candidatesForCard(reader: Reader, origin: Origin, { items, isExportOf }: FileCard) {
  const day = origin.date ?? reader.today;
  return findAlike(reader, searchIn(origin), {
    items,
    isExportOf: isExportOf && ((record) => isExportOf(record, day)),
  });
}

/** Until the cards are paired this gives the likeliest record, even if another ties with it. */
async function matchByLikeness(reader: Reader, origin: Origin, card: FileCard): Promise<Match | undefined> {
  if (origin.pairs?.has(card)) {
    const paired = origin.pairs.get(card);
    const record = paired && !origin.taken.has(paired.record.id) && (await reader.record(paired.record.id));
    if (record) return matchOf({ ...paired, record });
  } else {
    const [best] = (await candidatesForCard(reader, origin, card)).sort((a, b) => b.score - a.score);
    if (best) return matchOf(best);
  }
  const exported = await findExported(reader, origin, card);
  return exported && { record: exported, by: 'likeness' };
}

export async function matchCard(reader: Reader, origin: Origin, card: FileCard): Promise<Match | undefined> {
  const byId = (await findById(reader, searchIn(origin), card)) ?? (await findByRecordId(reader, origin, card));
  if (byId && !neverExisted(byId) && hasHadName(byId, card)) return { record: byId, by: 'id' };
  const alike = await matchByLikeness(reader, origin, card);
  if (!byId || !alike) return byId ? { record: byId, by: 'id' } : alike;
  const { record } = alike;
  if (neverExisted(byId) && !neverExisted(record)) return alike;
  // Of two people whose cards share a UID, the second was given one of ours when both came in.
  const isSecond = record.id !== byId.id && record.hasMadeUid && record.runs[0] === byId.runs[0];
  return isSecond ? alike : { record: byId, by: 'id' };
}
