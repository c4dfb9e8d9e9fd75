import { setImmediate } from 'node:timers/promises';
import type { Writer } from '../../books/tree/transaction.js';
import type { Tree } from '../../books/tree/tree.js';
import type { Paths } from '../../dav/device-paths.js';
import { DEVICES, type Device } from '../../sides/devices/device.js';
import type { Listings } from '../../sides/devices/listing.js';
import type { CardTextCache } from '../../sides/devices/text-cache.js';
import type { ServerEvent } from '../events.js';
import type { Call } from '../http/http.js';
import { unauthorized } from '../http/login.js';

/** How many records one transaction takes on, so that others get their turn during a long reply. */
export const RECORDS_A_TURN = 500;

/** One request of a device that has logged in. */
export interface DeviceRequest extends Call {
  readonly tree: Tree;
  readonly device: Device;
  readonly paths: Paths;
  readonly listings: Listings;
  readonly texts: CardTextCache;
  log(level: ServerEvent['level'], message: string): void;
  onWrite(): void;
}

/** A transaction with the device as it is by then: another process may have removed it, or moved its book. */
export async function transact<Result>(
  { tree, device: { name, id } }: Pick<DeviceRequest, 'tree' | 'device'>,
  work: (writer: Writer, device: Device) => Promise<Result>,
): Promise<Result> {
  // A turn that writes nothing waits for nothing, so many in a row would keep every other request out.
  await setImmediate();
  return tree.write({ kind: 'device' }, async (writer) => {
    const device = await writer.data.get(DEVICES, name.toLowerCase());
    if (device?.id !== id) throw unauthorized();
    return work(writer, device);
  });
}
