import { type ContactRecord, nameOn } from '../../books/records/record.js';
import type { Reader } from '../../books/tree/transaction.js';
import { holdsOn } from '../../history/facts/fact.js';
import { ROOT } from '../../schema/book-path.js';
import { type Selection, selectRecords } from '../export/selection.js';
import { namesOccasion, occasionsIn } from './occasions.js';
import { writeCalendar } from './write.js';

interface BirthdayCalendar {
  readonly text: string;
  /** How many contacts have an event. */
  readonly contacts: number;
  /** How many dates give no event, by the words for them. */
  readonly leftOut: ReadonlyMap<string, number>;
}

/** The birthdays and anniversaries of a book's contacts, as they are known on one day. */
export async function birthdayCalendar(reader: Reader, selection: Selection): Promise<BirthdayCalendar> {
  const { at = reader.today, book } = selection;
  const leftOut = new Map<string, number>();
  const draftOf = async (record: ContactRecord) => {
    const { occasions, dayless } = occasionsIn(record.facts.filter((fact) => namesOccasion(fact) && holdsOn(fact, at)));
    for (const what of dayless.map((kind) => `${kind} that names no day`))
      leftOut.set(what, (leftOut.get(what) ?? 0) + 1);
    return occasions.length > 0 ? { name: nameOn(record, at), rev: record.rev, occasions } : undefined;
  };
  const celebrants = (await selectRecords(reader, selection, draftOf)).map(({ uid, draft }) => ({ uid, ...draft }));
  const text = writeCalendar(book === ROOT ? 'Birthdays' : `Birthdays (${book})`, celebrants);
  return { text, contacts: celebrants.length, leftOut };
}
