import { amendRecord } from '../../books/records/change.js';
import { type ContactRecord, isPresentIn, type RecordId } from '../../books/records/record.js';
import type { Reader, Writer } from '../../books/tree/transaction.js';
import type { Tree } from '../../books/tree/tree.js';
import { type Fact, type FactId, holdsOn } from '../../history/facts/fact.js';
import type { Item } from '../../history/facts/item.js';
import { matchByKey, without } from '../../history/facts/match.js';
import { applyDeletion } from '../apply.js';
import { allDevices, BURSTS, burstRemovalsOf, type Device, type Hold, holdsOf } from '../devices/device.js';
import { clearRemovals } from './recent.js';
import { type Decision, type Held, removalOf } from './rule.js';

// What the guard holds of a device is not removed from the store. It is hidden from that device alone, which so gets
// what it asked for, until a person decides.

export interface DeviceHolds {
  readonly device: string;
  readonly held: Held[];
}

/** What still stands of a hold. */
interface StandingHold {
  readonly record: ContactRecord;
  readonly isDeleted: boolean;
  readonly facts: readonly Fact[];
}

const currentFacts = ({ today }: Reader, { facts }: ContactRecord) => facts.filter((fact) => holdsOn(fact, today));

/** The ids of the record's current facts that these items stand for. */
export function factIdsOf(reader: Reader, record: ContactRecord, items: readonly Item[]): FactId[] {
  return Array.from(matchByKey(items, currentFacts(reader, record), reader.context).values(), ({ id }) => id);
}

export async function standingHolds(reader: Reader, device: Device): Promise<StandingHold[]> {
  const standing: StandingHold[] = [];
  for await (const [id, hold] of reader.data.scan(holdsOf(device))) {
    const record = await reader.record(id as RecordId);
    if (!record || !isPresentIn(record, device, reader.today)) continue;
    const facts = currentFacts(reader, record).filter((fact) => hold.facts.includes(fact.id));
    const isDeleted = hold.deletedAt === record.rev;
    if (isDeleted || facts.length > 0) standing.push({ record, isDeleted, facts });
  }
  return standing;
}

/** The record without what the device has removed from it under a hold. Nothing if the device has deleted it. */
export async function withoutHeld(reader: Reader, device: Device, record: ContactRecord) {
  const hold = await reader.data.get(holdsOf(device), record.id);
  if (!hold) return record;
  if (hold.deletedAt === record.rev) return undefined;
  return { ...record, facts: record.facts.filter(({ id }) => !hold.facts.includes(id)) };
}

export async function addHold(writer: Writer, device: Device, id: RecordId, more: Partial<Hold>): Promise<void> {
  const old = await writer.data.get(holdsOf(device), id);
  writer.data.put(holdsOf(device), id, { ...old, ...more, facts: [...(old?.facts ?? []), ...(more.facts ?? [])] });
  writer.touch(id);
}

/** Ends the hold on a record's deletion, and on those of its values that the device shows again. */
export async function releaseHold(writer: Writer, device: Device, record: ContactRecord, shown: readonly Item[]) {
  const hold = await writer.data.get(holdsOf(device), record.id);
  if (hold)
    writer.data.put(holdsOf(device), record.id, { facts: without(hold.facts, factIdsOf(writer, record, shown)) });
}

export function endBurst({ data }: Writer, device: Device): void {
  data.delete(BURSTS, device.id);
  data.clear(burstRemovalsOf(device));
  data.clear(holdsOf(device));
}

export async function isDeviceHeld(reader: Reader, device: Device): Promise<boolean> {
  return (await reader.data.get(BURSTS, device.id))?.isHeld === true;
}

/** What the guard holds, for each device of which it holds anything. */
export async function deviceHolds(reader: Reader): Promise<DeviceHolds[]> {
  const holds: DeviceHolds[] = [];
  for (const device of await allDevices(reader)) {
    const held = (await standingHolds(reader, device)).map(({ record, isDeleted }) =>
      removalOf(reader, record, 'pull', isDeleted ? 'delete' : 'strip'),
    );
    if (held.length > 0) holds.push({ device: device.name, held: held.sort((a, b) => (a.name < b.name ? -1 : 1)) });
  }
  return holds;
}

async function applyHolds(writer: Writer, device: Device): Promise<void> {
  for (const { record: judged, isDeleted, facts } of await standingHolds(writer, device)) {
    // Deleting a group changes its members, so the record is read again.
    let record = (await writer.record(judged.id)) ?? judged;
    if (facts.length > 0) record = await amendRecord(writer, record, { remove: facts }, device.source);
    if (isDeleted) await applyDeletion(writer, device, record);
  }
}

/** Applies what is held, or shows it to its device again. Returns what that was. */
export function settleDeviceHolds(tree: Tree, decision: Decision, only?: readonly string[]): Promise<DeviceHolds[]> {
  const isMeant = (name: string) => only?.includes(name) ?? true;
  return tree.write({ kind: 'device' }, async (writer) => {
    const settled = (await deviceHolds(writer)).filter(({ device }) => isMeant(device));
    for (const device of await allDevices(writer)) {
      if (!isMeant(device.name) || !(await isDeviceHeld(writer, device))) continue;
      if (decision === 'allow-deletes') await applyHolds(writer, device);
      for await (const [id] of writer.data.scan(holdsOf(device))) writer.touch(id as RecordId);
      endBurst(writer, device);
      await clearRemovals(writer, device, 'pull');
    }
    return settled;
  });
}
