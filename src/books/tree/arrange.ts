import { TempodexError } from '../../base/errors.js';
import { advise, step } from '../../base/next-step.js';
import { isSameJson } from '../../base/same-json.js';
import { type BookPath, formatBookPath, isWithin, lineOf, parentOf, ROOT } from '../../schema/book-path.js';
import { type ContactRecord, existsOn, isGroupRecord, nameOn, type RecordId } from '../records/record.js';
import { saveRecord } from '../records/save.js';
import { BOOK_MOVES, type BookMove, pathAfter } from './book-moves.js';
import { recordsInScope } from './book-records.js';
import { hasBook } from './existing.js';
import type { Reader, Writer } from './transaction.js';

const quoted = (path: BookPath) => JSON.stringify(formatBookPath(path));

/** How many contacts each book holds: itself, and with the books below it. Groups are not counted. */
export async function countContacts(reader: Reader): Promise<Map<BookPath, { own: number; total: number }>> {
  const counts = new Map([ROOT, ...reader.head.books].map((path) => [path, { own: 0, total: 0 }]));
  for await (const record of reader.allRecords()) {
    if (isGroupRecord(record) || !existsOn(record, reader.today)) continue;
    for (const path of new Set(record.books.flatMap(lineOf))) {
      const { own, total } = counts.get(path) ?? { own: 0, total: 0 };
      counts.set(path, { own: own + Number(record.books.includes(path)), total: total + 1 });
    }
  }
  return counts;
}

export function setBooks(writer: Writer, record: ContactRecord, paths: readonly BookPath[]): Promise<ContactRecord> {
  const books = [...new Set(paths)];
  return saveRecord(writer, record, isSameJson(books, record.books) ? record : { ...record, books }, 'edit');
}

/** The record's books other than this one, which it must be in. */
export function booksOtherThan({ today }: Reader, record: ContactRecord, book: BookPath): BookPath[] {
  if (record.books.includes(book)) return record.books.filter((other) => other !== book);
  throw new TempodexError('usage', `${nameOn(record, today)} is not in the book ${quoted(book)} itself.`, {
    hint: `Name one of its books: ${record.books.map(formatBookPath).join(', ')}.`,
  });
}

/** A contact is never in no book: one that leaves its last goes to that book's parent. */
export function unassign(writer: Writer, record: ContactRecord, book: BookPath): Promise<ContactRecord> {
  const others = booksOtherThan(writer, record, book);
  const parent = parentOf(book);
  if (others.length > 0 || parent !== undefined)
    return setBooks(writer, record, others.length > 0 ? others : [parent ?? ROOT]);
  throw new TempodexError('usage', `${nameOn(record, writer.today)} is only in the root book, and must be in one.`, {
    hint: advise`Move it with ${step('assignBook', { who: [record.handle], only: true }, ['book'])}, or run ${step('deleteContacts', { who: [record.handle] })}.`,
  });
}

/** Gives new books to all that is in or below one, deleted contacts too, so that they come back to the right place. */
async function reshelve(writer: Writer, book: BookPath, place: (books: readonly BookPath[]) => BookPath[]) {
  const ids: RecordId[] = [];
  for await (const record of recordsInScope(writer, { book })) ids.push(record.id);
  for (const id of ids)
    for (const record of await writer.records([id])) await setBooks(writer, record, place(record.books));
}

function refuseRoot(path: BookPath, verb: string): void {
  if (path !== ROOT) return;
  throw new TempodexError('usage', `The root book cannot be ${verb}.`, {
    hint: advise`${step('books')} shows the others.`,
  });
}

/** Removes a book and those below it. Their contacts go to its parent, and so stay within reach of all above. */
export async function removeBook(writer: Writer, path: BookPath): Promise<void> {
  refuseRoot(path, 'removed');
  const parent = parentOf(path) ?? ROOT;
  await reshelve(writer, path, (books) => {
    const others = books.filter((book) => !isWithin(book, path));
    return others.some((book) => isWithin(book, parent)) ? others : [...others, parent];
  });
  writer.head = { ...writer.head, books: writer.head.books.filter((book) => !isWithin(book, path)) };
}

export function checkMove(reader: Reader, { from, to }: BookMove): void {
  refuseRoot(from, 'moved or renamed');
  if (hasBook(reader, to)) {
    throw new TempodexError('usage', `There is already a book ${quoted(to)}.`, {
      hint: 'Books are never joined unasked. Choose another path, or rename or remove that book first.',
    });
  }
  if (isWithin(to, from)) {
    throw new TempodexError('usage', `The book ${quoted(from)} cannot go inside itself.`, {
      hint: 'Choose a path outside it.',
    });
  }
}

/** Gives a book another path. The caller carries along the remotes and devices on it, in the same transaction. */
export async function moveBook(writer: Writer, move: BookMove): Promise<void> {
  checkMove(writer, move);
  const paths = writer.head.books.map((book) => pathAfter(book, move));
  writer.data.put(BOOK_MOVES, String(writer.numberRun('edit')), move);
  await reshelve(writer, move.from, (books) => books.map((book) => pathAfter(book, move)));
  writer.head = { ...writer.head, books: [] };
  for (const path of paths) writer.ensureBook(path);
}
