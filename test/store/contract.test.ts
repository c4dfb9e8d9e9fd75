import { describe, expect, it } from 'vitest';
import { folderDisk } from '../../src/store/lowdb/disk.js';
import { LowdbStore } from '../../src/store/lowdb/lowdb-store.js';
import { scratchStore } from '../../src/store/scratch.js';
import { temporaryFolder } from '../support/folders.js';
import { everythingIn, plainTable } from '../support/tables.js';

const people = plainTable('people');
const places = plainTable('places');
const onDisk = () => new LowdbStore(folderDisk(temporaryFolder()));

async function entries(store, table, containing?) {
  return store.read(async (snapshot) => {
    const found = [];
    for await (const entry of snapshot.scan(table, containing)) found.push(entry);
    return found.sort(([a], [b]) => (a < b ? -1 : 1));
  });
}

describe.each([
  ['lowdb', onDisk],
  ['scratch', () => scratchStore(onDisk())],
])('the %s store', (_, open) => {
  it('starts empty', async () => {
    const store = open();
    expect(await store.read((snapshot) => snapshot.get(people, 'ada'))).toBeUndefined();
    expect(await entries(store, people)).toEqual([]);
  });

  it.each([false, true])('keeps any key and value (compacted: %s)', async (compacted) => {
    const store = open();
    const keys = ['', '"', '#sha1', '\\', '__proto__', 'a\nb', 'a":1,', '😀', '\ud800'].sort();
    await store.write(async (transaction) => {
      for (const key of keys) transaction.put(people, key, { key });
    });
    if (compacted) await store.compact();
    expect(await entries(store, people)).toEqual(keys.map((key) => [key, { key }]));
    for (const key of [...keys, ...keys, ...keys]) {
      expect(await store.read((snapshot) => snapshot.get(people, key))).toEqual({ key });
    }
  });

  it('shows a transaction its own puts, deletes and clears', async () => {
    const store = open();
    await store.write(async (transaction) => {
      transaction.put(people, 'ada', 1);
      transaction.put(places, 'leeds', 2);
    });
    await store.compact();
    await store.write(async (transaction) => {
      transaction.delete(people, 'ada');
      transaction.clear(places);
      transaction.put(places, 'york', 3);
      expect(await transaction.get(people, 'ada')).toBeUndefined();
      expect(await transaction.get(places, 'leeds')).toBeUndefined();
      expect(await transaction.get(places, 'york')).toBe(3);
    });
    await store.compact();
    expect([await entries(store, people), await entries(store, places)]).toEqual([[], [['york', 3]]]);
  });

  it('keeps nothing of a transaction that throws', async () => {
    const store = open();
    const failing = store.write(async (transaction) => {
      transaction.put(people, 'ada', 1);
      throw new Error('changed my mind');
    });
    await expect(failing).rejects.toThrow('changed my mind');
    expect(await entries(store, people)).toEqual([]);
  });

  it('never skips an entry that holds the text sought', async () => {
    const store = open();
    await store.write(async (transaction) => transaction.put(people, 'a', 'say "zoë"'));
    await store.compact();
    await store.write(async (transaction) => transaction.put(people, 'b', ['"zoë" too']));
    expect((await entries(store, people, '"zoë"')).map(([key]) => key)).toEqual(['a', 'b']);
  });

  it('runs writes one at a time', async () => {
    const store = open();
    const increment = () =>
      store.write(async (transaction) => transaction.put(people, 'n', ((await transaction.get(people, 'n')) ?? 0) + 1));
    await Promise.all(Array.from({ length: 20 }, increment));
    expect(await entries(store, people)).toEqual([['n', 20]]);
  });

  it('keeps and deletes blobs', async () => {
    const store = open();
    await store.write((transaction) => transaction.putBlob('ab12.png', Buffer.from([1, 2])));
    expect([...(await store.read((snapshot) => snapshot.getBlob('ab12.png')))]).toEqual([1, 2]);
    await store.write(async (transaction) => transaction.deleteBlob('ab12.png'));
    expect(await store.read((snapshot) => snapshot.getBlob('ab12.png'))).toBeUndefined();
  });

  it('lets exclusive work of one name take turns', async () => {
    const store = open();
    const steps = [];
    const work = () =>
      store.exclusive('sync', async () => {
        steps.push('in');
        await store.write(async (transaction) => transaction.put(people, 'ada', 1));
        steps.push('out');
      });
    await Promise.all([work(), work()]);
    expect(steps).toEqual(['in', 'out', 'in', 'out']);
  });
});

describe('a store that is kept', () => {
  const put = (store, key, value) => store.write(async (transaction) => transaction.put(people, key, value));

  it('shows a snapshot one moment, and lets others write meanwhile', async () => {
    const folder = temporaryFolder();
    const [store, other] = [1, 2].map(() => new LowdbStore(folderDisk(folder)));
    await put(store, 'ada', 1);
    await store.write((transaction) => transaction.putBlob('ab12.png', Buffer.from('smile')));
    await store.compact();
    let compaction;
    await store.snapshot(async (snapshot) => {
      await put(store, 'ada', 2);
      await put(other, 'bo', 3);
      await other.write(async (transaction) => transaction.deleteBlob('ab12.png'));
      await other.close();
      compaction = other.compact();
      await put(other, 'cy', 4);
      expect(await everythingIn(snapshot)).toEqual({ 'people/ada': 1 });
      expect(String(await snapshot.getBlob('ab12.png'))).toBe('smile');
    });
    await compaction;
    expect(await store.read(everythingIn)).toEqual({ 'people/ada': 2, 'people/bo': 3, 'people/cy': 4 });
    expect(await store.read((snapshot) => snapshot.getBlob('ab12.png'))).toBeUndefined();
  });

  it('is replaced whole, and keeps what it replaces until that is discarded', async () => {
    const store = onDisk();
    await put(store, 'ada', 1);
    const place = await store.replace(async (fresh, old) => {
      await put(fresh, 'bo', await old.read((snapshot) => snapshot.get(people, 'ada')));
      return 'keep';
    });
    expect(await store.read(everythingIn)).toEqual({ 'people/bo': 1 });
    expect(await new LowdbStore(folderDisk(place)).read(everythingIn)).toEqual({ 'people/ada': 1 });
    expect(await store.replace(async () => 'discard')).toBeUndefined();
    expect(await store.read(everythingIn)).toEqual({});
    expect(await store.discardReplaced()).toEqual([place]);
    expect(await store.discardReplaced()).toEqual([]);
  });

  it('stays as it is if its replacement fails', async () => {
    const store = onDisk();
    await put(store, 'ada', 1);
    const failing = store.replace(async (fresh) => {
      await put(fresh, 'bo', 2);
      throw new Error('changed my mind');
    });
    await expect(failing).rejects.toThrow('changed my mind');
    expect(await store.read(everythingIn)).toEqual({ 'people/ada': 1 });
  });

  it('keeps nothing of a temporary store', async () => {
    const store = onDisk();
    await store.temporary((empty) => put(empty, 'ada', 1));
    expect(await store.temporary((empty) => empty.read(everythingIn))).toEqual({});
    expect(await store.read(everythingIn)).toEqual({});
  });
});

it('a scratch store reads through to its base and leaves it alone', async () => {
  const base = onDisk();
  await base.write(async (transaction) => transaction.put(people, 'ada', 1));
  const scratch = scratchStore(base);
  await scratch.write(async (transaction) => transaction.put(people, 'bo', 2));
  expect([(await entries(scratch, people)).length, await entries(base, people)]).toEqual([2, [['ada', 1]]]);
});
