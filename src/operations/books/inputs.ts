import * as z from 'zod';
import { book, day, dryRun, isolated, nothing, who } from '../input-parts.js';

const contacts = z.array(who).min(1).readonly();

export const BOOK_INPUTS = {
  books: nothing,
  bookAdvice: z.strictObject({ book }),
  createBook: z.strictObject({ book }),
  moveBook: z.strictObject({ book, to: book.describe('A book to put it in, or else its new path.') }),
  renameBook: z.strictObject({ book, name: z.string().describe('Its new name, or with a / in it, its new path.') }),
  removeBook: z.strictObject({ book }),
  restoreBook: z.strictObject({ book, isolated, at: day.describe('The day to take it back to.'), dryRun }),
  assignBook: z.strictObject({
    who: contacts,
    book,
    from: book.optional().describe('Take them out of this book in the same step.'),
    only: z.boolean().optional().describe('Take them out of all other books in the same step.'),
  }),
  unassignBook: z.strictObject({ who: contacts, book }),
};
