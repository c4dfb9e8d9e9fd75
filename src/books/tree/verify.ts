import type { Item } from '../../history/facts/item.js';
import { loadBlobs } from '../records/blobs.js';
import { CHANGES, CONFLICTS, RECORDS } from './tables.js';
import type { Reader } from './transaction.js';
import type { Tree } from './tree.js';

/** The log and the conflicts count, since either may bring a photo back. */
async function* itemsOf({ data }: Reader): AsyncGenerator<readonly (Item | null)[]> {
  for await (const [, { facts }] of data.scan(RECORDS)) yield facts;
  for await (const [, changes] of data.scan(CHANGES))
    yield changes.flatMap((change) => (change.created ? [] : change.facts.flat()));
  for await (const [, { kept, lost }] of data.scan(CONFLICTS)) yield [...kept, ...lost];
}

/** Opens every table and every photo that is in use, and throws at the first that is missing or altered. */
export async function verifyTree(tree: Tree): Promise<void> {
  await tree.store.verify();
  await tree.snapshot(async (reader) => {
    const seen = new Set<string>();
    for await (const items of itemsOf(reader))
      for (const item of items) if (item?.blob && seen.size < seen.add(item.blob).size) await loadBlobs(reader, [item]);
  });
}
