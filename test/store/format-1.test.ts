import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { Tree } from '../../src/books/tree/tree.js';
import { startServer } from '../../src/server/server.js';
import { folderDisk } from '../../src/store/lowdb/disk.js';
import { shardOf } from '../../src/store/lowdb/documents/shards.js';
import { LowdbStore } from '../../src/store/lowdb/lowdb-store.js';
import { sync } from '../../src/sync/sync.js';
import { installation } from '../support/cli.js';
import { MemoryRemote, mounted } from '../support/memory-remote.js';
import { otherClient } from '../support/peers.js';
import { etagsOf } from './fixtures.js';

// The fixture was written by the first release, and is never made again. Its journal was left unfolded, as by a kill.
// sides.json holds what its two remotes had then, and its device's login.
const FIXTURE = 'test/fixtures/store-1';
const sides = JSON.parse(readFileSync(join(FIXTURE, 'sides.json'), 'utf8'));

function restored() {
  const app = installation();
  cpSync(join(FIXTURE, 'store'), join(app.home, 'store'), { recursive: true });
  const store = new LowdbStore(folderDisk(join(app.home, 'store')));
  return { app, tree: new Tree(store, { timeZone: 'UTC', clock: () => new Date('2025-01-01T12:00:00Z') }) };
}

it('opens whole: contacts, ranges, photos, books, the deleted, conflicts and the log', async () => {
  const { app } = restored();
  await app.run('check');
  const exported = await app.run('export', '--history');
  for (const line of [
    'EMAIL;X-VALID-UNTIL=20240501:ines@old.example',
    'EMAIL;X-VALID-FROM=20240501:ines@new.example',
    'item1.X-ABLabel:Boat',
    'iVBORyBzbWlsZQ==',
    'X-ADDRESSBOOKSERVER-MEMBER:urn:uuid:ines-varga',
    'X-TEMPODEX-DELETED:20240601',
    'TEL:+44 113 496 0002',
  ])
    expect(exported).toContain(line);
  expect(await app.json('list', 'muller')).toMatchObject([{ handle: 'zoe-muller', books: ['work/clients'] }]);
  expect(await app.run('conflicts')).toContain('Baker');
  expect(await app.run('log', 'ines-varga')).toContain('ines@old.example');
  await app.run('undo', '2');
  expect(await app.json('list', 'omar')).toHaveLength(1);
});

it('still knows what each remote has and drops', async () => {
  const [home, work] = ['home', 'work'].map((name) =>
    Object.assign(new MemoryRemote(), { cards: new Map(Object.entries(sides[name])) }),
  );
  const { tree } = restored();
  await sync(tree, mounted({ home, work }));
  expect([home.writes, work.writes]).toEqual([[], []]);
  work.edit('Ines Varga', /TEL|X-ABLabel/);
  await sync(tree, mounted({ home, work }));
  expect([home.values('Ines Varga', 'TEL'), home.values('Ines Varga', 'BDAY')]).toEqual([[], ['1984-03-09']]);
});

it('still lets its device in, at the href that it chose', async () => {
  const { app, tree } = restored();
  const server = await startServer({ tree: () => tree, listen: '127.0.0.1:0', certificateFolder: app.home });
  onTestFinished(() => server.close());
  const { path, username, password } = sides.phone;
  expect(await otherClient(new URL(path, server.url).href, username, password).get('pia.vcf')).toContain('FN:Pia Holt');
});

it('gives its device the ETags that it had', async () => {
  expect(await etagsOf(restored().tree)).toEqual({
    'ines-varga': '"91abeb923f7c8e5bb0d30708"',
    choir: '"604cd13c22f0075aab0b852d"',
    'pia-holt': '"dbc40b82de40d0bf328dccec"',
  });
});

it('looks for a key in the same document of a large table', () => {
  expect(['ada', 'uid:ines-varga', 'zoë'].map((key) => shardOf(key, 16))).toEqual([49611, 43316, 49422]);
});
