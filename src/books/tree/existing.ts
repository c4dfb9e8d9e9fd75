import { TempodexError } from '../../base/errors.js';
import { advise, step } from '../../base/next-step.js';
import { type BookPath, formatBookPath, ROOT } from '../../schema/book-path.js';
import type { Reader } from './transaction.js';

export const hasBook = ({ head }: Reader, path: BookPath) => path === ROOT || head.books.includes(path);

/** The book that someone named, by default the root. A slip in its name must not look like an empty book. */
export function existingBook(
  reader: Reader,
  path: BookPath = ROOT,
  hint = advise`${step('books')} shows the books there are.`,
): BookPath {
  if (hasBook(reader, path)) return path;
  throw new TempodexError('usage', `There is no book ${JSON.stringify(formatBookPath(path))}.`, { hint });
}
