import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { isInScope } from '../../src/books/records/record.js';
import { findDuplicates } from '../../src/books/search/duplicates.js';
import { moveBook, removeBook, setBooks } from '../../src/books/tree/arrange.js';
import { idsIn, recordsInScope, recordsOfBook } from '../../src/books/tree/book-records.js';
import { hasBook } from '../../src/books/tree/existing.js';
import { HEAD, HEAD_KEY, RECORDS } from '../../src/books/tree/tables.js';
import { sync } from '../../src/sync/sync.js';
import { served } from '../server/stage.js';
import { MemoryRemote, mounted } from '../support/memory-remote.js';
import { people } from '../support/mirrors.js';
import { load, memoryTree, recordOf, vcard } from '../support/trees.js';

const OWN = ['Ada Quill', 'Bo Marsh', 'Cy Tern'];
const CROWD = 250;

/** Three contacts in `shared`, and many in another book. */
async function crowded() {
  const world = memoryTree();
  await load(world.tree, OWN.map((name) => vcard(name)).join(''));
  await load(world.tree, people(CROWD).join(''), { book: 'crowd' });
  return world;
}

/** Adds as many contacts again to the other book, so that each side has a long feed to catch up with. */
const addCrowd = (tree) =>
  load(
    tree,
    people(CROWD)
      .join('')
      .replace(/number/gi, 'Other'),
    { book: 'crowd/more' },
  );

async function assign(tree, who, books) {
  const record = await recordOf(tree, who);
  await tree.write({ kind: 'edit' }, (writer) => setBooks(writer, record, books));
}

/** How many different records `work` opens. */
async function recordsOpenedBy(work) {
  const decode = vi.spyOn(RECORDS.codec, 'decode');
  await work();
  const ids = new Set(decode.mock.calls.map(([{ id }]) => id));
  decode.mockRestore();
  return ids.size;
}

async function handlesOf(records) {
  const handles = [];
  for await (const { handle } of records) handles.push(handle);
  return handles.sort();
}

describe('a small book beside a large one', () => {
  it('is sent to a new remote with no other record opened', async () => {
    const [{ tree }, remote] = [await crowded(), new MemoryRemote()];
    expect(await recordsOpenedBy(() => sync(tree, mounted({ remote })))).toBe(OWN.length);
    expect(remote.names()).toEqual(OWN);
  });

  it('is searched for duplicates with no other record opened', async () => {
    const { tree } = await crowded();
    const search = () => tree.read((reader) => findDuplicates(reader, { book: 'shared' }));
    expect(await recordsOpenedBy(search)).toBe(OWN.length);
  });

  it('is listed for a new device with one other record opened, and for the next listing none', async () => {
    const phone = await (await served([], {}, await crowded())).device('phone');
    expect(await recordsOpenedBy(phone.list)).toBe(OWN.length + 1);
    expect(await recordsOpenedBy(phone.list)).toBe(0);
    expect(await phone.names()).toEqual(OWN);
  });

  it('tells a remote who came and went during a large import elsewhere', async () => {
    const [{ tree }, remote] = [await crowded(), new MemoryRemote()];
    await sync(tree, mounted({ remote }));
    await assign(tree, 'Ada Quill', ['crowd']);
    await assign(tree, 'Person Number7', ['crowd', 'shared/near']);
    await addCrowd(tree);
    expect(await recordsOpenedBy(() => sync(tree, mounted({ remote })))).toBe(2);
    expect(remote.names()).toEqual(['Bo Marsh', 'Cy Tern', 'Person Number7']);
  });

  it.each([false, true])('tells a device the same (read-only: %s)', async (readOnly) => {
    const stage = await served([], {}, await crowded());
    const phone = await stage.device('phone', { readOnly });
    const [{ token }, ada] = [await phone.changes(), await phone.card('Ada Quill')];
    await assign(stage.tree, 'Ada Quill', ['crowd']);
    await assign(stage.tree, 'Person Number7', ['shared']);
    await addCrowd(stage.tree);
    const { rows } = await phone.changes(token);
    expect(Object.fromEntries(rows.map(({ href, status }) => [href, status ?? 'changed']))).toEqual({
      [ada.href]: 404,
      [(await phone.card('Person Number7')).href]: 'changed',
    });
  });
});

it('reads a book of a store that has no such tables, and makes them at its next write', async () => {
  const { tree } = await crowded();
  const head = await tree.read(async (reader) => reader.head);
  await tree.store.write(async (data) => {
    data.put(HEAD, HEAD_KEY, { ...head, indexVersion: 3 });
    for (const book of head.books) data.clear(recordsOfBook(book));
  });
  const shared = () => tree.read((reader) => handlesOf(recordsInScope(reader, { book: 'shared' })));
  expect(await shared()).toEqual(['ada-quill', 'bo-marsh', 'cy-tern']);

  await tree.write({ kind: 'edit' }, async () => {});
  expect(await shared()).toEqual(['ada-quill', 'bo-marsh', 'cy-tern']);
  expect(await recordsOpenedBy(shared)).toBe(OWN.length);
});

it('names just the records of each book, however contacts and books are moved', async () => {
  const BOOKS = ['shared', 'shared/near', 'work', 'work/old', 'far'];
  const book = fc.constantFrom(...BOOKS);
  const step = fc.oneof(
    fc.record({ who: fc.constantFrom(...OWN), books: fc.subarray(['', ...BOOKS], { minLength: 1 }) }),
    fc.record({ from: book, to: book }),
    fc.record({ removed: book }),
  );
  async function take(tree, { who, books, from, to, removed }) {
    if (who) return assign(tree, who, books);
    await tree.write({ kind: 'edit' }, async (writer) => {
      if (!hasBook(writer, from ?? removed)) return;
      if (removed) await removeBook(writer, removed);
      else if (!hasBook(writer, to) && !to.startsWith(from)) await moveBook(writer, { from, to });
    });
  }
  const property = fc.asyncProperty(fc.array(step, { maxLength: 8 }), async (steps) => {
    const { tree } = memoryTree();
    await load(tree, OWN.map((name) => vcard(name)).join(''));
    for (const one of steps) await take(tree, one);
    const records = await Promise.all(OWN.map((name) => recordOf(tree, name)));
    for (const scope of BOOKS.flatMap((path) => [{ book: path }, { book: path, isolated: true }])) {
      const right = records.filter((record) => isInScope(record, scope)).map(({ id }) => id);
      expect(await tree.read((reader) => idsIn(reader, scope))).toEqual(new Set(right));
    }
  });
  await fc.assert(property, { seed: 1224, numRuns: 60 });
});
