import { describe, expect, it } from 'vitest';
import { amendRecord, deleteRecord } from '../../src/books/records/change.js';
import { mergeRecords } from '../../src/books/records/merge.js';
import { findWho } from '../../src/books/search/search.js';
import { forgetMount } from '../../src/sync/state.js';
import { sync } from '../../src/sync/sync.js';
import { MemoryRemote, mounted } from '../support/memory-remote.js';
import { firstPeople, mirrors, people } from '../support/mirrors.js';
import { memoryTree, vcard } from '../support/trees.js';

const INES = 'Ines Varga';
const [OLD, NEW] = ['+441134960001', '+441134960002'];
const [REV, LATER] = ['REV:2020-01-01T12:00:00Z', 'REV:2025-06-01T12:00:00Z'];

/** One remote, whose cards are then copied to a server at another address. */
async function migrated({ uid = 'UID:ines-varga', name = 'a' } = {}) {
  const { tree } = memoryTree();
  const old = new MemoryRemote().add(vcard(INES, 'EMAIL:ines@x.example', `TEL:${OLD}`, 'X-PET:cat', REV), ...people(2));
  await sync(tree, mounted({ a: old }));
  await tree.write({ kind: 'edit' }, (writer) => (name === 'a' ? Promise.resolve() : forgetMount(writer, 'a')));
  const moved = new MemoryRemote().add(...[...old.cards.values()].map((text) => text.replace('UID:ines-varga', uid)));
  const change = (work) => tree.write({ kind: 'edit' }, async (writer) => work(writer, await findWho(writer, INES)));
  return { tree, moved, change, sync: () => sync(tree, mounted({ [name]: [moved, { address: 'elsewhere' }] })) };
}

describe.each([
  ['a new URL', {}],
  ['a new URL with new UIDs', { uid: 'UID:fresh' }],
  ['a remote added again under another name', { name: 'c' }],
])('after %s', (_, options) => {
  it('a number changed there is not joined by the old one', async () => {
    const w = await migrated(options);
    w.moved.edit(INES, /^TEL/, `TEL:${NEW}`, LATER);
    await w.sync();
    expect(w.moved.values(INES, 'TEL')).toEqual([NEW]);
  });

  it('a number removed here does not come back', async () => {
    const w = await migrated(options);
    await w.change((writer, record) =>
      amendRecord(writer, record, { remove: record.facts.filter(({ property }) => property.name === 'TEL') }, 'edit'),
    );
    await w.sync();
    expect(w.moved.values(INES, 'TEL')).toEqual([]);
  });

  it('a line that the move dropped, and a card that it left behind, are sent', async () => {
    const w = await migrated(options);
    w.moved.edit(INES, /^X-PET/, LATER);
    w.moved.delete('Person Number0');
    await w.sync();
    expect([w.moved.values(INES, 'X-PET'), w.moved.cards.size]).toEqual([['cat'], 3]);
  });
});

it.each(['UID:ines-varga', 'UID:fresh'])('a contact deleted during a move stays deleted, under %s', async (uid) => {
  const w = await migrated({ uid });
  await w.change((writer, record) => deleteRecord(writer, record, 'edit'));
  await w.sync();
  expect(w.moved.names()).toEqual(firstPeople(2));
});

it('a card under a new UID and its old REV is the same card, so what it lacks was removed', async () => {
  const w = await migrated({ uid: 'UID:fresh' });
  w.moved.edit(INES, /^TEL/, REV);
  await w.sync();
  expect(w.moved.values(INES, 'TEL')).toEqual([]);
});

it('a thinner card of another account under the old name removes nothing', async () => {
  const w = await migrated({ uid: 'UID:fresh' });
  w.moved.edit(INES, /^TEL/);
  await w.sync();
  expect(w.moved.values(INES, 'TEL')).toEqual([OLD]);
});

it('a deletion that a server acknowledges and does not make is reported and tried again', async () => {
  const w = await mirrors(people(3));
  w.b.intercept = (operation, perform) => (operation === 'remove' ? { status: 'done' } : perform());
  w.a.delete('Person Number0');
  const reports = [await w.sync(), await w.sync(), await w.sync()];
  expect(w.a.cards.size).toBe(2);
  expect(reports.flatMap(({ remotes }) => remotes[1].problems)).toEqual([expect.stringContaining('still shows it')]);
  w.b.intercept = (_operation, perform) => perform();
  w.clock.skipDays(1);
  await w.sync();
  expect([w.a.cards.size, w.b.cards.size]).toEqual([2, 2]);
});

it('the cards of a merged contact are each known again under new UIDs', async () => {
  const w = await mirrors([vcard(INES, `TEL:${OLD}`, REV), vcard('I. Duarte', 'EMAIL:ines@x.example', REV)]);
  await w.tree.write({ kind: 'edit' }, async (writer) =>
    mergeRecords(writer, await findWho(writer, INES), await findWho(writer, 'I. Duarte')),
  );
  const moved = new MemoryRemote().add(...[...w.b.cards.values()].map((text) => text.replace('UID:', 'UID:new-')));
  await sync(w.tree, mounted({ a: w.a, b: [moved, { address: 'elsewhere' }] }));
  expect([w.a.names(), moved.names()]).toEqual([[INES], [INES]]);
  expect([moved.values(INES, 'TEL'), moved.values(INES, 'EMAIL')]).toEqual([[OLD], ['ines@x.example']]);
});

it('a deleted contact that another program puts back everywhere is one contact, whatever its UIDs', async () => {
  const w = await mirrors([vcard(INES, 'EMAIL:ines@x.example', `TEL:${OLD}`, REV), ...people(2)]);
  await w.tree.write({ kind: 'edit' }, async (writer) => deleteRecord(writer, await findWho(writer, INES), 'edit'));
  await w.sync();
  w.a.add(vcard(INES, 'EMAIL:ines@x.example', LATER));
  w.b.add(vcard(INES, 'UID:fresh', 'EMAIL:ines@x.example', LATER));
  await w.sync();
  expect([w.a.cards.size, w.b.cards.size]).toEqual([3, 3]);
});

it('an edit made during a move beats a deletion here, even under a new UID', async () => {
  const w = await migrated({ uid: 'UID:fresh' });
  const { id } = await w.change((writer, record) => deleteRecord(writer, record, 'edit'));
  w.moved.edit(INES, undefined, `TEL:${NEW}`, LATER);
  await w.sync();
  expect((await w.tree.read((reader) => findWho(reader, NEW))).id).toBe(id);
});

it("a remote that joins removes nothing by the link of another remote's deleted card", async () => {
  const card = (...lines) => vcard(INES, 'EMAIL:ines@x.example', ...lines);
  const w = await mirrors([card(`TEL:${OLD}`, REV), ...people(2)]);
  w.a.edit(INES, undefined, 'NOTE:wanted');
  w.b.delete(INES);
  await w.sync();
  await sync(w.tree, [...w.mounts, ...mounted({ c: new MemoryRemote().add(card('REV:2025-06-15T13:00:00Z')) })]);
  expect(w.a.values(INES, 'TEL')).toEqual([OLD]);
});

it('an edit here beats a deletion there, even if a second edit took it back', async () => {
  const w = await mirrors(people(3));
  w.a.delete('Person Number0');
  const tag = [{ property: { name: 'X-TAG', value: 'new' } }];
  for (const amendment of [{ add: tag }, { remove: tag }]) {
    await w.tree.write({ kind: 'edit' }, async (writer) =>
      amendRecord(writer, await findWho(writer, 'Person Number0'), amendment, 'edit'),
    );
  }
  await w.sync();
  expect([w.a.cards.size, w.b.cards.size]).toEqual([3, 3]);
});

describe('after a fast clock wrote a REV, a card at a new URL', () => {
  const habits = { serverTime: () => '2025-06-15T12:10:00.000Z' };

  async function movedWith(daysFast, ...lines) {
    const w = await mirrors([vcard(INES, 'EMAIL:ines@x.example', `TEL:${OLD}`, REV)], { habits });
    w.clock.skipDays(daysFast);
    w.a.edit(INES, undefined, 'TITLE:Cook');
    await w.sync();
    w.b.edit(INES, /^TEL/, ...lines);
    await sync(w.tree, mounted({ a: w.a, b: [w.b, { address: 'elsewhere' }] }));
    return w.a.values(INES, 'TEL');
  }

  it.each([365, 1 / 24])('is an edit if its REV follows the true ones: %d days fast', async (daysFast) => {
    expect(await movedWith(daysFast, `TEL:${NEW}`, 'REV:2025-06-15T12:05:00Z')).toEqual([NEW]);
  });

  it('removes nothing if its REV is before a true one', async () => {
    expect(await movedWith(365, `TEL:${NEW}`, 'REV:2019-01-01T12:00:00Z')).toEqual([OLD, NEW]);
  });
});

describe('the cards of a merged contact are each known again', () => {
  const cards = [vcard(INES, `TEL:${OLD}`, REV), vcard('I. Duarte', 'EMAIL:ines@x.example', REV)];
  const merge = ({ tree }) =>
    tree.write({ kind: 'edit' }, async (writer) =>
      mergeRecords(writer, await findWho(writer, INES), await findWho(writer, 'I. Duarte')),
    );

  function expectOneWholeCard(remote) {
    expect(remote.names()).toEqual([INES]);
    expect(remote.values(INES, 'TEL')).toEqual([OLD]);
    expect(remote.values(INES, 'EMAIL')).toEqual(['ines@x.example']);
  }

  it('if the server renamed them in silence and they were never read back', async () => {
    const w = await mirrors([], { habits: { ownUid: 'silent' } });
    w.a.add(...cards);
    const stop = new AbortController();
    w.b.intercept = (operation, perform) => {
      if (operation === 'fetch') stop.abort();
      return perform();
    };
    await w.sync({ signal: stop.signal });
    await merge(w);
    await w.sync();
    for (const remote of [w.a, w.b]) expectOneWholeCard(remote);
  });

  it.each(['UID:', 'UID:new-'])('under new hrefs at the same URL, with %s', async (uid) => {
    const w = await mirrors(cards);
    await merge(w);
    const texts = [...w.b.cards.values()].map((text) => text.replace('UID:', uid));
    w.b.cards.clear();
    w.b.add(...texts.sort());
    await w.sync();
    for (const remote of [w.a, w.b]) expectOneWholeCard(remote);
  });
});

it('an edit beats a deletion here that was not yet sent, even if its card was put back under a new UID', async () => {
  const w = await mirrors([vcard(INES, 'EMAIL:ines@x.example', `TEL:${OLD}`, REV), ...people(2)]);
  const { id } = await w.tree.write({ kind: 'edit' }, async (writer) =>
    deleteRecord(writer, await findWho(writer, INES), 'edit'),
  );
  w.a.edit(INES, /^TEL/, LATER);
  w.b.delete(INES);
  w.b.add(vcard(INES, 'UID:fresh', 'EMAIL:ines@x.example', LATER));
  await w.sync();
  expect([w.a.cards.size, w.b.cards.size]).toEqual([3, 3]);
  expect((await w.tree.read((reader) => findWho(reader, INES))).id).toBe(id);
});
