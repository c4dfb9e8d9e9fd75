import { expect, it } from 'vitest';
import { RECORDS } from '../../../src/books/tree/tables.js';
import { forgetContact } from '../../../src/operations/forget/forget.js';
import { backUpIfDue } from '../../../src/operations/upkeep/backup/automatic.js';
import { restoreBackup } from '../../../src/operations/upkeep/backup/restore.js';
import { repair } from '../../../src/operations/upkeep/repair/repair.js';
import { MemoryDisk } from '../../support/memory-disk.js';
import { load, recordOf, spansOf, vcard } from '../../support/trees.js';
import { worldOn } from './lived-in.js';

// While a clock is behind, a change is shown as made today. The day that was recorded must outlive that.

const RECORDED = ['+441134960001 ..2025-06-01', '+441134960002 2025-06-01..'];

async function withClockPutBack() {
  const world = await worldOn(new MemoryDisk());
  await load(world.workspace.tree, vcard('Ada Lovelace', 'TEL:+441134960001') + vcard('Bo Brook'));
  world.day = '2025-06-01';
  await world.edit('Ada Lovelace', 'phone', '+441134960002', { end: [{ field: 'phone', value: '+441134960001' }] });
  await world.workspace.tree.store.compact();
  world.day = '2025-03-01';
  expect(spansOf(await recordOf(world.workspace.tree, 'Ada Lovelace'), 'phone')).not.toEqual(RECORDED);
  return world;
}

async function storedPhones({ workspace: { tree } }) {
  const { id } = await recordOf(tree, 'Ada Lovelace');
  return spansOf(await tree.read(({ data }) => data.get(RECORDS, id)), 'phone');
}

it.each([
  ['as it was made', async () => {}],
  ['after someone else is erased from it', (workspace) => forgetContact(workspace, { who: 'Bo Brook' })],
])('a backup holds the days that were recorded, %s', async (_, meanwhile) => {
  const world = await withClockPutBack();
  const { file } = await backUpIfDue(world.workspace);
  await meanwhile(world.workspace);
  const again = await worldOn(new MemoryDisk(), { day: world.day });
  await restoreBackup(again.workspace, { file });
  expect(await storedPhones(again)).toEqual(RECORDED);
});

it.each(['index', 'records'])('a repair keeps the days that were recorded, after the loss of %s', async (table) => {
  const world = await withClockPutBack();
  await backUpIfDue(world.workspace);
  world.disk.files.delete(`${table}/0-0.json`);
  await repair(await world.open());
  expect(await storedPhones(world)).toEqual(RECORDED);
});
