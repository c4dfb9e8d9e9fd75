import { blobNameOf } from '../../history/cards/from-card.js';
import type { Item } from '../../history/facts/item.js';
import { DamageError } from '../../store/damage.js';
import type { Snapshot } from '../../store/store.js';
import type { Reader, Writer } from '../tree/transaction.js';

/** With `users`, only the blobs that they name: one that nothing names could never be found again to be erased. */
export async function saveBlobs(
  writer: Writer,
  blobs: ReadonlyMap<string, Uint8Array>,
  users?: readonly Item[],
): Promise<void> {
  for (const [name, bytes] of blobs)
    if (!users || users.some(({ blob }) => blob === name)) await writer.data.putBlob(name, bytes);
}

/** A damaged photo is refused, so that it is not copied to a server or a backup. */
export async function loadBlob(data: Snapshot, name: string): Promise<Uint8Array> {
  const bytes = await data.getBlob(name);
  if (bytes && blobNameOf(bytes) === name) return bytes;
  throw new DamageError(`its file blobs/${name}`, bytes ? 'is altered' : 'is missing');
}

/** The data that `cardOf` needs for these items. */
export async function loadBlobs(reader: Reader, items: readonly Item[]): Promise<Map<string, Uint8Array>> {
  const blobs = new Map<string, Uint8Array>();
  for (const { blob } of items) if (blob !== undefined) blobs.set(blob, await loadBlob(reader.data, blob));
  return blobs;
}
