import type { Writer } from '../../books/tree/transaction.js';
import { BURSTS, type Device } from '../../sides/devices/device.js';
import { HELD_HINT } from '../../sides/guard/rule.js';
import type { Reply } from '../http/http.js';
import { type DeviceRequest, transact } from './request.js';

export interface Outcome {
  readonly reply: Reply;
  readonly warning?: string | undefined;
}

const HELD = `Many contacts or values were deleted in a short time, and are held. ${HELD_HINT}`;

/** Runs a PUT or DELETE as one transaction, which is on disk before anyone hears of it. */
export async function inDeviceTransaction(
  visit: DeviceRequest,
  work: (writer: Writer, device: Device) => Promise<Outcome>,
): Promise<Reply> {
  const { reply, warning, run } = await transact(visit, async (writer, device) => {
    const isHeld = async () => (await writer.data.get(BURSTS, device.id))?.isHeld;
    const wasHeld = await isHeld();
    const outcome = await work(writer, device);
    return { ...outcome, ...(!wasHeld && (await isHeld()) && { warning: HELD }), run: writer.runId };
  });
  if (warning) visit.log('warn', warning);
  if (run !== undefined) visit.onWrite();
  return reply;
}
