import type { RecordId } from '../records/record.js';
import { recordsOfBook } from '../tree/book-records.js';
import { INDEX, RECORDS, SEARCH } from '../tree/tables.js';
import type { Writer } from '../tree/transaction.js';
import { hasRoomFor, INDEX_VERSION, indexKeysOf, searchTextOf, setIndexEntry, spareKeysOf } from './index-keys.js';

/** Puts right each record's search text and its entry in its books, and returns the records that each key of the index should name. */
async function renewRecordEntries({ data }: Writer): Promise<Map<string, RecordId[]>> {
  const wanted = new Map<string, RecordId[]>();
  for await (const [, record] of data.scan(RECORDS)) {
    const text = searchTextOf(record);
    if (text !== (await data.get(SEARCH, record.id))) data.put(SEARCH, record.id, text);
    for (const table of record.books.map(recordsOfBook))
      if (!(await data.get(table, record.id))) data.put(table, record.id, true);
    const keys = indexKeysOf(record);
    for (const key of keys) {
      const ids = wanted.get(key) ?? [];
      if (hasRoomFor(key, ids)) wanted.set(key, [...ids, record.id]);
      else for (const spare of spareKeysOf(record)) keys.add(spare);
    }
  }
  return wanted;
}

/**
 * Brings the index, the search texts and the books' tables of a store that an earlier version wrote up to `INDEX_VERSION`.
 * It reads every record once, writes only the entries that differ, and gives no side anything to look at.
 */
export async function renewIndexes(writer: Writer): Promise<void> {
  const { data } = writer;
  const wanted = await renewRecordEntries(writer);
  const obsolete: string[] = [];
  for await (const [key, ids] of data.scan(INDEX)) {
    const right = wanted.get(key);
    if (!right) obsolete.push(key);
    else if (right.length === ids.length && right.every((id) => ids.includes(id))) {
      // The order says which record had a shared UID first.
      if (ids.length > 1 && key.startsWith('uid:')) wanted.set(key, [...ids]);
      else wanted.delete(key);
    }
  }
  for (const key of obsolete) await setIndexEntry(writer, key, []);
  for (const [key, ids] of wanted) await setIndexEntry(writer, key, ids);
  writer.head = { ...writer.head, indexVersion: INDEX_VERSION };
}
