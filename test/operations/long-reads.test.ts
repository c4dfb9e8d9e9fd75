import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { books } from '../../src/operations/books/books.js';
import { check } from '../../src/operations/contacts/check.js';
import { deletedContacts } from '../../src/operations/contacts/delete.js';
import { duplicates } from '../../src/operations/contacts/merge.js';
import { people } from '../../src/operations/contacts/people.js';
import { exportBook } from '../../src/operations/files/export.js';
import { MemoryDisk } from '../support/memory-disk.js';
import { people as cardsOfPeople } from '../support/mirrors.js';
import { load } from '../support/trees.js';
import { worldOn } from './upkeep/lived-in.js';

const exporting = (format) => (workspace) => exportBook(workspace, { format }, { write: () => {} });

async function withContacts() {
  const world = await worldOn(new MemoryDisk());
  await load(world.workspace.tree, cardsOfPeople(20).join(''));
  await world.workspace.tree.store.compact();
  return { disk: world.disk, workspace: await world.open() };
}

describe.each([
  ['check', (workspace) => check(workspace, {})],
  ['duplicates', (workspace) => duplicates(workspace, {})],
  ['a list of everybody', (workspace) => people(workspace, {})],
  ['a list of the deleted', deletedContacts],
  ['a list of books', books],
  ...['vcard3', 'v1', 'google-csv', 'ics'].map((format) => [`an export as ${format}`, exporting(format)]),
])('%s', (_, operation) => {
  it('reads no record while it holds the lock', async () => {
    const { disk, workspace } = await withContacts();
    const [lock, read] = [disk.lock.bind(disk), disk.read.bind(disk)];
    const lockedAtReads = new Set();
    let isLocked = false;
    disk.lock = async (name) => {
      const release = await lock(name);
      isLocked = true;
      return () => {
        isLocked = false;
        release();
      };
    };
    disk.read = (path, ...rest) => {
      if (path.startsWith('records/')) lockedAtReads.add(isLocked);
      return read(path, ...rest);
    };
    await operation(workspace);
    expect([...lockedAtReads]).toEqual([false]);
  });
});

it('lets the rest of its process run during a slow scan', async () => {
  const { workspace } = await withContacts();
  let time = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => time);
  onTestFinished(() => clock.mockRestore());
  const events = [];
  await workspace.tree.snapshot(async (reader) => {
    setImmediate(() => events.push('other work'));
    for await (const { handle } of reader.allRecords()) {
      time += 100;
      events.push(handle);
    }
  });
  expect(events.indexOf('other work')).toBe(1);
});
