import { changesIn } from '../../books/log/log.js';
import { type ContactRecord, isPresentIn, type RecordId, type RunId } from '../../books/records/record.js';
import type { Reader, Writer } from '../../books/tree/transaction.js';
import type { Fact, FactId } from '../../history/facts/fact.js';
import type { Item } from '../../history/facts/item.js';
import { BURSTS, type Burst, type BurstRemoval, burstRemovalsOf, type Device } from '../devices/device.js';
import { sizeOf } from '../devices/entries.js';
import { addHold, endBurst, factIdsOf, releaseHold, standingHolds } from './device-holds.js';
import { putContactBack, putValuesBack } from './put-back.js';
import type { PastRemoval } from './recent.js';
import { noteRemovals, recentRemovals } from './recent.js';
import type { RemovalCount } from './rule.js';
import { countOf, isMassChange, mustHold, type Removal } from './rule.js';

// A device sends its removals one request at a time, so the guard cannot see them as a batch. Each is applied at once
// and counted. Those with no long pause between them are a burst. When the count trips the guard, the whole burst is
// put back in the store and held. Earlier bursts of the last day count too, but stay applied.

const LONGEST_PAUSE_MS = 60 * 60_000;

/** Notes what the writer's run has just removed, in case the burst goes on to trip the guard. */
export async function recordRemoval(writer: Writer, device: Device, id: RecordId, stripped?: readonly FactId[]) {
  const run = writer.runId;
  if (run === undefined) return;
  const old = (await writer.data.get(burstRemovalsOf(device), id)) ?? { strips: [] };
  const removed = stripped ? { ...old, strips: [...old.strips, { run, facts: stripped }] } : { ...old, deletedIn: run };
  writer.data.put(burstRemovalsOf(device), id, removed);
}

/** A device that writes a card no longer means to delete it, nor to remove the values that it shows. */
export async function cancelRemoval(writer: Writer, device: Device, record: ContactRecord, shown: readonly Item[]) {
  const { data } = writer;
  await releaseHold(writer, device, record, shown);
  const removed = await data.get(burstRemovalsOf(device), record.id);
  if (removed?.deletedIn === undefined) return;
  const burst = await data.get(BURSTS, device.id);
  if (!burst) return;

  const isWhole = removed.strips.length === 0;
  if (isWhole) data.delete(burstRemovalsOf(device), record.id);
  else data.put(burstRemovalsOf(device), record.id, { strips: removed.strips });
  data.put(BURSTS, device.id, { ...burst, deleted: burst.deleted - 1, touched: burst.touched - Number(isWhole) });
}

/** Puts back in the store what the burst removed of one record, and holds it instead. */
async function holdInstead(
  writer: Writer,
  device: Device,
  changed: ContactRecord,
  { deletedIn, strips }: BurstRemoval,
) {
  const logged = async (run: RunId) =>
    (await changesIn(writer, run, changed.id)).flatMap((change) => (change.created ? [] : change));

  const ended: Fact[] = [];
  for (const { run, facts } of strips) {
    const befores = (await logged(run)).flatMap((change) => change.facts.flatMap(([before]) => before ?? []));
    ended.push(...befores.filter(({ id }) => facts.includes(id)));
  }
  let { record, added } = await putValuesBack(writer, device, changed, ended);

  const isGone = !record.mergedInto && !isPresentIn(record, device, writer.today);
  const reopens = deletedIn !== undefined && isGone;
  if (reopens) {
    const formerBooks = (await logged(deletedIn)).flatMap(({ before }) => before.books ?? []);
    record = await putContactBack(writer, device, record, formerBooks);
  }
  await addHold(writer, device, record.id, {
    facts: factIdsOf(writer, record, added),
    deletedAt: reopens ? record.rev : undefined,
  });
}

/** The burst under way, or a new one. One that is held lasts for as long as anything waits for a person's word. */
async function currentBurst(writer: Writer, device: Device): Promise<Burst> {
  const { now } = writer.moment;
  const burst = await writer.data.get(BURSTS, device.id);
  if (burst) {
    const isRecent = Math.abs(Date.parse(now) - Date.parse(burst.lastAt)) <= LONGEST_PAUSE_MS;
    if (isRecent) return burst;
    if (burst.isHeld && (await standingHolds(writer, device)).length > 0) return burst;
    const made: Pick<Removal, 'record' | 'action'>[] = [];
    for await (const [id, { deletedIn }] of writer.data.scan(burstRemovalsOf(device)))
      made.push({ record: id as RecordId, action: deletedIn === undefined ? 'strip' : 'delete' });
    await noteRemovals(writer, device, 'pull', made, burst.lastAt);
    endBurst(writer, device);
  }
  return { lastAt: now, deleted: 0, touched: 0 };
}

/** What the device's earlier bursts of the last day add to the count of this one, which is about to touch `record`. */
async function countOfEarlierBursts(reader: Reader, device: Device, record: RecordId): Promise<RemovalCount> {
  const others: PastRemoval[] = [];
  for (const past of await recentRemovals(reader, device, 'pull'))
    if (past.record !== record && !(await reader.data.get(burstRemovalsOf(device), past.record))) others.push(past);
  return countOf(others);
}

/**
 * Counts one more removal, before it is made, and says whether it must be held. If so, the burst's earlier removals
 * are put back and held too, so records read before this call are out of date.
 */
export async function countRemoval(
  writer: Writer,
  device: Device,
  { record, action }: Pick<Removal, 'record' | 'action'>,
): Promise<boolean> {
  const { data } = writer;
  const burst = { ...(await currentBurst(writer, device)), lastAt: writer.moment.now };
  if (burst.isHeld) {
    data.put(BURSTS, device.id, burst);
    return true;
  }

  const earlier = await data.get(burstRemovalsOf(device), record);
  const deleted = burst.deleted + Number(action === 'delete' && earlier?.deletedIn === undefined);
  const touched = burst.touched + Number(!earlier);
  const before = await countOfEarlierBursts(writer, device, record);
  const total = { deleted: deleted + before.deleted, touched: touched + before.touched };
  const couldTrip = total.deleted > 1 || isMassChange(total.touched, 0);
  const present = burst.size === undefined ? await sizeOf(writer, device, couldTrip) : undefined;
  const size = present === undefined ? burst.size : present + burst.deleted;
  const isHeld = size !== undefined && mustHold({ ...total, size: size + before.deleted });
  data.put(BURSTS, device.id, { ...burst, size, deleted, touched, ...(isHeld && { isHeld }) });
  if (!isHeld) return false;

  for await (const [id, removed] of data.scan(burstRemovalsOf(device))) {
    const earlierRecord = await writer.record(id as RecordId);
    if (earlierRecord) await holdInstead(writer, device, earlierRecord, removed);
  }
  data.clear(burstRemovalsOf(device));
  return true;
}
