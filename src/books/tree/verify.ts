import { loadBlob } from '../records/blobs.js';
import { blobsInUse } from '../records/release-blobs.js';
import type { Tree } from './tree.js';

/** Opens every table and every photo that is in use, and throws at the first that is missing or altered. */
export async function verifyTree({ store }: Tree): Promise<void> {
  await store.verify();
  await store.snapshot(async (data) => {
    for (const name of await blobsInUse(data)) await loadBlob(data, name);
  });
}
