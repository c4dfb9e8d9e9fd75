// Reads the texts in an operation's input.
import { TempodexError } from '../base/errors.js';
import type { ContactRecord, Scope } from '../books/records/record.js';
import { findWho } from '../books/search/search.js';
import { existingBook } from '../books/tree/existing.js';
import type { Reader } from '../books/tree/transaction.js';
import { parseBookPath } from '../schema/book-path.js';
import { type Day, parseDateString } from '../schema/day.js';

/** A year or a month stands for its first day. */
export function parseDay(text: string): Day {
  const day = parseDateString(text.trim());
  if (day) return day;
  throw new TempodexError('usage', `${JSON.stringify(text)} is not a date.`, {
    hint: 'Write a day that exists as YYYY-MM-DD, or a month or year as YYYY-MM or YYYY.',
  });
}

export const optionalDay = (text: string | undefined) => (text === undefined ? undefined : parseDay(text));

/** The part of the tree that an input names. Its book must exist. */
export function scopeIn(reader: Reader, { book = '', isolated }: { book?: string; isolated?: boolean }): Scope {
  return { book: existingBook(reader, parseBookPath(book)), isolated };
}

/** The records that several names mean, each once. All are found before any is changed. */
export async function findEach(reader: Reader, names: readonly string[]): Promise<ContactRecord[]> {
  const records = new Map<string, ContactRecord>();
  for (const who of names) {
    const record = await findWho(reader, who);
    records.set(record.id, record);
  }
  return [...records.values()];
}
