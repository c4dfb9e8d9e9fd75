import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { mergeContacts, splitContact } from '../../../src/operations/contacts/merge.js';
import { forgetContact } from '../../../src/operations/forget/forget.js';
import { status } from '../../../src/operations/sync/status.js';
import { backUpIfDue } from '../../../src/operations/upkeep/backup/automatic.js';
import { backups } from '../../../src/operations/upkeep/backup/folder.js';
import { readBackup } from '../../../src/operations/upkeep/backup/read.js';
import { daysToKeep } from '../../../src/operations/upkeep/backup/thinning.js';
import { repair } from '../../../src/operations/upkeep/repair/repair.js';
import { addDays } from '../../../src/schema/day.js';
import { temporaryFolder } from '../../support/folders.js';
import { MemoryDisk } from '../../support/memory-disk.js';
import { load, vcard } from '../../support/trees.js';
import { PHOTO, worldOn } from './lived-in.js';

const USUAL = { days: 7, weeks: 4, months: 12 };
const daysOf = async ({ workspace }) => (await backups(workspace)).map(({ day }) => day);

async function withSettings(text) {
  const world = await worldOn(new MemoryDisk());
  writeFileSync(join(world.home, 'config.yaml'), text);
  await load((await world.open()).tree, vcard('Ada Lovelace', 'TEL:+441134960001', PHOTO) + vcard('Bo Brook'));
  return world;
}

it('makes one backup on each day on which something has changed, and thins them', async () => {
  const world = await withSettings('backups: { days: 2, weeks: 0, months: 0 }');
  const on = async (day, email?) => {
    world.day = day;
    if (email) await world.edit('Bo Brook', 'email', email);
    await backUpIfDue(world.workspace);
    return daysOf(world);
  };
  expect(await on('2025-01-10')).toEqual(['2025-01-10']);
  expect(await on('2025-01-10', 'a@x.example')).toEqual(['2025-01-10']);
  expect(await on('2025-01-11')).toEqual(['2025-01-11', '2025-01-10']);
  expect(await on('2025-01-12')).toEqual(['2025-01-11', '2025-01-10']);
  expect(await on('2025-01-13', 'b@x.example')).toEqual(['2025-01-13', '2025-01-11']);
  expect((await status(world.workspace)).backups.last.createdAt).toBe('2025-01-13T12:00:00.000Z');
});

it('makes none of an empty store, or when told not to', async () => {
  for (const world of [await worldOn(new MemoryDisk()), await withSettings('backups: { automatic: false }')]) {
    expect(await backUpIfDue(world.workspace)).toBeUndefined();
    expect(existsSync(join(world.home, 'backups'))).toBe(false);
  }
});

it('tells of a folder whose disk is not mounted, and does not make it', async () => {
  const disk = join(temporaryFolder(), 'stick');
  const world = await withSettings(`backups: { folder: ${JSON.stringify(join(disk, 'contacts'))} }`);
  const { problem } = await backUpIfDue(world.workspace);
  expect(problem).toContain(disk);
  expect((await status(world.workspace)).backups).toMatchObject({ last: null, problem });
  expect(existsSync(disk)).toBe(false);
});

it('keeps 7 days, 4 weeks and 12 months of two years, thinned day by day', () => {
  let kept = [];
  for (let day = '2024-01-01'; day <= '2025-12-17'; day = addDays(day, 1))
    kept = [...daysToKeep([...kept, day], day, USUAL)];
  const monthEnds = ['01-31', '02-28', '03-31', '04-30', '05-31', '06-30', '07-31', '08-31', '09-30', '10-31', '11-30'];
  const december = ['07', '11', '12', '13', '14', '15', '16', '17'].map((day) => `12-${day}`);
  expect(kept.sort()).toEqual([...monthEnds, ...december].map((day) => `2025-${day}`));
});

it('loses no backup to a clock that is years ahead, or was', () => {
  const days = ['2025-01-01', '2025-01-02', '2037-01-01'];
  expect(daysToKeep(days, '2037-01-01', USUAL).size).toBe(3);
  expect(daysToKeep(days, '2025-01-02', { days: 2, weeks: 0, months: 0 }).size).toBe(3);
});

describe('forget', () => {
  it('erases the person from each backup, and leaves the others in it', async () => {
    const world = await withSettings('');
    for (const day of ['2025-01-10', '2025-01-11']) {
      world.day = day;
      await world.edit('Ada Lovelace', 'note', `Lovelace on ${day}`);
      await backUpIfDue(world.workspace);
    }
    writeFileSync(join(world.home, 'backups', '.0123456789ab.tmp'), 'a backup that was cut off');
    const result = await forgetContact(world.workspace, { who: 'Ada Lovelace' });
    expect(result.backups.map(({ fate }) => fate)).toEqual(['erased', 'erased']);
    expect(readdirSync(join(world.home, 'backups'))).toHaveLength(2);
    for (const { file, day } of await backups(world.workspace)) {
      expect(String(gunzipSync(readFileSync(file)))).not.toMatch(/lovelace|4960001|base64/i);
      expect((await readBackup(file)).summary).toMatchObject({ contacts: 1, createdAt: `${day}T12:00:00.000Z` });
    }
  });

  it('deletes a backup that cannot be read, one in which they were merged into another, and a store set aside', async () => {
    const world = await withSettings('');
    await mergeContacts(world.workspace, { who: 'Bo Brook', other: 'Ada Lovelace' });
    await backUpIfDue(world.workspace);
    await splitContact(world.workspace, { who: 'bo-brook' });
    writeFileSync(join(world.home, 'backups', 'daily-2024-01-01.backup'), 'nonsense');
    await world.workspace.tree.store.compact();
    world.disk.files.delete('index/0-0.json');
    await repair(await world.open());
    const result = await forgetContact(world.workspace, { who: 'ada-lovelace' });
    expect(result.backups.map(({ fate }) => fate)).toEqual(['deleted', 'deleted', 'deleted']);
    expect(await daysOf(world)).toEqual([]);
    expect([...world.disk.files.values()].join()).not.toMatch(/lovelace/i);
  });

  it('is not undone by repairing an older copy of the records', async () => {
    const world = await withSettings('');
    await world.workspace.tree.store.compact();
    const older = world.disk.files.get('records/0-0.json');
    await forgetContact(world.workspace, { who: 'Ada Lovelace' });
    world.disk.files.set('records/0-0.json', older);
    expect((await repair(await world.open())).lost).toEqual([]);
    expect(Object.keys(await world.contacts())).toEqual(['Bo Brook']);
  });
});
