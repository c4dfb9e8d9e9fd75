import type { Reader } from '../books/transaction.js';
import { TempodexError } from '../errors.js';
import { type BookPath, formatBookPath, ROOT } from '../schema/book-path.js';
import { type Day, parseDateString } from '../schema/day.js';

/** Reads a DATE option. A year or a month stands for its first day. */
export function parseDay(text: string): Day {
  const day = parseDateString(text.trim());
  if (day) return day;
  throw new TempodexError('usage', `${JSON.stringify(text)} is not a date.`, {
    hint: 'Write a day that exists as YYYY-MM-DD, or a month or year as YYYY-MM or YYYY.',
  });
}

/** The book that a command reads, by default the root. A slip in its name must not look like an empty book. */
export function existingBook({ head }: Reader, path: BookPath = ROOT): BookPath {
  if (path === ROOT || head.books.includes(path)) return path;
  throw new TempodexError('usage', `There is no book ${JSON.stringify(formatBookPath(path))}.`, {
    hint: '`tempodex book list` shows the books there are.',
  });
}
