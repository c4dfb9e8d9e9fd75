import { type BookPath, isWithin, parseBookPath } from '../../schema/book-path.js';
import { AS_IS, shape } from '../../store/codec.js';
import { defineTable } from '../../store/table.js';
import type { RunId } from '../records/record.js';
import type { Reader } from './transaction.js';

/** A book got another path, with all that is in and below it. */
export interface BookMove {
  readonly from: BookPath;
  readonly to: BookPath;
}

/** By run. The log names books by the paths that they had at the time, and these say where they went. */
export const BOOK_MOVES = defineTable('book-moves', shape<BookMove>({ from: AS_IS, to: AS_IS }));

export function pathAfter(path: BookPath, { from, to }: BookMove): BookPath {
  return isWithin(path, from) ? ((to + path.slice(from.length)) as BookPath) : path;
}

/** The path that a book of this name has inside `parent`. */
export function placeIn(parent: BookPath, book: string): BookPath {
  return parseBookPath(`${parent}/${book.slice(book.lastIndexOf('/') + 1)}`);
}

/** Gives today's path for a book as a run left it. */
export async function pathsSince(reader: Reader, run: RunId): Promise<(path: BookPath) => BookPath> {
  const later: (readonly [number, BookMove])[] = [];
  for await (const [id, move] of reader.data.scan(BOOK_MOVES)) if (Number(id) > run) later.push([Number(id), move]);
  const moves = later.sort(([a], [b]) => a - b).map(([, move]) => move);
  return (path) => moves.reduce(pathAfter, path);
}
