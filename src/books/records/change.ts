import type { Source } from '../../history/facts/fact.js';
import { type Amendment, amend } from '../../history/merge/amend.js';
import { droppedCategories, leave, updateCategories } from '../groups/groups.js';
import type { Writer } from '../tree/transaction.js';
import { followMerge } from './aliases.js';
import type { ContactRecord } from './record.js';
import { saveRecord } from './save.js';

/** Saves a record, and carries the change over between groups and the categories of their names. */
export async function changeRecord(
  writer: Writer,
  before: ContactRecord | undefined,
  after: ContactRecord,
  source: Source,
): Promise<ContactRecord> {
  const saved = await saveRecord(writer, before, after, source);
  if (!before || before === after) return saved;
  await followMerge(writer, before, saved);
  const dropped = droppedCategories(writer, before, saved);
  for (const book of saved.books) {
    await leave(writer, { book }, saved, dropped, source);
    await updateCategories(writer, { book }, before, saved, source);
  }
  return saved;
}

/** Adds and removes values as of today. */
export function amendRecord(
  writer: Writer,
  record: ContactRecord,
  amendment: Amendment,
  source: Source,
): Promise<ContactRecord> {
  return changeRecord(
    writer,
    record,
    amend(record, amendment, { source, moment: writer.moment }, writer.context),
    source,
  );
}

/** Ends the record's effective range today. */
export function deleteRecord(writer: Writer, record: ContactRecord, source: Source): Promise<ContactRecord> {
  return changeRecord(writer, record, { ...record, effective: { ...record.effective, until: writer.today } }, source);
}
