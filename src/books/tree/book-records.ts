// Which records each book holds, so that work on one book costs the same however much the others hold.

import { createHash } from 'node:crypto';
import { batchesOf } from '../../base/batches.js';
import { type BookPath, ROOT } from '../../schema/book-path.js';
import { AS_IS } from '../../store/codec.js';
import { defineSideTable, type Table } from '../../store/table.js';
import { type ContactRecord, covers, isInScope, type RecordId, type Scope } from '../records/record.js';
import { INDEX_VERSION } from '../search/index-keys.js';
import type { Reader, Writer } from './transaction.js';

const RECORDS_AT_ONCE = 200;

const tableById = defineSideTable<true>('book-records', AS_IS);
let last: { readonly book: BookPath; readonly table: Table<true> } | undefined;

/** By record, deleted ones too. It is named by a hash of the path, so two books may happen to share one. */
export function recordsOfBook(book: BookPath): Table<true> {
  if (last?.book !== book)
    last = { book, table: tableById({ id: createHash('sha1').update(book).digest('hex').slice(0, 8) }) };
  return last.table;
}

/** Keeps the tables in step with a record whose books change. A new record had none, and an erased one has none. */
export function noteBooks({ data }: Writer, id: RecordId, before: readonly BookPath[], after: readonly BookPath[]) {
  if (before.length === after.length && before.every((book) => after.includes(book))) return;
  for (const book of before) data.delete(recordsOfBook(book), id);
  for (const book of after) data.put(recordsOfBook(book), id, true);
}

/**
 * The ids of the records in the scope, perhaps among a few others, and the keys of the table `also`. Nothing if that may
 * be every record, or is more than `most`.
 */
export async function idsIn(
  { data, head }: Reader,
  scope: Scope,
  { also, most = Infinity }: { readonly also?: Table<unknown>; readonly most?: number } = {},
): Promise<Set<RecordId> | undefined> {
  const books = [ROOT, ...head.books].filter((book) => covers(scope, book));
  // An older store has no such tables until it is written to.
  if (books.length > head.books.length || head.indexVersion !== INDEX_VERSION) return undefined;
  const ids = new Set<RecordId>();
  for (const table of [...books.map(recordsOfBook), ...(also ? [also] : [])]) {
    for await (const batch of data.dump(table.name)) {
      for (const [id] of batch) ids.add(id as RecordId);
      if (ids.size > most) return undefined;
    }
  }
  return ids;
}

/** The records in the scope, deleted ones too, in no set order. */
export async function* recordsInScope(reader: Reader, scope: Scope): AsyncGenerator<ContactRecord> {
  const ids = await idsIn(reader, scope);
  for await (const record of ids ? recordsAmong(reader, ids) : reader.allRecords())
    if (isInScope(record, scope)) yield record;
}

async function* recordsAmong(reader: Reader, ids: Iterable<RecordId>): AsyncGenerator<ContactRecord> {
  const ordered = reader.data.inReadingOrder(ids, (id) => id);
  for (const batch of batchesOf(ordered, RECORDS_AT_ONCE)) yield* await reader.records(batch);
}
