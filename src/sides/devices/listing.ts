import type { RecordId } from '../../books/records/record.js';
import { readFeed } from '../../books/tree/feed.js';
import type { Reader } from '../../books/tree/transaction.js';
import { placesOf } from '../links.js';
import { linkOf, ownHref, spellingOf } from './cards.js';
import type { Device } from './device.js';
import { progressOf } from './entries.js';
import { entriesOf, type ListingEntry, stampsOf } from './tables.js';

/** A card in a listing or, with no ETag, an href at which one is gone. `href` is as the client spells it. */
export interface Row {
  readonly id: RecordId;
  readonly href: string;
  readonly etag: string | null;
  readonly at: number;
}

/** Nothing if the card's name was erased with its record. */
async function rowOf(reader: Reader, device: Device, id: RecordId, { etag, at, isNamed }: ListingEntry) {
  if (!isNamed) return { id, href: ownHref(device, id), etag, at };
  const link = await linkOf(reader, device, id);
  return link && { id, href: spellingOf({ link, href: link.href }), etag, at };
}

async function* entriesAfter(reader: Reader, device: Device, start: number, end: number) {
  for (const id of new Set(await readFeed(reader.data, start, end))) {
    const entry = await reader.data.get(entriesOf(device), id);
    if (entry && entry.at > start) yield [id, entry] as const;
  }
}

/** The cards of each device that has asked for them all, kept in memory and refreshed from the feed. */
export class Listings {
  private readonly known = new Map<
    string,
    { stamp: string | undefined; changedAt: number; rows: Map<RecordId, Row> }
  >();

  /** The cards as of the device's entries, which `catchUp` brings up to date. */
  async of(reader: Reader, device: Device): Promise<Row[]> {
    const { changedAt, stamp } = await progressOf(reader, device);
    const old = this.known.get(device.name);
    // A store that was restored or repaired meanwhile uses positions again, but not stamps.
    const isUsable = old?.stamp !== undefined && (await reader.data.get(stampsOf(device), old.stamp)) === old.changedAt;
    const rows = isUsable ? old.rows : new Map<RecordId, Row>();
    const entries = isUsable
      ? entriesAfter(reader, device, old.changedAt, changedAt)
      : reader.data.scan(entriesOf(device));
    for await (const [key, entry] of entries) {
      const id = key as RecordId;
      const row = entry.etag === null ? undefined : await rowOf(reader, device, id, entry);
      if (row) rows.set(id, row);
      else rows.delete(id);
    }
    // Clients fetch cards in the order in which they were listed.
    const ordered = isUsable ? rows : new Map(reader.data.inReadingOrder(rows, ([id]) => id));
    this.known.set(device.name, { stamp, changedAt, rows: ordered });
    return [...ordered.values()];
  }
}

/** What a sync token stands for. The two differ only between the pages of one report. */
export interface Position {
  /** The client has every change up to here. */
  readonly after: number;
  /** Where the feed stood when the client's last whole picture was true. It knows of no card that went before. */
  readonly base: number;
}

/** What changed after a position. Nothing if a card is gone whose name was erased, so that the client must start over. */
export async function changesAfter(reader: Reader, device: Device, { after, base }: Position) {
  const rows: Row[] = [];
  for await (const [id, entry] of entriesAfter(reader, device, after, (await progressOf(reader, device)).changedAt)) {
    const { etag, at, since } = entry;
    const link = await linkOf(reader, device, id);
    for (const { href } of link?.left?.filter((left) => left.at > base) ?? []) {
      if (!(await reader.data.get(placesOf(device), href))) rows.push({ id, href, etag: null, at });
    }
    const mayKnow = since !== undefined && (since <= after || link !== undefined || !(await reader.record(id)));
    if (etag === null && (at <= base || !mayKnow)) continue;
    const row = await rowOf(reader, device, id, entry);
    if (!row) return undefined;
    rows.push(row);
  }
  return rows;
}
