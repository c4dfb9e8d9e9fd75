import type { Tree } from '../../books/tree/tree.js';
import type { Paths } from '../../dav/device-paths.js';
import type { DeviceBook } from '../../sides/devices/book.js';
import type { Conditions } from '../../sides/devices/conditions.js';
import type { Device } from '../../sides/devices/device.js';
import type { CardTextCache } from '../../sides/devices/text-cache.js';
import type { ServerEvent } from '../events.js';
import type { Call } from '../http/http.js';

/** One request of a device that has logged in. */
export interface DeviceRequest extends Call {
  readonly tree: Tree;
  readonly device: Device;
  readonly paths: Paths;
  readonly book: DeviceBook;
  readonly texts: CardTextCache;
  log(level: ServerEvent['level'], message: string): void;
  onWrite(): void;
}

export function conditionsOf({ request: { headers } }: Call): Conditions {
  return { ifMatch: headers['if-match'], ifNoneMatch: headers['if-none-match'] };
}
