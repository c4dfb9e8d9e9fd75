import { amendRecord } from '../../books/records/change.js';
import { nameOn, type RecordId } from '../../books/records/record.js';
import type { Reader, Writer } from '../../books/tree/transaction.js';
import type { Tree } from '../../books/tree/tree.js';
import type { Held } from '../../sync/report.js';
import { allDevices, BURSTS, type Device, holdsOf } from '../devices/device.js';
import { acceptDeletion } from '../propose.js';
import { endBurst, type Pending, pendingOf } from './bursts.js';
import type { Decision } from './rule.js';

export interface DeviceHolds {
  readonly device: string;
  readonly held: Held[];
}

/** What the guard holds, for each device of which it holds anything. */
export async function deviceHolds(reader: Reader): Promise<DeviceHolds[]> {
  const holds: DeviceHolds[] = [];
  for (const device of await allDevices(reader)) {
    const held: Held[] = [];
    for await (const { record, isDeleted } of pendingOf(reader, device)) {
      const action = isDeleted ? 'delete' : 'strip';
      held.push({ record: record.id, name: nameOn(record, reader.today), direction: 'pull', action });
    }
    if (held.length > 0) holds.push({ device: device.name, held: held.sort((a, b) => (a.name < b.name ? -1 : 1)) });
  }
  return holds;
}

async function apply(writer: Writer, device: Device): Promise<void> {
  // All are judged before any is applied, as deleting a group changes its members.
  const pending: Pending[] = [];
  for await (const one of pendingOf(writer, device)) pending.push(one);
  for (const { record: judged, isDeleted, facts } of pending) {
    let record = (await writer.record(judged.id)) ?? judged;
    if (facts.length > 0) record = await amendRecord(writer, record, { remove: facts }, device.source);
    if (isDeleted) await acceptDeletion(writer, device, record);
  }
}

/** Applies what is held, or shows it to its device again. Returns what that was. */
export function settleDeviceHolds(tree: Tree, decision: Decision): Promise<DeviceHolds[]> {
  return tree.write({ kind: 'device' }, async (writer) => {
    const settled = await deviceHolds(writer);
    for (const device of await allDevices(writer)) {
      if (!(await writer.data.get(BURSTS, device.id))?.isHeld) continue;
      if (decision === 'allow-deletes') await apply(writer, device);
      for await (const [id] of writer.data.scan(holdsOf(device))) writer.touch(id as RecordId);
      endBurst(writer, device);
    }
    return settled;
  });
}
