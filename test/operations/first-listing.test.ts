import { expect, it } from 'vitest';
import { prepareFirstListing } from '../../src/operations/devices/first-listing.js';
import { createLogin } from '../../src/operations/devices/logins.js';
import { DeviceBook } from '../../src/sides/devices/book.js';
import { DEVICES } from '../../src/sides/devices/device.js';
import { Listings } from '../../src/sides/devices/listing.js';
import { MemoryDisk } from '../support/memory-disk.js';
import { load, vcard } from '../support/trees.js';
import { copyOf, worldOn } from './upkeep/lived-in.js';

async function listingIn({ workspace: { tree } }) {
  const device = await tree.read(({ data }) => data.get(DEVICES, 'phone'));
  return new DeviceBook(tree, device, new Listings()).list();
}

it('gives a new device the listing that it would have had, from no record', async () => {
  const world = await worldOn(new MemoryDisk());
  const { tree } = world.workspace;
  await load(tree, Array.from({ length: 1000 }, (_, number) => vcard(`Person Number${number}`)).join(''));
  await createLogin(tree, 'Phone', { book: '' });
  const expected = await listingIn(await copyOf(world));
  expect(expected).toHaveLength(1000);

  await prepareFirstListing(world.workspace, 'Phone');
  await tree.store.compact();
  for (const file of world.disk.files.keys()) if (file.startsWith('records/')) world.disk.files.delete(file);
  expect(await listingIn(await copyOf(world))).toEqual(expected);
});
