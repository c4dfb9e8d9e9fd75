import type { ContactRecord } from '../../books/records/record.js';
import { releaseBlobs } from '../../books/records/release-blobs.js';
import type { Writer } from '../../books/tree/transaction.js';
import type { Tree } from '../../books/tree/tree.js';
import { CATALOGUE } from '../upkeep/catalogue.js';
import { erasureOf } from './erasure.js';

/**
 * Erases records from every table and file of the store. It is no run, as the log would then be a trace. `recordsOf`
 * is asked inside the transaction.
 */
export async function eraseEverywhere(
  tree: Tree,
  recordsOf: (writer: Writer) => Promise<ContactRecord[]>,
): Promise<void> {
  await tree.write({ kind: 'edit' }, async (writer) => {
    const erasure = await erasureOf(writer, await recordsOf(writer));
    for (const { erase } of Object.values(CATALOGUE)) if (typeof erase === 'function') await erase(writer, erasure);
    await releaseBlobs(writer, erasure.erasedItems);
  });
  await tree.store.compact();
}
