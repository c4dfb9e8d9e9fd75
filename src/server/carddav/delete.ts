import type { Writer } from '../../books/tree/transaction.js';
import { type DeviceCard, deviceCardAt } from '../../sides/devices/cards.js';
import { failedCondition, namesVersion } from '../../sides/devices/conditions.js';
import type { Device } from '../../sides/devices/device.js';
import { makeDue, sizeOf } from '../../sides/devices/entries.js';
import { countRemoval, hold, recordRemoval, withoutHeld } from '../../sides/guard/bursts.js';
import { acceptDeletion, isDeletion } from '../../sides/propose.js';
import { Refusal, type Reply } from '../http/http.js';
import { noCard } from './fetch.js';
import type { DeviceRequest } from './request.js';
import { inDeviceTransaction } from './writes.js';

async function hasMissedEdit(writer: Writer, device: Device, { record, link, card }: DeviceCard): Promise<boolean> {
  if (!link || link.etag === card?.etag) return false;
  return !(await isDeletion(writer, device, (await withoutHeld(writer, device, record)) ?? record, link));
}

export function deleteCard(visit: DeviceRequest, href: string): Promise<Reply> {
  const { headers } = visit.request;
  const reply = { status: 204 };
  return inDeviceTransaction(visit, async (writer, device) => {
    const slot = await deviceCardAt(writer, device, href);
    if (!slot?.card) throw noCard();
    if (failedCondition(headers, slot.card.etag)) throw new Refusal(412, 'The card has changed.');
    const { id } = slot.record;
    if (!namesVersion(headers) && (await hasMissedEdit(writer, device, slot))) {
      await makeDue(writer, device, id, { since: 0 });
      return {
        reply,
        warning: 'A contact that it deleted had been edited elsewhere, and so stays.',
      };
    }
    const isHeld = await countRemoval(writer, device, { record: id, action: 'delete' }, (isNeeded) =>
      sizeOf(writer, device, isNeeded),
    );
    const record = (await writer.record(id)) ?? slot.record;
    if (isHeld) await hold(writer, device, id, { deletedAt: record.rev });
    else {
      await acceptDeletion(writer, device, record);
      await recordRemoval(writer, device, id);
    }
    // It may be restored before the device next asks, and must then be named although it looks unchanged.
    await makeDue(writer, device, id, { since: 0 });
    return { reply };
  });
}
