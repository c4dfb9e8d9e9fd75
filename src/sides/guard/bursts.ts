import { amendRecord, changeRecord } from '../../books/records/change.js';
import {
  type ContactRecord,
  covers,
  existsOn,
  isInScope,
  type RecordId,
  type RunId,
  reopened,
} from '../../books/records/record.js';
import { CHANGES, changeKey } from '../../books/tree/tables.js';
import type { Reader, Writer } from '../../books/tree/transaction.js';
import { type Fact, type FactId, holdsOn, itemOf } from '../../history/facts/fact.js';
import type { Item } from '../../history/facts/item.js';
import { singleValueKey } from '../../history/facts/key.js';
import { matchByKey, without } from '../../history/facts/match.js';
import type { Held } from '../../sync/report.js';
import { BURSTS, type Burst, type Device, type Harm, type Hold, harmsOf, holdsOf } from '../devices/device.js';
import { isMassChange, mustHold } from './rule.js';

const LONGEST_PAUSE_MS = 60 * 60_000;

/** What still stands of a hold. */
export interface Pending {
  readonly record: ContactRecord;
  readonly isDeleted: boolean;
  readonly facts: readonly Fact[];
}

const currentFacts = ({ today }: Reader, { facts }: ContactRecord) => facts.filter((fact) => holdsOn(fact, today));

/** The ids of the record's current facts that these items stand for. */
export function factIdsOf(reader: Reader, record: ContactRecord, items: readonly Item[]): FactId[] {
  return Array.from(matchByKey(items, currentFacts(reader, record), reader.context).values(), ({ id }) => id);
}

export async function* pendingOf(reader: Reader, device: Device): AsyncGenerator<Pending> {
  for await (const [id, hold] of reader.data.scan(holdsOf(device))) {
    const record = await reader.record(id as RecordId);
    if (!record || !existsOn(record, reader.today) || !isInScope(record, device)) continue;
    const facts = currentFacts(reader, record).filter((fact) => hold.facts.includes(fact.id));
    const isDeleted = hold.deletedAt === record.rev;
    if (isDeleted || facts.length > 0) yield { record, isDeleted, facts };
  }
}

/** The record without what the device has removed from it under a hold. Nothing if the device has deleted it. */
export async function withoutHeld(reader: Reader, device: Device, record: ContactRecord) {
  const hold = await reader.data.get(holdsOf(device), record.id);
  if (!hold) return record;
  if (hold.deletedAt === record.rev) return undefined;
  return { ...record, facts: record.facts.filter(({ id }) => !hold.facts.includes(id)) };
}

export async function hold(writer: Writer, device: Device, id: RecordId, more: Partial<Hold>): Promise<void> {
  const old = await writer.data.get(holdsOf(device), id);
  writer.data.put(holdsOf(device), id, { ...old, ...more, facts: [...(old?.facts ?? []), ...(more.facts ?? [])] });
  writer.touch(id);
}

/** Notes what the writer's run has just done, in case the burst goes on to trip the guard. */
export async function recordRemoval(writer: Writer, device: Device, id: RecordId, stripped?: readonly FactId[]) {
  const run = writer.runId;
  if (run === undefined) return;
  const old = (await writer.data.get(harmsOf(device), id)) ?? { strips: [] };
  const harm = stripped ? { ...old, strips: [...old.strips, { run, facts: stripped }] } : { ...old, deletedIn: run };
  writer.data.put(harmsOf(device), id, harm);
}

/** A device that writes a card no longer means to delete it, nor to remove the values that it shows. */
export async function cancelRemoval(writer: Writer, device: Device, record: ContactRecord, shown: readonly Item[]) {
  const { data } = writer;
  const held = await data.get(holdsOf(device), record.id);
  if (held) data.put(holdsOf(device), record.id, { facts: without(held.facts, factIdsOf(writer, record, shown)) });
  const harm = await data.get(harmsOf(device), record.id);
  const burst = harm?.deletedIn === undefined ? undefined : await data.get(BURSTS, device.id);
  if (!harm || !burst) return;
  const isWhole = harm.strips.length === 0;
  if (isWhole) data.delete(harmsOf(device), record.id);
  else data.put(harmsOf(device), record.id, { strips: harm.strips });
  data.put(BURSTS, device.id, { ...burst, deleted: burst.deleted - 1, harmed: burst.harmed - Number(isWhole) });
}

/** Puts back in the store what the device removed, and holds it instead. What others have set since stays. */
async function takeBack(writer: Writer, device: Device, harmed: ContactRecord, { deletedIn, strips }: Harm) {
  const logged = async (run: RunId) =>
    ((await writer.data.get(CHANGES, changeKey(run, harmed.id))) ?? []).flatMap((change) =>
      change.created ? [] : change,
    );
  const ended: Fact[] = [];
  for (const { run, facts } of strips) {
    const befores = (await logged(run)).flatMap((change) => change.facts.flatMap(([before]) => before ?? []));
    ended.push(...befores.filter(({ id }) => facts.includes(id)));
  }
  const current = currentFacts(writer, harmed);
  const taken = new Set(current.flatMap((fact) => singleValueKey(fact) ?? []));
  const add = without(ended, matchByKey(ended, current, writer.context).keys())
    .filter((fact) => !taken.has(singleValueKey(fact) ?? ''))
    .map(itemOf);
  let record = add.length > 0 ? await amendRecord(writer, harmed, { add }, device.source) : harmed;

  const isGone = !record.mergedInto && !(existsOn(record, writer.today) && isInScope(record, device));
  const reopens = deletedIn !== undefined && isGone;
  if (reopens) {
    const left = (await logged(deletedIn))
      .flatMap(({ before }) => before.books ?? [])
      .filter((book) => covers(device, book));
    const books = isInScope(record, device)
      ? record.books
      : [...record.books, ...(left.length > 0 ? left : [device.book])];
    record = await changeRecord(writer, record, { ...reopened(record), books }, device.source);
  }
  await hold(writer, device, record.id, {
    facts: factIdsOf(writer, record, add),
    deletedAt: reopens ? record.rev : undefined,
  });
}

/** The burst under way. One that is held lasts for as long as anything waits for a person's word. */
async function burstOf(writer: Writer, device: Device): Promise<Burst> {
  const { now } = writer.moment;
  const burst = await writer.data.get(BURSTS, device.id);
  if (burst && Math.abs(Date.parse(now) - Date.parse(burst.lastAt)) <= LONGEST_PAUSE_MS) return burst;
  for await (const _ of burst?.isHeld ? pendingOf(writer, device) : []) if (burst) return burst;
  if (burst) endBurst(writer, device);
  return { lastAt: now, deleted: 0, harmed: 0 };
}

export function endBurst({ data }: Writer, device: Device): void {
  data.delete(BURSTS, device.id);
  data.clear(harmsOf(device));
  data.clear(holdsOf(device));
}

/**
 * Counts one more harm, before it is done, and says whether it must be held. If so, the burst's earlier harm is taken
 * back and held too, so records read before this call are out of date. `sizeOf` counts the device's book; it may
 * decline, unless told that the count is needed.
 */
export async function countRemoval(
  writer: Writer,
  device: Device,
  { record, action }: Pick<Held, 'record' | 'action'>,
  sizeOf: (isNeeded: boolean) => Promise<number | undefined>,
): Promise<boolean> {
  const { data } = writer;
  const burst = { ...(await burstOf(writer, device)), lastAt: writer.moment.now };
  if (burst.isHeld) {
    data.put(BURSTS, device.id, burst);
    return true;
  }
  const earlier = await data.get(harmsOf(device), record);
  const deleted = burst.deleted + Number(action === 'delete' && earlier?.deletedIn === undefined);
  const harmed = burst.harmed + Number(!earlier);
  const present = burst.size === undefined ? await sizeOf(deleted > 1 || isMassChange(harmed, 0)) : undefined;
  const size = present === undefined ? burst.size : present + burst.deleted;
  const isHeld = size !== undefined && mustHold({ deleted, harmed, size });
  data.put(BURSTS, device.id, { ...burst, size, deleted, harmed, ...(isHeld && { isHeld }) });
  if (!isHeld) return false;

  for await (const [id, harm] of data.scan(harmsOf(device))) {
    const harmed = await writer.record(id as RecordId);
    if (harmed) await takeBack(writer, device, harmed, harm);
  }
  data.clear(harmsOf(device));
  return true;
}
