import { expect, it } from 'vitest';
import { LowdbStore } from '../../src/store/lowdb/lowdb-store.js';
import { Crash, MemoryDisk } from '../support/memory-disk.js';
import { everythingIn, plainTable } from '../support/tables.js';
import { filesOfFormat } from './fixtures.js';

const FILES = filesOfFormat(1);

const released = () => Object.assign(new MemoryDisk(), { files: new Map(FILES) });
const contents = (disk) => new LowdbStore(disk).read(everythingIn);
const formatOn = (disk) => JSON.parse(disk.files.get('store.json')).format;

async function firstWrite(disk) {
  const store = new LowdbStore(disk);
  await store.write(async (data) => data.put(plainTable('people'), 'ada', 1));
  await store.close();
}

it('reads format 1 without changing it, and takes it to format 2 at the first write', async () => {
  const disk = released();
  const before = await contents(disk);
  expect(disk.writes).toBe(0);
  await firstWrite(disk);
  expect(formatOn(disk)).toBe(2);
  expect(await contents(disk)).toEqual({ ...before, 'people/ada': 1 });
});

it('knows a document of format 1 that is put back afterwards', async () => {
  const disk = released();
  await firstWrite(disk);
  disk.files.set('records/0-0.json', FILES.get('records/0-0.json'));
  await expect(contents(disk)).rejects.toThrow('records/0-0.json is from another moment');
});

it('leaves a damaged store of format 1 as it is', async () => {
  const disk = released();
  disk.files.delete('search/0-0.json');
  await expect(firstWrite(disk)).rejects.toThrow('search/0-0.json is missing');
  expect(disk.writes).toBe(0);
});

it.each([
  ['a kill', () => true],
  ['a power cut', () => false],
  ['a power cut that keeps only the manifest', (path) => path === 'store.json'],
])('after %s at any write, has the old store whole or the new one', async (_, survives) => {
  const clean = released();
  const before = await contents(clean);
  await firstWrite(clean);
  const formats = new Set();
  for (let write = 1; write <= clean.writes; write++) {
    const disk = released();
    disk.crashAt(write);
    await expect(firstWrite(disk)).rejects.toThrow(Crash);
    disk.restart(survives);
    formats.add(formatOn(disk));
    if (formatOn(disk) === 1) for (const [path, bytes] of FILES) expect(disk.files.get(path)).toBe(bytes);
    expect(await contents(disk)).toMatchObject(before);
    await firstWrite(disk);
    expect(await contents(disk)).toEqual({ ...before, 'people/ada': 1 });
  }
  expect([...formats]).toEqual([1, 2]);
});
