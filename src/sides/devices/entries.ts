import { randomBytes } from 'node:crypto';
import { batchesOf } from '../../base/batches.js';
import type { RecordId } from '../../books/records/record.js';
import { readFeed } from '../../books/tree/feed.js';
import type { Reader, Writer } from '../../books/tree/transaction.js';
import { mayConcern } from '../concern.js';
import { prepareGroups } from '../view.js';
import { deviceCardOf, ownHref } from './cards.js';
import type { Device } from './device.js';
import { entriesOf, type ListingEntry, PROGRESS, type Progress, stampsOf } from './tables.js';

// The feed says which records may have changed. A device's entries say which of its cards did, and where in the feed.

/** Records on the feed, each with its position there. */
type FeedSlice = readonly (readonly [id: RecordId, at: number])[];
export type EtagsById = Map<RecordId, Pick<ListingEntry, 'etag' | 'isNamed'>>;

/** How many records one transaction takes on, so that others get their turn during a long reply. */
export const RECORDS_A_TURN = 500;

export const NO_PROGRESS: Progress = { cursor: 0, changedAt: 0, size: 0 };

export async function progressOf(reader: Reader, device: Device): Promise<Progress> {
  return (await reader.data.get(PROGRESS, device.id)) ?? NO_PROGRESS;
}

/** The device's records on the feed that the entries do not cover, each with its last position, in the order of those. */
export async function unlistedFeed(reader: Reader, device: Device): Promise<FeedSlice> {
  const { cursor } = await progressOf(reader, device);
  const ids = await readFeed(reader.data, cursor, reader.head.position);
  const isOfConcern = await mayConcern(reader, device, entriesOf(device), ids.length);
  const positions = new Map<RecordId, number>();
  for (const [index, id] of ids.entries()) {
    // The last one takes the cursor to the feed's end, whichever book it is in.
    if (isOfConcern(id) || index === ids.length - 1) positions.set(id, cursor + index + 1);
  }
  return [...positions].sort((a, b) => a[1] - b[1]);
}

/** Notes in `etags` how the device is shown each of these records that still exists. */
export async function computeEtags(writer: Writer, device: Device, slice: FeedSlice, etags: EtagsById): Promise<void> {
  const records = await writer.records(slice.map(([id]) => id));
  await prepareGroups(writer, device, records);
  for (const record of records) {
    const { shown, href } = await deviceCardOf(writer, device, record);
    etags.set(record.id, { etag: shown?.etag ?? null, isNamed: href !== ownHref(device, record.id) || undefined });
  }
}

/** Writes the ETags into the entries. A record that has changed meanwhile is further on in the feed, and so comes again. */
export async function saveEntries(writer: Writer, device: Device, all: FeedSlice, etags: EtagsById): Promise<Progress> {
  const before = await progressOf(writer, device);
  let { cursor, changedAt, size, stamp } = before;
  // Another request of the same device may have got here first.
  const slice = all.filter(([, at]) => at > cursor);
  for (const [id, at] of slice) {
    cursor = at;
    const old = await writer.data.get(entriesOf(device), id);
    // The device itself may have written it in the meantime, and at another href.
    if (old?.isDue) await computeEtags(writer, device, [[id, at]], etags);
    const { etag, isNamed } = etags.get(id) ?? { ...old, etag: null };
    if (etag === (old?.etag ?? null) && !old?.isDue) continue;
    writer.data.put(entriesOf(device), id, { etag, at, since: old?.since ?? (etag ? at : undefined), isNamed });
    size += Number(etag !== null) - Number(Boolean(old?.etag));
    changedAt = at;
  }
  if (changedAt !== before.changedAt) {
    stamp = randomBytes(6).toString('hex');
    writer.data.put(stampsOf(device), stamp, changedAt);
  }
  const progress = { cursor, changedAt, size, stamp };
  if (slice.length > 0) writer.data.put(PROGRESS, device.id, progress);
  return progress;
}

/** Records are read in the store's order, which for a large book is many times quicker than the feed's. */
export const turnsOf = ({ data }: Reader, slice: FeedSlice) =>
  batchesOf(
    data.inReadingOrder(slice, ([id]) => id),
    RECORDS_A_TURN,
  );

/** How many cards the device is shown. For one that has never listed them that means reading all, so only if needed. */
export async function sizeOf(writer: Writer, device: Device, isNeeded: boolean): Promise<number | undefined> {
  if (!isNeeded && (await progressOf(writer, device)).cursor === 0) return undefined;
  const [slice, etags]: [FeedSlice, EtagsById] = [await unlistedFeed(writer, device), new Map()];
  for (const turn of turnsOf(writer, slice)) await computeEtags(writer, device, turn, etags);
  return (await saveEntries(writer, device, slice, etags)).size;
}

/** Sees to it that the device's next report names the record, whether or not its card changes. */
export async function makeDue(
  writer: Writer,
  device: Device,
  id: RecordId,
  more: Partial<ListingEntry>,
): Promise<void> {
  const old = (await writer.data.get(entriesOf(device), id)) ?? { etag: null, at: 0 };
  writer.data.put(entriesOf(device), id, { ...old, ...more, isDue: true });
  writer.touch(id);
}
