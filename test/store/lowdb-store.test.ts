import { appendFileSync, cpSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { folderDisk } from '../../src/store/lowdb/disk.js';
import { LowdbStore } from '../../src/store/lowdb/lowdb-store.js';
import { filesIn, temporaryFolder } from '../support/folders.js';
import { MemoryDisk } from '../support/memory-disk.js';
import { plainTable } from '../support/tables.js';

const people = plainTable('people');
const open = (folder) => new LowdbStore(folderDisk(folder));
const put = (store, key, value) => store.write(async (transaction) => transaction.put(people, key, value));
const get = (store, key) => store.read((snapshot) => snapshot.get(people, key));
const rewrite = (path, change) => writeFileSync(path, change(readFileSync(path, 'utf8')));

/** A store with Ada in a document, and Bo and Cy in the journal. */
async function filled() {
  const folder = join(temporaryFolder(), 'store');
  const store = open(folder);
  await put(store, 'ada', 'Lovelace');
  await store.compact();
  await put(store, 'bo', 'Brook');
  await put(store, 'cy', 'Clay');
  return folder;
}

it('is plain JSON that only its owner may read', async () => {
  const folder = await filled();
  await open(folder).compact();
  expect(JSON.parse(filesIn(folder)[join('people', '0-0.json')])).toMatchObject({ ada: 'Lovelace', bo: 'Brook' });
  if (process.platform === 'win32') return;
  for (const path of ['.', ...readdirSync(folder, { recursive: true })]) {
    const stats = statSync(join(folder, path));
    expect(stats.mode & 0o777).toBe(stats.isFile() ? 0o600 : 0o700);
  }
});

it('is not created by reading', async () => {
  const folder = temporaryFolder();
  await get(open(join(folder, 'store')), 'ada');
  expect(readdirSync(folder)).toEqual([]);
});

it('sees what another user of the folder wrote, across checkpoints', async () => {
  const folder = await filled();
  const [daemon, command] = [open(folder), open(folder)];
  expect(await get(daemon, 'ada')).toBe('Lovelace');
  await put(command, 'ada', 'King');
  expect(await get(daemon, 'ada')).toBe('King');
  await put(command, 'ada', 'Byron');
  await command.close();
  await put(daemon, 'di', 'Dean');
  expect([await get(daemon, 'ada'), await get(command, 'di')]).toEqual(['Byron', 'Dean']);
});

it('looks up single entries without the lock, until another user has written', async () => {
  const folder = await filled();
  const disk = folderDisk(folder);
  const lock = vi.spyOn(disk, 'lock');
  const [daemon, command] = [new LowdbStore(disk), open(folder)];
  const lookUp = () => daemon.getAll([people, 'ada'], [people, 'bo']);
  await lookUp();
  expect([await lookUp(), lock.mock.calls.length]).toEqual([['Lovelace', 'Brook'], 1]);
  await put(command, 'bo', 'Bright');
  expect([await lookUp(), lock.mock.calls.length]).toEqual([['Lovelace', 'Bright'], 2]);
  await put(command, 'ada', 'King');
  await command.close();
  expect([await lookUp(), lock.mock.calls.length]).toEqual([['King', 'Bright'], 3]);
});

it('gives entries of one moment when a checkpoint overtakes a look-up', async () => {
  const folder = await filled();
  const disk = folderDisk(folder);
  const daemon = new LowdbStore(disk);
  await daemon.getAll([people, 'bo']);
  const before = folderDisk(temporaryFolder());
  cpSync(folder, before.locate('.'), { recursive: true });
  const command = open(folder);
  await put(command, 'ada', 'King');
  await put(command, 'bo', 'Bright');
  await command.close();
  // Its first two reads, of the manifest and the journal, find nothing new.
  vi.spyOn(disk, 'read').mockImplementationOnce(before.read).mockImplementationOnce(before.read);
  expect(await daemon.getAll([people, 'ada'], [people, 'bo'])).toEqual(['King', 'Bright']);
});

it('leaves no trace of a deleted value once compacted', async () => {
  const folder = await filled();
  const store = open(folder);
  await store.write(async (transaction) => {
    transaction.delete(people, 'ada');
    transaction.delete(people, 'bo');
  });
  await store.compact();
  expect(JSON.stringify(filesIn(folder))).not.toMatch(/Lovelace|Brook/);
});

it('rewrites one document for one change, however large the table', async () => {
  const disk = new MemoryDisk();
  const store = new LowdbStore(disk);
  await store.write(async (transaction) => {
    for (let n = 0; n < 4000; n++) transaction.put(people, `person-${n}`, 'x'.repeat(1000));
  });
  await store.compact();
  const before = new Map(disk.files);
  await put(store, 'person-7', 'changed');
  await store.compact();
  const documents = [...disk.files].filter(([path]) => path.startsWith('people/'));
  expect(documents.length).toBe(32);
  expect(documents.filter(([path, bytes]) => before.get(path) !== bytes).length).toBe(1);
});

it.each([
  ['long entries that come in two halves', 'x'.repeat(1000), [1500, 1500]],
  ['entries so short that their punctuation counts', 1, [9000]],
])('does not leave the split that is due to %s for the next small change', async (_, value, counts) => {
  const disk = new MemoryDisk();
  const store = new LowdbStore(disk);
  for (const [load, count] of counts.entries()) {
    await store.write(async (transaction) => {
      for (let n = 0; n < count; n++) transaction.put(people, `person-${load}-${n}`, value);
    });
    await store.compact();
  }
  const before = new Map(disk.files);
  await put(store, 'ada', 'Lovelace');
  await store.compact();
  const rewritten = [...disk.files].filter(([path, bytes]) => path.startsWith('people/') && before.get(path) !== bytes);
  expect(rewritten.length).toBe(1);
});

it.each([
  ['a journal entry cut short', '["people","di","De'],
  ['a journal entry with a hole', '["people",\0\0\0\0]\n{"commit":"00"}\n'],
])('drops %s, which was never acknowledged', async (_, tail) => {
  const folder = await filled();
  appendFileSync(join(folder, 'journal-2.jsonl'), tail);
  await put(open(folder), 'eve', 'East');
  const store = open(folder);
  expect([await get(store, 'cy'), await get(store, 'di'), await get(store, 'eve')]).toEqual([
    'Clay',
    undefined,
    'East',
  ]);
});

it.each([
  ['people/0-0.json', 'altered', (path) => rewrite(path, (text) => text.replace('Love', 'Dove')), /damaged/],
  ['people/0-0.json', 'emptied', (path) => writeFileSync(path, ''), /damaged/],
  ['people/0-0.json', 'removed', rmSync, /damaged/],
  ['journal-2.jsonl', 'altered early', (path) => rewrite(path, (text) => text.replace('Brook', 'Crook')), /damaged/],
  ['journal-2.jsonl', 'altered late', (path) => rewrite(path, (text) => text.replace('Clay', 'Play')), /damaged/],
  ['journal-2.jsonl', 'overwritten', (path) => writeFileSync(path, 'nonsense'), /damaged/],
  ['journal-2.jsonl', 'removed', rmSync, /damaged/],
  ['store.json', 'cut', (path) => rewrite(path, (text) => text.slice(0, 20)), /damaged/],
  ['store.json', 'replaced', (path) => writeFileSync(path, 'null'), /damaged/],
  ['store.json', 'removed', rmSync, /damaged/],
  ['store.json', 'newer', (path) => rewrite(path, (text) => text.replace('"format": 2', '"format": 3')), /newer/],
])('refuses a store whose %s was %s, by name, and overwrites nothing', async (file, _, harm, verdict) => {
  const folder = await filled();
  harm(join(folder, file));
  const before = filesIn(folder);
  const store = open(folder);
  const error = await store
    .write(async (transaction) => transaction.put(people, 'ada', `${await transaction.get(people, 'ada')}!`))
    .catch((thrown) => thrown);
  await store.close();
  expect(error.message).toMatch(verdict);
  expect(error.message).toContain(join(folder, file));
  expect(filesIn(folder)).toEqual(before);
});

it('says so when its folder is a file', async () => {
  const path = join(temporaryFolder(), 'store');
  writeFileSync(path, '');
  await expect(put(open(path), 'ada', 1)).rejects.toMatchObject({ code: 'store', message: /Cannot use the store/ });
});
