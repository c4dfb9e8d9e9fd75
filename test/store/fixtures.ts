import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { RECORDS } from '../../src/books/tree/tables.js';
import { deviceCardOf } from '../../src/sides/devices/cards.js';
import { DEVICES } from '../../src/sides/devices/device.js';

/** The files of the fixture store of this format, as a disk in memory holds them. */
export function filesOfFormat(format) {
  const folder = `test/fixtures/store-${format}/store`;
  const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return new Map(
    paths
      .filter((path) => statSync(join(folder, path)).isFile())
      .map((path) => [path.replaceAll('\\', '/'), readFileSync(join(folder, path))]),
  );
}

/** By handle, the ETags that the device "phone" is given. */
export function etagsOf(tree) {
  return tree.read(async (reader) => {
    const device = await reader.data.get(DEVICES, 'phone');
    const found = {};
    for await (const [, record] of reader.data.scan(RECORDS))
      found[record.handle] = (await deviceCardOf(reader, device, record)).shown?.etag;
    return found;
  });
}
