import type { Item } from '../../history/facts/item.js';
import type { Snapshot } from '../../store/store.js';
import type { Table } from '../../store/table.js';
import { CHANGES, CONFLICTS, RECORDS } from '../tree/tables.js';
import type { Reader, Writer } from '../tree/transaction.js';
import { blobNamesIn } from './stored.js';

/** The log counts, since an undo may bring a photo back. A baseline only compares names, and needs no file. */
export const BLOB_HOLDERS: readonly Table<unknown>[] = [RECORDS, CHANGES, CONFLICTS];

export async function blobsInUse(data: Snapshot): Promise<Set<string>> {
  const names = new Set<string>();
  for (const table of BLOB_HOLDERS) {
    for await (const batch of data.dump(table.name))
      for (const name of blobNamesIn(batch.map(([, json]) => json.toString()).join())) names.add(name);
  }
  return names;
}

async function isInUse({ data }: Reader, blob: string): Promise<boolean> {
  for (const table of BLOB_HOLDERS) {
    for await (const [, value] of data.scan(table, blob)) if (JSON.stringify(value).includes(blob)) return true;
  }
  return false;
}

/** Deletes those files of these items that nothing uses any more. */
export async function releaseBlobs(writer: Writer, items: readonly Item[]): Promise<void> {
  for (const blob of new Set(items.flatMap(({ blob }) => blob ?? []))) {
    if (!(await isInUse(writer, blob))) writer.data.deleteBlob(blob);
  }
}
