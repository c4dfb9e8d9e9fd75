import { isMember } from '../../books/groups/groups.js';
import { identifiersOf, mergedRecords } from '../../books/records/aliases.js';
import type { ContactRecord, RecordId } from '../../books/records/record.js';
import { recordsWithUid } from '../../books/search/identity.js';
import type { Reader } from '../../books/tree/transaction.js';
import type { Source } from '../../history/facts/fact.js';
import type { Item } from '../../history/facts/item.js';
import { bareUid } from '../../history/facts/properties.js';
import { allSides, getLink, type Link } from '../../sides/links.js';

/** A card that some side holds of a person. */
export interface Copy {
  readonly source: Source;
  readonly side: { readonly id: string };
  readonly record: ContactRecord;
  readonly link: Link;
}

/** What each table is told of the person to erase. It is gathered before anything is erased. */
export interface Erasure {
  readonly records: readonly ContactRecord[];
  readonly ids: ReadonlySet<RecordId | undefined>;
  /** Their ids, UIDs, handles and aliases. */
  readonly identifiers: ReadonlySet<string>;
  /** The UIDs by which a group names them and nobody else. */
  readonly memberUids: ReadonlySet<string>;
  readonly copies: readonly Copy[];
  /** A table adds the items that it erases, so that their photos go too. */
  readonly erasedItems: Item[];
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

export async function erasureOf(reader: Reader, records: readonly ContactRecord[]): Promise<Erasure> {
  const ids = new Set(records.map(({ id }) => id));
  const memberUids = new Set<string>();
  for (const uid of records.flatMap((record) => [record.id, record.uid, ...record.aliases])) {
    // A contact in another book may have the same UID, and its groups must keep it.
    const holders = await recordsWithUid(reader, uid);
    if (holders.every(({ id }) => ids.has(id))) memberUids.add(bareUid(uid));
  }
  const identifiers = new Set(records.flatMap(identifiersOf));
  return { records, ids, identifiers, memberUids, copies: await copiesOf(reader, records), erasedItems: [] };
}

/** Whether the item is a group's line that names the person. */
export function isMembership({ memberUids }: Erasure, item: Item | null | undefined): boolean {
  return Boolean(item && isMember(item) && memberUids.has(bareUid(item.property.value)));
}
