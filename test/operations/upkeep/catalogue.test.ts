import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { findWho } from '../../../src/books/search/search.js';
import { verifyTree } from '../../../src/books/tree/verify.js';
import { eraseEverywhere } from '../../../src/operations/forget/erase.js';
import { createBackup } from '../../../src/operations/upkeep/backup/create.js';
import { restoreBackup } from '../../../src/operations/upkeep/backup/restore.js';
import { CATALOGUE, tableKindOf } from '../../../src/operations/upkeep/catalogue.js';
import { repair } from '../../../src/operations/upkeep/repair/repair.js';
import { filesIn, temporaryFolder } from '../../support/folders.js';
import { MemoryDisk } from '../../support/memory-disk.js';
import { everythingIn } from '../../support/tables.js';
import { TRACE_OF_INES, withEveryTable } from './every-table.js';
import { worldOn } from './lived-in.js';

const KINDS = Object.keys(CATALOGUE).sort();

const entriesOf = ({ workspace }) => workspace.tree.store.read(everythingIn);
const kindAt = (path) => tableKindOf(path.split('/')[0]);
const kindsAmong = (paths) => [...new Set(paths.map(kindAt))].sort();
const only = (entries, isWanted) =>
  Object.fromEntries(Object.entries(entries).filter(([path]) => isWanted(kindAt(path))));

it('has a row for each table that the source defines, and no two tables share one', () => {
  const source = Object.values(filesIn('src')).join('\n');
  const defined = Array.from(source.matchAll(/= define(?:Side)?Table\b[^(]*\(\s*'([^']+)'/g), ([, kind]) => kind);
  expect(defined.sort()).toEqual(KINDS);
});

it('names only tables that docs/internals/store.md describes', () => {
  const page = readFileSync('docs/internals/store.md', 'utf8');
  expect(KINDS.filter((kind) => !page.includes(`\`${kind}\``) && !page.includes(`\`${kind}-ID\``))).toEqual([]);
});

it('names only tables that every-table.ts fills, so that the tests below reach them all', async () => {
  expect(kindsAmong(Object.keys(await entriesOf(await withEveryTable())))).toEqual(KINDS);
});

it('has every table come back from a backup', async () => {
  const [world, again] = [await withEveryTable(), await worldOn(new MemoryDisk())];
  const { file } = await createBackup(world.workspace, { file: join(temporaryFolder(), 'contacts.backup') });
  await restoreBackup(again.workspace, { file });
  const isCopied = (kind) => kind !== 'restores';
  expect(only(await entriesOf(again), isCopied)).toEqual(only(await entriesOf(world), isCopied));
});

it('has a repair keep every table that it does not rebuild', async () => {
  const world = await withEveryTable();
  await world.workspace.tree.store.compact();
  const before = await entriesOf(world);
  world.disk.files.delete('index/0-0.json');
  await repair(await world.open());
  const after = await entriesOf(world);

  const isKept = (kind) => CATALOGUE[kind].repair !== 'rebuilt';
  expect(Object.keys(only(after, isKept)).sort()).toEqual(Object.keys(only(before, isKept)).sort());
  // These three hold positions in the feed, which is made anew.
  const isUnchanged = (kind) => isKept(kind) && !['head', 'runs', 'mounts'].includes(kind);
  expect(only(after, isUnchanged)).toEqual(only(before, isUnchanged));
});

it('has a repair mend the loss of any one table, and the next sync write nothing', async () => {
  const world = await withEveryTable();
  await world.workspace.tree.store.compact();
  await createBackup(world.workspace, { file: join(temporaryFolder(), 'contacts.backup') });
  const contacts = await world.contacts();
  for (const kind of KINDS) {
    const files = new Map([...world.disk.files].filter(([path]) => kindAt(path) !== kind));
    const disk = Object.assign(new MemoryDisk(), { files });
    const copy = await worldOn(disk, { home: world.home, day: world.day, cards: world.cards() });
    expect((await repair(copy.workspace)).damage, kind).not.toEqual([]);
    await verifyTree(copy.workspace.tree);
    await copy.sync();
    expect.soft(copy.takeWrites(), kind).toEqual([]);
    expect.soft(await copy.contacts(), kind).toEqual(contacts);
  }
});

it('has forget erase a person from every table that holds any words of theirs', async () => {
  const world = await withEveryTable();
  const tablesWithTraces = async () => {
    const traces = Object.entries(await entriesOf(world)).filter((entry) => TRACE_OF_INES.test(JSON.stringify(entry)));
    return kindsAmong(traces.map(([path]) => path));
  };
  // Without a trace to begin with, a table's eraser would pass this test untried.
  const untried = ['book-records', 'mounts', 'runs', 'shared-uids'];
  const erased = KINDS.filter((kind) => CATALOGUE[kind].erase !== 'no text' && !untried.includes(kind));
  expect(await tablesWithTraces()).toEqual(expect.arrayContaining(erased));

  await eraseEverywhere(world.workspace.tree, async (writer) => [await findWho(writer, 'Ines Varga')]);
  expect(await tablesWithTraces()).toEqual([]);
  expect([...world.disk.files.values()].join()).not.toMatch(TRACE_OF_INES);
});
