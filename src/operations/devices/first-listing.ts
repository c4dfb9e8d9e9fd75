import { TempodexError } from '../../base/errors.js';
import { DeviceBook, DeviceRemoved } from '../../sides/devices/book.js';
import { DEVICES, deviceKey } from '../../sides/devices/device.js';
import { Listings } from '../../sides/devices/listing.js';
import type { Workspace } from '../workspace.js';

/** With a shorter feed than this, the device's own first request is quick enough. */
const SHORTEST_FEED = 1000;

/**
 * Works out a new device's ETags while a person is still typing its password, so that its first listing opens no record.
 * It changes nothing that the listing would not, and leaves any trouble for the listing to meet.
 */
export async function prepareFirstListing({ tree }: Workspace, name: string): Promise<void> {
  try {
    const device = await tree.read(async ({ data, head }) =>
      head.position < SHORTEST_FEED ? undefined : data.get(DEVICES, deviceKey(name)),
    );
    if (device) await new DeviceBook(tree, device, new Listings()).catchUp();
  } catch (error) {
    if (!(error instanceof TempodexError || error instanceof DeviceRemoved)) throw error;
  }
}
