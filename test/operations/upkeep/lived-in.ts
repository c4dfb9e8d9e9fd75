import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { existsOn, nameOn } from '../../../src/books/records/record.js';
import { RECORDS } from '../../../src/books/tree/tables.js';
import { Tree } from '../../../src/books/tree/tree.js';
import { project } from '../../../src/history/cards/project.js';
import { editContact } from '../../../src/operations/contacts/edit.js';
import { createLogin } from '../../../src/operations/devices/logins.js';
import { openWorkspace } from '../../../src/operations/local/open.js';
import { ACCOUNTS, accountOf, mountsOf } from '../../../src/operations/remotes/accounts.js';
import { deviceCardOf, linkAfterFetch } from '../../../src/sides/devices/cards.js';
import { DEVICES } from '../../../src/sides/devices/device.js';
import { setLink } from '../../../src/sides/links.js';
import { LowdbStore } from '../../../src/store/lowdb/lowdb-store.js';
import { sync } from '../../../src/sync/sync.js';
import { temporaryFolder } from '../../support/folders.js';
import { MemoryDisk } from '../../support/memory-disk.js';
import { MemoryRemote } from '../../support/memory-remote.js';
import { load, vcard } from '../../support/trees.js';

export const PHOTO = `PHOTO;ENCODING=b;TYPE=PNG:${Buffer.from('\x89PNG smile', 'latin1').toString('base64')}`;

// The remotes are in memory, so nothing goes to these addresses.
const CONFIG = `timeZone: UTC
remotes:
  home: { url: "https://home.example/book/", book: shared }
  work: { url: "https://work.example/book/", book: shared }
`;

const HABITS = { home: {}, work: { rewrite: (lines) => lines.filter((line) => !line.startsWith('NICKNAME')) } };

/** A workspace with two mirrors, of which `work` drops nicknames. Its store is on `disk`, or else in its home. */
export async function worldOn(disk?, { home = temporaryFolder(), day = '2025-01-10', cards = undefined } = {}) {
  const world = {
    home,
    disk,
    day,
    workspace: undefined,
    remotes: Object.fromEntries(
      Object.entries(HABITS).map(([name, habits]) => [
        name,
        Object.assign(new MemoryRemote(habits), { cards: new Map(cards?.[name]) }),
      ]),
    ),

    /** As a new process would. */
    async open() {
      const clock = () => new Date(`${world.day}T12:00:00Z`);
      const opened = await openWorkspace({ env: { TEMPODEX_HOME: home }, clock });
      world.workspace = disk ? { ...opened, tree: new Tree(new LowdbStore(disk), opened.tree.settings) } : opened;
      return world.workspace;
    },

    async sync(options = {}) {
      const { tree, config } = world.workspace;
      const mounts = [];
      for (const [name, settings] of config.remotes) {
        const account = accountOf(settings, [{ url: settings.url, name, readOnly: false }], undefined, '2025-01-10');
        if (!(await tree.read(({ data }) => data.get(ACCOUNTS, name))))
          await tree.write({ kind: 'sync' }, async ({ data }) => data.put(ACCOUNTS, name, account));
        mounts.push(...mountsOf(name, settings, account, { open: () => world.remotes[name] }));
      }
      return sync(tree, mounts, options);
    },

    takeWrites: () => Object.values(world.remotes).flatMap((remote) => remote.takeWrites()),
    cards: () => Object.fromEntries(Object.entries(world.remotes).map(([name, { cards }]) => [name, [...cards]])),

    /** What each remote says of each person. */
    onRemotes: () =>
      Object.values(world.remotes).map((remote) =>
        remote.names().map((name) =>
          remote
            .lines(name)
            .filter((line) => !/^(REV|PRODID):/.test(line))
            .sort(),
        ),
      ),

    /** Today's values by name. */
    contacts: () =>
      world.workspace.tree.read(async ({ data, today, context }) => {
        const found = {};
        for await (const [, record] of data.scan(RECORDS)) {
          if (!existsOn(record, today)) continue;
          const name = nameOn(record, today);
          const values = project(record, today, context).map(
            ({ property, blob }) => `${property.name}:${blob ?? property.value}`,
          );
          found[name in found ? `${name} again` : name] = values.sort();
        }
        return found;
      }),

    edit: (who, field, value, more = {}) => editContact(world.workspace, { who, values: [{ field, value }], ...more }),

    /** The device fetches every card. */
    fetchAll: () =>
      world.workspace.tree.write({ kind: 'device' }, async (writer) => {
        const device = await writer.data.get(DEVICES, 'phone');
        for await (const [id, record] of writer.data.scan(RECORDS)) {
          const shown = await deviceCardOf(writer, device, record);
          if (shown.card) setLink(writer, device, id, shown.link, linkAfterFetch(writer, shown, shown.card, '3.0'));
        }
      }),
  };
  await world.open();
  return world;
}

/**
 * Three months of use. `atRest` is called at the end of each, and all but the last are folded into the documents. Lone
 * Larsen is in a book of her own, on no remote.
 */
export async function livedIn(disk = new MemoryDisk(), atRest = async (_world) => {}) {
  const home = temporaryFolder();
  writeFileSync(join(home, 'config.yaml'), CONFIG);
  const world = await worldOn(disk ?? undefined, { home });
  const { home: server, work } = world.remotes;
  const { tree } = world.workspace;
  const endMonth = async (next) => {
    await world.sync();
    if (next) await tree.store.compact();
    await atRest(world);
    world.day = next ?? world.day;
  };

  server.add(
    vcard('Ines Varga', 'TEL:+441134960001', 'EMAIL:ines@old.example', 'NICKNAME:Nes', PHOTO),
    vcard('Omar Lind', 'TEL:+441134960002', 'TITLE:Cook'),
    vcard('Pia Holt', 'TEL:+441134960003'),
    vcard('Gone Soon', 'TEL:+441134960004'),
    vcard('Choir', 'X-ADDRESSBOOKSERVER-KIND:group', 'X-ADDRESSBOOKSERVER-MEMBER:urn:uuid:ines-varga'),
  );
  for (let n = 0; n < 4; n++) server.add(vcard(`Person Number${n}`, `TEL:+44113496010${n}`));
  await load(tree, vcard('Lone Larsen', 'TEL:+441134960005'), { book: 'private' });
  await createLogin(tree, 'phone', { book: 'shared' });
  await world.sync();
  await world.fetchAll();
  await endMonth('2025-02-10');

  server.edit('Ines Varga', /^TEL|^EMAIL/, 'TEL:+441134960011', 'EMAIL:ines@new.example');
  server.edit('Omar Lind', /^TITLE/, 'TITLE:Chef', 'REV:2025-02-09T00:00:00Z');
  work.edit('Omar Lind', /^TITLE/, 'TITLE:Baker', 'REV:2025-02-08T00:00:00Z');
  work.delete('Gone Soon');
  work.add(vcard('Nia Newman', 'TEL:+441134960006'));
  await world.edit('Lone Larsen', 'email', 'lone@x.example');
  await world.edit('Pia Holt', 'org', 'Tidewater', { from: '2030-01-01' });
  await endMonth('2025-03-10');

  await world.edit('Pia Holt', 'phone', '+441134960013', { end: [{ field: 'phone', value: '+441134960003' }] });
  work.edit('Person Number0', /^TEL/, 'TEL:+441134960200');
  await endMonth(undefined);
  world.takeWrites();
  return world;
}

/** An independent copy of a world whose store is in memory, with the same home. */
export function copyOf(world, home = world.home) {
  const disk = Object.assign(new MemoryDisk(), { files: new Map(world.disk.files) });
  return worldOn(disk, { home, day: world.day, cards: world.cards() });
}
