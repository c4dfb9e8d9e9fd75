import { describe, expect, it } from 'vitest';
import { amendRecord, changeRecord } from '../../src/books/records/change.js';
import { sync } from '../../src/sync/sync.js';
import { MemoryRemote, mounted } from '../support/memory-remote.js';
import { heldActions, people } from '../support/mirrors.js';
import { memoryTree, recordOf, spansOf, vcard } from '../support/trees.js';

const INES = 'Ines Varga';

/** An account with two address books. Ines is in the first, and has had two emails. */
async function account(others = 2) {
  const { tree, clock } = memoryTree();
  const first = new MemoryRemote().add(
    vcard(INES, 'EMAIL:old@x.example', 'REV:2020-01-01T12:00:00Z'),
    ...people(others),
  );
  const second = new MemoryRemote();
  const mounts = mounted({ 'a/first': [first, { book: 'a/first' }], 'a/second': [second, { book: 'a/second' }] });
  const w = { tree, clock, first, second, sync: () => sync(tree, mounts) };
  await w.sync();
  first.edit(INES, /^EMAIL/, 'EMAIL:new@x.example', 'REV:2022-02-02T12:00:00Z');
  await w.sync();
  return { ...w, id: (await recordOf(tree, INES)).id, card: first.cards.get(first.hrefOf(INES)) };
}

describe.each(['UID:ines-varga', 'UID:fresh'])('a card that moves to another address book with %s', (uid) => {
  it.each(
    [
      ['copy', 'delete'],
      ['delete', 'sync', 'copy'],
      ['copy', 'sync', 'delete'],
    ].map((steps) => [steps]),
  )('keeps its record and history: %j', async (steps) => {
    const w = await account();
    for (const step of steps) {
      if (step === 'copy') w.second.add(w.card.replace('UID:ines-varga', uid));
      else if (step === 'delete') w.first.delete(INES);
      else await w.sync();
      w.clock.skipDays(5);
    }
    await w.sync();
    const record = await recordOf(w.tree, INES);
    expect([record.id, record.books, record.effective]).toEqual([w.id, ['a/second'], {}]);
    expect(spansOf(record, 'email')).toEqual(['new@x.example 2022-02-02..', 'old@x.example ..2022-02-02']);
    expect([w.first.takeWrites(), w.second.takeWrites(), w.second.names()]).toEqual([[], [], [INES]]);
  });
});

it('a whole address book that moves is no mass deletion', async () => {
  const w = await account(11);
  w.second.add(...w.first.cards.values());
  w.first.cards.clear();
  expect(heldActions(await w.sync())).toEqual([]);
  expect([w.first.cards.size, w.second.cards.size]).toEqual([0, 12]);
});

it('an edit to the copy stands once the original goes', async () => {
  const w = await account();
  w.second.add(w.card);
  await w.sync();
  w.second.edit(INES, /^EMAIL/, 'EMAIL:third@x.example');
  await w.sync();
  w.first.delete(INES);
  await w.sync();
  expect([(await recordOf(w.tree, 'third@x.example')).id, w.second.values(INES, 'EMAIL')]).toEqual([
    w.id,
    ['third@x.example'],
  ]);
});

it('a card that is edited elsewhere while on its way arrives as the same contact, with that edit', async () => {
  const w = await account();
  w.first.delete(INES);
  const add = [{ property: { name: 'TITLE', value: 'Cook' } }];
  await w.tree.write({ kind: 'edit' }, async (writer) =>
    amendRecord(writer, await writer.record(w.id), { add }, 'edit'),
  );
  await w.sync();
  w.second.add(w.card);
  await w.sync();
  expect((await recordOf(w.tree, INES)).books).toEqual(['a/second']);
  expect(w.second.values(INES, 'TITLE')).toEqual(['Cook']);
  expect(w.first.names()).not.toContain(INES);
});

describe('a card is put back for an edit that no line shows yet', () => {
  async function putBack() {
    const w = await account();
    w.first.delete(INES);
    const add = [{ property: { name: 'TITLE', value: 'Cook' }, from: '2026-01-01' }];
    await w.tree.write({ kind: 'edit' }, async (writer) =>
      amendRecord(writer, await writer.record(w.id), { add }, 'edit'),
    );
    await w.sync();
    expect(w.first.names()).toContain(INES);
    return w;
  }

  it('and the one that left still arrives as the same contact', async () => {
    const w = await putBack();
    w.second.add(w.card);
    await w.sync();
    expect((await recordOf(w.tree, INES)).books).toEqual(['a/second']);
    expect(w.first.names()).not.toContain(INES);
  });

  it('and a copy of it is no move', async () => {
    const w = await putBack();
    w.second.add(w.first.cards.get(w.first.hrefOf(INES)));
    await w.sync();
    expect(w.first.names()).toContain(INES);
  });
});

it.each([[['delete', 'copy']], [['copy', 'sync', 'delete']]])(
  'a card that is moved back to the book that we took it from is not deleted again: %j',
  async (steps) => {
    const w = await account();
    await w.tree.write({ kind: 'edit' }, async (writer) => {
      const record = await writer.record(w.id);
      await changeRecord(writer, record, { ...record, books: ['a/second'] }, 'edit');
    });
    await w.sync();
    for (const step of steps) {
      if (step === 'copy') w.first.add(w.card);
      else if (step === 'delete') w.second.delete(INES);
      else await w.sync();
    }
    await w.sync();
    const { books, effective } = await recordOf(w.tree, INES);
    expect([books, effective]).toEqual([['a/first'], {}]);
    expect(w.first.names()).toContain(INES);
  },
);

it('a card that its old book fails to delete does not bring the contact back there', async () => {
  const w = await account();
  await w.tree.write({ kind: 'edit' }, async (writer) => {
    const record = await writer.record(w.id);
    await changeRecord(writer, record, { ...record, books: ['a/second'] }, 'edit');
  });
  w.first.intercept = (operation, perform) => (operation === 'remove' ? { status: 'done' } : perform());
  await w.sync();
  await w.sync();
  expect((await recordOf(w.tree, INES)).books).toEqual(['a/second']);
});

it('a card that appears after more than 30 days is a new contact', async () => {
  const w = await account();
  w.first.delete(INES);
  await w.sync();
  w.clock.skipDays(31);
  w.second.add(w.card);
  await w.sync();
  expect((await recordOf(w.tree, INES)).id).not.toBe(w.id);
});
