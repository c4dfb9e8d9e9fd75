import { mergedRecords } from '../../books/records/aliases.js';
import type { ContactRecord } from '../../books/records/record.js';
import { releaseBlobs } from '../../books/records/release-blobs.js';
import { reindex } from '../../books/records/save.js';
import { CONFLICTS, RECORDS } from '../../books/tree/tables.js';
import type { Reader, Writer } from '../../books/tree/transaction.js';
import type { Source } from '../../history/facts/fact.js';
import type { Item } from '../../history/facts/item.js';
import { POINT_ALIASES } from '../../osid/points.js';
import { allSides, getLink, type Link, linksOf, placesOf } from '../../sides/links.js';
import { leaveRun } from './erase-from-run.js';
import { eraseMentions } from './erase-mentions.js';

/** A card that some side holds of a person. */
export interface Copy {
  readonly source: Source;
  readonly side: { readonly id: string };
  readonly record: ContactRecord;
  readonly link: Link;
}

/** All the records of one person: this one, and those merged into it. */
export const recordsOfPerson = async (reader: Reader, record: ContactRecord) => [
  record,
  ...(await mergedRecords(reader, record)),
];

export async function copiesOf(reader: Reader, records: readonly ContactRecord[]): Promise<Copy[]> {
  const copies: Copy[] = [];
  for (const [source, side] of await allSides(reader)) {
    for (const record of records) {
      const link = await getLink(reader, side, record.id);
      if (link) copies.push({ source, side, record, link });
    }
  }
  return copies;
}

/** Returns the items that it erased. */
async function erase(writer: Writer, record: ContactRecord): Promise<Item[]> {
  const { data } = writer;
  const items: Item[] = [...record.facts];
  for (const run of record.runs) items.push(...(await leaveRun(writer, run, record)));
  for (const { side, link } of await copiesOf(writer, [record])) {
    data.delete(linksOf(side), record.id);
    data.delete(placesOf(side), link.href);
  }
  for await (const [key, conflict] of data.scan(CONFLICTS, record.id)) {
    if (conflict.record !== record.id) continue;
    items.push(...conflict.kept, ...conflict.lost);
    data.delete(CONFLICTS, key);
  }
  for await (const [alias, point] of data.scan(POINT_ALIASES, record.id)) {
    if (point.startsWith(record.id)) data.delete(POINT_ALIASES, alias);
  }
  await reindex(writer, record.id, record);
  data.delete(RECORDS, record.id);
  // The feed keeps the id, which says nothing of the person, so that devices are told that the card is gone.
  writer.touch(record.id);
  return items;
}

/** Erases records with their history and photos. It is no run, as the log would then be a trace. */
export async function eraseRecords(writer: Writer, records: readonly ContactRecord[]): Promise<void> {
  await eraseMentions(writer, records);
  const items: Item[] = [];
  for (const record of records) items.push(...(await erase(writer, record)));
  await releaseBlobs(writer, items);
}
