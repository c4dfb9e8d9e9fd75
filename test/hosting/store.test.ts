import { describe, expect, it } from 'vitest';
import { failureOf } from '../support/connections.js';
import { hasPostgres, newDatabase, openHost } from '../support/postgres.js';
import { runSql } from '../support/postgres-server.js';
import { everythingIn, plainTable } from '../support/tables.js';
import { vcard } from '../support/trees.js';
import { hosted, importing, namesIn } from './stage.js';

const people = plainTable('people');
const put = (store, key, value) => store.write(async (data) => data.put(people, key, value));
const storeOf = async (env, name = 'default') => (await (await openHost(env)).get(name)).store;

/** Starts work that stays open until `end` is called. */
async function heldOpen(begin) {
  let [end, ended] = [undefined, undefined];
  await new Promise((hasBegun) => {
    ended = begin(
      () =>
        new Promise((resolve) => {
          end = resolve;
          hasBegun();
        }),
    );
  });
  return () => {
    end();
    return ended;
  };
}

describe.runIf(hasPostgres)('the schema', () => {
  it('is made once when several start at once', async () => {
    const env = await newDatabase();
    await Promise.all(Array.from({ length: 6 }, () => openHost(env)));
    expect(await runSql(env.TEMPODEX_DATABASE_URL, 'select name from tempodex.workspaces')).toEqual([
      { name: 'default' },
    ]);
  });

  it('is refused if it is newer', async () => {
    const { env, sql } = await hosted();
    await sql('insert into tempodex.migrations values (99)');
    expect((await failureOf(openHost(env))).message).toMatch(/schema 99, from a newer tempodex/);
  });

  it('is not made in a database that cannot hold every name', async () => {
    const env = await newDatabase("encoding 'LATIN1' template template0");
    expect((await failureOf(openHost(env))).message).toMatch(/is in LATIN1/);
  });

  it.each([
    [(url) => url.replace(/\w+$/, 'absent'), /database "absent" does not exist/],
    [(url) => url.replace('postgres:', 'mysql:'), /is not a URL of PostgreSQL/],
    [(url) => url.replace('hunter2', 'hunter2/#x'), /is not a URL of PostgreSQL/],
  ])('words a wrong URL without its password (%#)', async (spoil, expected) => {
    const url = (await newDatabase()).TEMPODEX_DATABASE_URL.replace('u@', 'u:hunter2@');
    const error = await failureOf(openHost({ TEMPODEX_DATABASE_URL: spoil(url) }));
    expect(error.message).toMatch(expected);
    expect(error.message).not.toContain('hunter2');
  });
});

describe.runIf(hasPostgres)('a write', () => {
  it('holds up no reader and no other workspace, however many wait behind it', async () => {
    const { host } = await hosted('north', 'south');
    const [{ store: north }, { store: south }] = [await host.get('north'), await host.get('south')];
    await put(north, 'ada', 1);
    const end = await heldOpen((wait) =>
      north.write(async (data) => {
        data.put(people, 'ada', 2);
        await wait();
      }),
    );
    const behind = Array.from({ length: 30 }, (_, index) => put(north, 'ada', 3 + index));
    await put(south, 'ada', 'south');
    expect(await north.read(everythingIn)).toEqual({ 'people/ada': 1 });
    await Promise.all([end(), ...behind]);
    expect(await north.read(everythingIn)).toEqual({ 'people/ada': 32 });
  });

  it("does not reach, through this process's memory, a snapshot that began before it", async () => {
    const store = await storeOf(await newDatabase());
    await put(store, 'ada', 1);
    await store.read(async (before) => {
      await put(store, 'ada', 2);
      await put(store, 'bo', 3);
      expect(await before.getMany(people, ['ada', 'bo'])).toEqual([1, undefined]);
    });
    expect(await store.read((data) => data.getMany(people, ['ada', 'bo']))).toEqual([2, 3]);
  });

  it('fails whole when its connection breaks, and is not run again', async () => {
    const { env, sql } = await hosted();
    const store = await storeOf(env);
    let runs = 0;
    const failing = store.write(async (data) => {
      runs++;
      await data.putBlob('ab12.png', Buffer.from('smile'));
      data.put(people, 'ada', 1);
      await sql(`select pg_terminate_backend(pid, 5000) from pg_stat_activity where state = 'idle in transaction'`);
    });
    expect((await failureOf(failing)).code).toBe('store');
    expect(runs).toBe(1);
    expect(await store.read(everythingIn)).toEqual({});
    expect(await store.read((data) => data.getBlob('ab12.png'))).toBeUndefined();
  });

  it('is refused once the lock that it is made under has been lost', async () => {
    const { env, sql } = await hosted();
    const [{ store: first, secrets, settings }, second] = [
      await (await openHost(env)).get('default'),
      await storeOf(env),
    ];
    await first.exclusive('sync', async () => {
      expect(await second.ifFree('sync', async () => {})).toBeUndefined();
      await sql(
        `select pg_terminate_backend(pid, 5000) from (select distinct pid from pg_locks where locktype = 'advisory') as holders`,
      );
      await second.exclusive('sync', () => put(second, 'ada', 'new holder'));
      const writes = [
        () => put(first, 'ada', 'old holder'),
        () => secrets.save('home', 'oauth', 'stale'),
        () => settings.setRemote('home', undefined),
      ];
      for (const write of writes) expect((await failureOf(write)).message).toMatch(/lost its lock/);
    });
    await first.exclusive('sync', () => put(first, 'bo', 'next time'));
    expect(await first.read(everythingIn)).toEqual({ 'people/ada': 'new holder', 'people/bo': 'next time' });
  });
});

it.runIf(hasPostgres)('an entry that was spoilt by hand is found, and repaired', async () => {
  const { north, sql } = await hosted('north');
  await north('import', importing(vcard('Ines Duarte'), vcard('Omar Lind')));
  await sql(`update tempodex.entries set value = '[oops' where table_name = 'index'`);
  expect((await failureOf(north('check'))).message).toMatch(/damaged: an entry of its table index/);
  expect((await north('repair')).setAside).toMatch(/^space \d+/);
  expect(await namesIn(north)).toEqual(['Ines Duarte', 'Omar Lind']);
  expect((await north('person', { who: 'ines-duarte' })).name).toBe('Ines Duarte');
});
