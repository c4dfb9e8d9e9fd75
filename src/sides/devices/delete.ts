import type { Reader, Writer } from '../../books/tree/transaction.js';
import { applyDeletion, isDeletion } from '../apply.js';
import { countRemoval, recordRemoval } from '../guard/bursts.js';
import { addHold, withoutHeld } from '../guard/device-holds.js';
import { type DeviceCard, deviceCardAt } from './cards.js';
import { type Conditions, failedCondition, namesVersion } from './conditions.js';
import type { Device } from './device.js';
import { makeDue } from './entries.js';

export interface DeleteOutcome {
  /** `edited` is for a contact that stays, because it was edited elsewhere after the device last fetched it. */
  readonly status: 'deleted' | 'edited' | 'stale' | 'missing';
}

async function hasMissedEdit(reader: Reader, device: Device, { record, link, shown }: DeviceCard): Promise<boolean> {
  if (!link || link.etag === shown?.etag) return false;
  return !(await isDeletion(reader, device, (await withoutHeld(reader, device, record)) ?? record, link));
}

export async function deleteCard(
  writer: Writer,
  device: Device,
  href: string,
  conditions: Conditions,
): Promise<DeleteOutcome> {
  const card = await deviceCardAt(writer, device, href);
  if (!card?.shown) return { status: 'missing' };
  if (failedCondition(conditions, card.shown.etag)) return { status: 'stale' };

  const { id } = card.record;
  if (!namesVersion(conditions) && (await hasMissedEdit(writer, device, card))) {
    await makeDue(writer, device, id, { since: 0 });
    return { status: 'edited' };
  }

  const isHeld = await countRemoval(writer, device, { record: id, action: 'delete' });
  const record = (await writer.record(id)) ?? card.record;
  if (isHeld) await addHold(writer, device, id, { deletedAt: record.rev });
  else {
    await applyDeletion(writer, device, record);
    await recordRemoval(writer, device, id);
  }
  // It may be restored before the device next asks, and must then be named although it looks unchanged.
  await makeDue(writer, device, id, { since: 0 });
  return { status: 'deleted' };
}
