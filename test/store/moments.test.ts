import { expect, it } from 'vitest';
import { LowdbStore } from '../../src/store/lowdb/lowdb-store.js';
import { MemoryDisk } from '../support/memory-disk.js';
import { everythingIn, plainTable } from '../support/tables.js';

const [people, places] = ['people', 'places'].map(plainTable);
const diskWith = (files) => Object.assign(new MemoryDisk(), { files: new Map(files) });
const contents = (disk) => new LowdbStore(disk).read(everythingIn);

async function write(disk, value, { compacts = true } = {}) {
  const store = new LowdbStore(disk);
  await store.write(async (data) => {
    for (const table of [people, places]) data.put(table, 'ada', value);
  });
  if (compacts) await store.compact();
  return new Map(disk.files);
}

it.each(['people/0-0.json', 'store.json'])('names %s if it was put back from an older copy', async (file) => {
  const disk = new MemoryDisk();
  const older = await write(disk, 'old');
  await write(disk, 'new');
  disk.files.set(file, older.get(file));
  const message = new RegExp(`${file} is from another moment`);
  await expect(new LowdbStore(disk).read((data) => data.get(people, 'ada'))).rejects.toThrow(message);
  await expect(new LowdbStore(disk).verify()).rejects.toMatchObject({
    message: expect.stringMatching(message),
    hint: expect.stringContaining('tempodex repair'),
  });
});

it('names a document that is newer than the manifest and journal that were put back', async () => {
  const disk = new MemoryDisk();
  const older = await write(disk, 'old');
  await write(disk, 'new');
  for (const [file, bytes] of older) if (!file.includes('/')) disk.files.set(file, bytes);
  await expect(contents(disk)).rejects.toThrow(/0-0.json is from another moment/);
});

it.each(['people/0-0.json', 'journal-3.jsonl'])('names %s if it is of a copy that went another way', async (file) => {
  const one = new MemoryDisk();
  const other = diskWith(await write(one, 'common'));
  await write(one, 'left');
  await write(other, 'right');
  one.files.set(file, other.files.get(file));
  await expect(contents(one)).rejects.toThrow(`${file} is from another moment`);
});

it('names a journal that was emptied', async () => {
  const disk = new MemoryDisk();
  await write(disk, 'old');
  await write(disk, 'new', { compacts: false });
  disk.files.set('journal-2.jsonl', Buffer.alloc(0));
  await expect(contents(disk)).rejects.toThrow('journal-2.jsonl is cut short');
});

it('opens a whole folder that was put back, even over the newer files and under a running process', async () => {
  const disk = new MemoryDisk();
  await write(disk, 'older');
  const older = await write(disk, 'old', { compacts: false });
  await write(disk, 'new');
  const running = new LowdbStore(disk);
  await running.read(everythingIn);
  for (const [file, bytes] of older) disk.files.set(file, bytes);
  await running.verify();
  expect(await running.read(everythingIn)).toEqual({ 'people/ada': 'old', 'places/ada': 'old' });
  expect(await running.salvage(async ({ damage }) => damage)).toEqual([]);
});

it('takes no flipped bit of any file for other contents', async () => {
  const disk = new MemoryDisk();
  await write(disk, 'old');
  await new LowdbStore(disk).write(async (data) => data.put(people, 'bo', 'new'));
  const good = await contents(disk);
  for (const [file, bytes] of disk.files) {
    for (let index = 0; index < bytes.length; index++) {
      const flipped = Buffer.from(bytes);
      flipped[index] ^= 1 << (index % 5);
      const harmed = diskWith([...disk.files, [file, flipped]]);
      const outcome = await contents(harmed).catch((error) => error);
      if (outcome instanceof Error) expect(outcome.message).toMatch(/damaged|newer/);
      else expect(outcome, `${file} at ${index}`).toEqual(good);
    }
  }
});
