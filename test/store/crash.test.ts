import { expect, it } from 'vitest';
import { privateDisk } from '../../src/store/lowdb/disk.js';
import { LowdbStore } from '../../src/store/lowdb/lowdb-store.js';
import { Crash, MemoryDisk } from '../support/memory-disk.js';
import { plainTable } from '../support/tables.js';

const tables = [plainTable('people'), plainTable('places')];
const [people, places] = tables;
const large = (text) => text.repeat(40_000);

// Between them these create the store, split a table twice, empty one, and checkpoint after every other write.
const steps = [
  async (transaction) => {
    await transaction.putBlob('photo.png', Buffer.from('smile'));
    transaction.put(people, 'ada', 'photo.png');
    transaction.put(places, 'leeds', 1);
  },
  async (transaction) => {
    for (const key of 'abcd') transaction.put(people, key, large(key));
  },
  async (transaction) => {
    transaction.clear(places);
    transaction.put(places, 'york', 2);
    transaction.delete(people, 'a');
  },
  async (transaction) => {
    for (const key of 'efghijkl') transaction.put(people, key, large(key));
    transaction.put(people, 'b', 'short');
  },
  async (transaction) => transaction.clear(places),
];

function contents(disk) {
  return new LowdbStore(disk).read(async (snapshot) => {
    const found = {};
    for (const table of tables) {
      for await (const [key, value] of snapshot.scan(table)) found[`${table.name}/${key}`] = String(value).slice(0, 9);
    }
    if (found['people/ada']) found.photo = String(await snapshot.getBlob('photo.png'));
    return found;
  });
}

async function play(disk, from, acknowledge) {
  const store = new LowdbStore(disk);
  for (let index = from; index < steps.length; index++) {
    await store.write(steps[index]);
    await acknowledge();
    if (index % 2 === 1) await store.compact();
  }
  await store.close();
}

it.each([
  ['a kill', 0.5, () => true],
  ['a kill just before the last byte', 0.999999, () => true],
  ['a power cut', 0, () => false],
  ['a power cut that keeps only the manifest', 1, (path) => path === 'store.json'],
  ['a power cut that loses only the manifest', 0.5, (path) => path !== 'store.json'],
])('after %s at any write the store opens whole and carries on', async (_, tornAt, survives) => {
  const clean = new MemoryDisk();
  const states = [{}];
  await play(clean, 0, async () => states.push(await contents(clean)));
  expect(clean.writes).toBeGreaterThan(30);

  for (let write = 1; write <= clean.writes; write++) {
    const disk = new MemoryDisk();
    let acknowledged = 0;
    disk.crashAt(write, tornAt);
    await expect(play(disk, 0, () => acknowledged++)).rejects.toThrow(Crash);
    disk.restart(survives);
    expect(states.slice(acknowledged, acknowledged + 2)).toContainEqual(await contents(disk));
    await play(disk, acknowledged, () => {});
    expect(await contents(disk)).toEqual(states.at(-1));
  }
});

it.each([
  ['a kill', () => true],
  ['a power cut', () => false],
])(
  'after %s at any write of a replacement the store is the old or the new, and the old is kept',
  async (_, survives) => {
    async function livedIn() {
      const disk = new MemoryDisk();
      await new LowdbStore(disk).write(steps[0]);
      await new LowdbStore(disk).compact();
      await new LowdbStore(disk).write(steps[2]);
      return Object.assign(disk, { writes: 0 });
    }
    const replace = (disk) =>
      new LowdbStore(disk).replace(async (fresh) => {
        await fresh.write(async (transaction) => transaction.put(people, 'bo', 'new'));
        return 'keep';
      });
    const clean = await livedIn();
    const before = await contents(clean);
    await replace(clean);
    const outcomes = new Set();
    for (let write = 1; write <= clean.writes; write++) {
      const disk = await livedIn();
      disk.crashAt(write);
      await expect(replace(disk)).rejects.toThrow(Crash);
      disk.restart(survives);
      const isReplaced = 'people/bo' in (await contents(disk));
      outcomes.add(isReplaced);
      if (!isReplaced) {
        expect(await contents(disk)).toEqual(before);
        await replace(disk);
      }
      expect(await contents(disk)).toEqual({ 'people/bo': 'new' });
      expect(await contents(privateDisk(disk, 'set-aside/1'))).toEqual(before);
    }
    expect([...outcomes]).toEqual([false, true]);
  },
);
