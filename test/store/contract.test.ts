import { describe, expect, it } from 'vitest';
import { folderDisk } from '../../src/store/lowdb/disk.js';
import { LowdbStore } from '../../src/store/lowdb/lowdb-store.js';
import { scratchStore } from '../../src/store/scratch.js';
import { temporaryFolder } from '../support/folders.js';
import { hasPostgres, postgresStores } from '../support/postgres.js';
import { everythingIn, plainTable } from '../support/tables.js';

const people = plainTable('people');
const places = plainTable('places');
const LONG = Array.from({ length: 3000 }, (_, index) => String.fromCodePoint(0x4e00 + index * 5)).join('');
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
  ...(hasPostgres ? [['PostgreSQL', async () => (await postgresStores())()]] : []),
])('the %s store', (_, open) => {
  it('starts empty', async () => {
    const store = await open();
    expect(await store.read((snapshot) => snapshot.get(people, 'ada'))).toBeUndefined();
    expect(await entries(store, people)).toEqual([]);
  });

  it.each([false, true])('keeps any key and value (compacted: %s)', async (compacted) => {
    const store = await open();
    const keys = [
      '',
      '"',
      '#sha1',
      '\\',
      '__proto__',
      'a\nb',
      'a":1,',
      '😀',
      '\ud800',
      'a\0b',
      LONG,
      `${LONG}!`,
    ].sort();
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
    const store = await open();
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
    const store = await open();
    const failing = store.write(async (transaction) => {
      transaction.put(people, 'ada', 1);
      throw new Error('changed my mind');
    });
    await expect(failing).rejects.toThrow('changed my mind');
    expect(await entries(store, people)).toEqual([]);
  });

  it('never skips an entry that holds the text sought', async () => {
    const store = await open();
    await store.write(async (transaction) => transaction.put(people, 'a', 'say "zoë"'));
    await store.compact();
    await store.write(async (transaction) => transaction.put(people, 'b', ['"zoë" too']));
    expect((await entries(store, people, '"zoë"')).map(([key]) => key)).toEqual(['a', 'b']);
  });

  it('gets many keys in their order, and entries of several tables at once', async () => {
    const store = await open();
    await store.write(async (transaction) => {
      for (const key of ['ada', 'bo', 'cy', LONG]) transaction.put(people, key, key.length);
      transaction.put(places, 'ada', 0);
    });
    await store.compact();
    expect(await store.getAll([places, 'ada'], [people, 'nobody'], [people, LONG])).toEqual([0, undefined, 3000]);
    await store.write(async (transaction) => {
      transaction.delete(people, 'bo');
      transaction.put(people, 'di', 9);
      const found = await transaction.getMany(people, ['di', 'cy', 'bo', 'nobody', LONG, 'ada', 'cy']);
      expect(found).toEqual([9, 2, undefined, undefined, 3000, 3, 2]);
    });
  });

  it.each([
    ['a%', ['a%', 'a%b', 'a%new']],
    ['a"', ['a"😀']],
    [`${LONG}!`, [`${LONG}!`]],
  ])('scans the keys with a prefix (%#)', async (prefix, expected) => {
    const store = await open();
    await store.write(async (transaction) => {
      for (const key of ['a', 'a%', 'a%b', 'a%old', 'A%', 'ab', 'a"😀', LONG, `${LONG}!`])
        transaction.put(people, key, 1);
    });
    const keys = [];
    await store.write(async (transaction) => {
      transaction.delete(people, 'a%old');
      transaction.put(people, 'a%new', 1);
      for await (const [key] of transaction.scanPrefix(people, prefix)) keys.push(key);
    });
    expect(keys.sort()).toEqual(expected);
  });

  it('scans a large table whole', async () => {
    const store = await open();
    const keys = Array.from({ length: 3000 }, (_, index) => String(index));
    await store.write(async (transaction) => {
      for (const key of keys) transaction.put(people, key, key);
    });
    expect((await entries(store, people)).map(([key]) => key)).toEqual(keys.sort());
  });

  it('runs writes one at a time', async () => {
    const store = await open();
    const increment = () =>
      store.write(async (transaction) => transaction.put(people, 'n', ((await transaction.get(people, 'n')) ?? 0) + 1));
    await Promise.all(Array.from({ length: 20 }, increment));
    expect(await entries(store, people)).toEqual([['n', 20]]);
  });

  it('keeps and deletes blobs', async () => {
    const store = await open();
    await store.write((transaction) => transaction.putBlob('ab12.png', Buffer.from([1, 2])));
    expect([...(await store.read((snapshot) => snapshot.getBlob('ab12.png')))]).toEqual([1, 2]);
    await store.write(async (transaction) => transaction.deleteBlob('ab12.png'));
    expect(await store.read((snapshot) => snapshot.getBlob('ab12.png'))).toBeUndefined();
  });

  it('lets exclusive work of one name take turns', async () => {
    const store = await open();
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

/** Gives a function that opens one store, each time as another process would. */
function lowdbStores() {
  const folder = temporaryFolder();
  return () => new LowdbStore(folderDisk(folder));
}

describe.each([['lowdb', lowdbStores], ...(hasPostgres ? [['PostgreSQL', postgresStores]] : [])])(
  'a store that is kept in %s',
  (kind, stores) => {
    const put = (store, key, value) => store.write(async (transaction) => transaction.put(people, key, value));

    it('shows a snapshot one moment, and lets others write meanwhile', async () => {
      const open = await stores();
      const [store, other] = [await open(), await open()];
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

    it('lets two processes write in turn, each seeing what the other wrote', async () => {
      const open = await stores();
      const both = [await open(), await open()];
      const increment = (store) =>
        store.write(async (data) => data.put(people, 'n', ((await data.get(people, 'n')) ?? 0) + 1));
      await Promise.all(Array.from({ length: 40 }, (_, index) => increment(both[index % 2])));
      for (const store of both) expect(await store.read(everythingIn)).toEqual({ 'people/n': 40 });
    });

    it('is replaced whole, and keeps what it replaces until that is discarded', async () => {
      const store = await (await stores())();
      await put(store, 'ada', 1);
      const place = await store.replace(async (fresh, old) => {
        await put(fresh, 'bo', await old.read((snapshot) => snapshot.get(people, 'ada')));
        return 'keep';
      });
      expect(await store.read(everythingIn)).toEqual({ 'people/bo': 1 });
      if (kind === 'lowdb')
        expect(await new LowdbStore(folderDisk(place)).read(everythingIn)).toEqual({ 'people/ada': 1 });
      expect(await store.replace(async () => 'discard')).toBeUndefined();
      expect(await store.read(everythingIn)).toEqual({});
      expect(await store.discardReplaced()).toEqual([place]);
      expect(await store.discardReplaced()).toEqual([]);
    });

    it('stays as it is if its replacement fails', async () => {
      const store = await (await stores())();
      await put(store, 'ada', 1);
      const failing = store.replace(async (fresh) => {
        await put(fresh, 'bo', 2);
        throw new Error('changed my mind');
      });
      await expect(failing).rejects.toThrow('changed my mind');
      expect(await store.read(everythingIn)).toEqual({ 'people/ada': 1 });
    });

    it('keeps nothing of a temporary store', async () => {
      const store = await (await stores())();
      await store.temporary((empty) => put(empty, 'ada', 1));
      expect(await store.temporary((empty) => empty.read(everythingIn))).toEqual({});
      expect(await store.read(everythingIn)).toEqual({});
    });
  },
);

it('a scratch store reads through to its base and leaves it alone', async () => {
  const base = onDisk();
  await base.write(async (transaction) => transaction.put(people, 'ada', 1));
  const scratch = scratchStore(base);
  await scratch.write(async (transaction) => transaction.put(people, 'bo', 2));
  expect([(await entries(scratch, people)).length, await entries(base, people)]).toEqual([2, [['ada', 1]]]);
});
