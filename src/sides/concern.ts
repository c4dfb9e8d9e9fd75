import type { RecordId, Scope } from '../books/records/record.js';
import { idsIn } from '../books/tree/book-records.js';
import type { Reader } from '../books/tree/transaction.js';
import type { Table } from '../store/table.js';

/** To open this many records costs no more than to learn which of them are in a book. */
const FEW_RECORDS = 200;

/**
 * For a side that has `backlog` entries of the feed to look at, a test that spares it those of other books. It passes
 * each record that is in the side's book or in `told`, its table of what it has been told, and perhaps all others too.
 */
export async function mayConcern(
  reader: Reader,
  side: Scope,
  told: Table<unknown>,
  backlog: number,
): Promise<(id: RecordId) => boolean> {
  const ids = backlog > FEW_RECORDS ? await idsIn(reader, side, { also: told, most: backlog }) : undefined;
  return (id) => ids?.has(id) ?? true;
}
