import { withAlias } from '../search/identity.js';
import type { Reader, Writer } from '../tree/transaction.js';
import type { ContactRecord, RecordId } from './record.js';
import { mergePartnerIn } from './record.js';
import { saveRecord } from './save.js';

/** All that the record can be called by, other than its values. */
export const identifiersOf = ({ id, uid, handle, aliases }: ContactRecord) => [id, uid, handle, ...aliases];

export const withAliasesOf = (record: ContactRecord, other: ContactRecord) =>
  identifiersOf(other).reduce(withAlias, record);

/** The record with this id, or the one that it was merged into, directly or not. */
export async function survivorOf(reader: Reader, id: string): Promise<ContactRecord | undefined> {
  const record = await reader.record(id as RecordId);
  return record?.mergedInto ? survivorOf(reader, record.mergedInto) : record;
}

/** The records that were merged into this one, directly or not. */
export async function mergedRecords(reader: Reader, record: ContactRecord): Promise<ContactRecord[]> {
  const merged: ContactRecord[] = [];
  for (const other of await reader.records(record.aliases as readonly RecordId[])) {
    if (other.mergedInto === record.id) merged.push(other, ...(await mergedRecords(reader, other)));
  }
  return merged;
}

/**
 * Keeps the survivor's aliases in step when a merge is taken back or made again. The log cannot do that, as it has no
 * entry for a survivor that gained nothing but aliases.
 */
export async function followMerge(writer: Writer, before: ContactRecord, after: ContactRecord): Promise<void> {
  const id = mergePartnerIn(before, after);
  const survivor = id && (await writer.record(id));
  if (!survivor) return;
  const own = new Set(identifiersOf(after));
  const parted = { ...survivor, aliases: survivor.aliases.filter((alias) => !own.has(alias)) };
  await saveRecord(writer, survivor, after.mergedInto ? withAliasesOf(survivor, after) : parted, 'edit');
  // Its aliases decide which groups it is in.
  writer.touch(survivor.id);
}
