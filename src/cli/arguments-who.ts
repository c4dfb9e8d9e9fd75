import type { ContactRecord } from '../books/records/record.js';
import { findWho } from '../books/search/search.js';
import type { Reader } from '../books/tree/transaction.js';

/** The records that several WHO arguments mean, each once. All are found before any is changed. */
export async function findEach(reader: Reader, names: readonly string[]): Promise<ContactRecord[]> {
  const records = new Map<string, ContactRecord>();
  for (const who of names) {
    const record = await findWho(reader, who);
    records.set(record.id, record);
  }
  return [...records.values()];
}
