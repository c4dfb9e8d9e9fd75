import { describe, expect, it } from 'vitest';
import { sync } from '../../src/sync/sync.js';
import { MemoryRemote, mounted } from '../support/memory-remote.js';
import { backUp, firstPeople, heldActions, mirrors, people } from '../support/mirrors.js';
import { memoryTree, vcard } from '../support/trees.js';

const INES = 'Ines Varga';
const [OLD, NEW] = ['+441134960001', '+441134960002'];
const REV = 'REV:2020-01-01T12:00:00Z';

/** Ten people whose numbers were changed on `b` after `a` was backed up. */
async function renumbered(...lines) {
  const names = firstPeople(10);
  const w = await mirrors(names.map((name, n) => vcard(name, `TEL:+4411349601${n}0`, ...lines)));
  const restore = backUp(w.a);
  w.clock.skipDays(3);
  for (const [n, name] of names.entries()) w.b.edit(name, /^TEL/, `TEL:+4411349602${n}0`);
  await w.sync();
  w.clock.skipDays(3);
  const newNumbers = (remote) =>
    names.filter((name) => /^\+4411349602.0$/.test(remote.values(name, 'TEL').join())).length;
  return { ...w, restore, newNumbers };
}

describe('a server that is put back from a backup', () => {
  it('gets the newer values again, and the older are offered as conflicts', async () => {
    const w = await renumbered(REV);
    w.restore();
    const report = await w.sync();
    expect([w.newNumbers(w.a), w.newNumbers(w.b), heldActions(report)]).toEqual([10, 10, []]);
    expect(report.remotes[0].warnings).toEqual([expect.stringContaining('10 cards have gone back to old states')]);
    expect(await w.conflicts()).toHaveLength(10);
    expect(await w.writesOfSync()).toEqual([]);
  });

  it('is overruled a second time too', async () => {
    const w = await renumbered(REV);
    for (const _ of [1, 2]) {
      w.restore();
      await w.sync();
    }
    expect([w.newNumbers(w.a), (await w.conflicts()).length]).toEqual([10, 10]);
  });

  it.each([
    ['restore-missing', 10],
    ['allow-deletes', 0],
  ])('is held if its cards have no REV, and %s leaves %i new numbers', async (decision, left) => {
    const w = await renumbered();
    w.restore();
    expect(heldActions(await w.sync())).toEqual(Array(10).fill('pull revert'));
    expect(w.newNumbers(w.b)).toBe(10);
    expect(heldActions(await w.sync({ decision }))).toEqual([]);
    expect([w.newNumbers(w.a), w.newNumbers(w.b)]).toEqual([left, left]);
  });

  it('is held if the restore gave each card a new REV', async () => {
    const w = await renumbered(REV);
    w.restore();
    for (const name of firstPeople(10)) w.a.edit(name, undefined, 'REV:2025-06-21T11:00:00Z');
    expect([heldActions(await w.sync()).length, w.newNumbers(w.b)]).toEqual([10, 10]);
  });

  it('deletes no contact that was made after the backup', async () => {
    const w = await renumbered(REV);
    w.b.add(vcard(INES, `TEL:${NEW}`));
    await w.sync();
    w.restore();
    expect(heldActions(await w.sync())).toEqual(['pull delete']);
    expect(heldActions(await w.sync())).toEqual(['pull delete']);
    await w.sync({ decision: 'restore-missing' });
    expect([w.a.values(INES, 'TEL'), w.b.values(INES, 'TEL')]).toEqual([[NEW], [NEW]]);
  });

  it.each(['a', 'b'])('brings back no contact that was deleted on %s after the backup', async (side) => {
    const w = await renumbered(REV);
    w[side].delete('Person Number0');
    await w.sync();
    w.restore();
    await w.sync();
    expect(w.b.names()).not.toContain('Person Number0');
    await w.sync({ decision: 'restore-missing' });
    expect([w.a.cards.size, w.b.cards.size]).toEqual([9, 9]);
  });
});

describe('one card that returns to an old state', () => {
  async function changed(settings = {}) {
    const w = await mirrors([], { held: [vcard(INES, `TEL:${OLD}`, REV)], settings });
    const restore = backUp(w.b);
    w.b.edit(INES, /^TEL/, `TEL:${NEW}`, 'REV:2024-01-01T12:00:00Z');
    await w.sync();
    return { ...w, restore };
  }

  it.each(['two-way', 'pull'])('under its old REV is no edit on a %s remote', async (mode) => {
    const w = await changed({ mode });
    w.restore();
    await w.sync();
    expect([w.a.values(INES, 'TEL'), await w.conflicts()]).toEqual([[NEW], [OLD]]);
    expect(w.b.values(INES, 'TEL')).toEqual([mode === 'pull' ? OLD : NEW]);
  });

  it.each([[['REV:2025-01-01T12:00:00Z']], [[]]])('under the REV %j is a person changing it back', async (rev) => {
    const w = await changed();
    w.b.edit(INES, /^TEL/, `TEL:${OLD}`, ...rev);
    await w.sync();
    expect([w.a.values(INES, 'TEL'), await w.conflicts()]).toEqual([[OLD], []]);
  });

  it('is overruled under a new REV, which no other installation has seen', async () => {
    const w = await changed();
    w.restore();
    await w.sync();
    expect(w.b.values(INES, 'REV')).toEqual(['2025-06-15T12:00:00Z']);
  });

  it('comes back from the trash of the side that deleted it', async () => {
    const w = await mirrors([vcard(INES, `TEL:${OLD}`, REV), ...people(2)]);
    const restore = backUp(w.a);
    w.a.delete(INES);
    await w.sync();
    restore();
    await w.sync();
    expect(w.b.values(INES, 'TEL')).toEqual([OLD]);
  });
});

describe('a backup in which no card has older values', () => {
  async function restored(deleter) {
    const w = await mirrors(people(10));
    const restore = backUp(w.a);
    w[deleter].delete('Person Number0');
    w.b.add(vcard(INES));
    await w.sync();
    restore();
    await w.sync();
    return w;
  }

  it.each(['a', 'b'])('is known by a card that was deleted on %s, and deletes no newer contact', async (deleter) => {
    const { b } = await restored(deleter);
    expect([b.names().includes(INES), b.names().includes('Person Number0')]).toEqual([true, false]);
  });

  it('stays held through a failed fetch', async () => {
    const w = await restored('b');
    const fail = (card) => ({ status: 'unreadable', href: card.href, reason: 'a time-out' });
    w.a.intercept = async (operation, perform) => (operation === 'fetch' ? (await perform()).map(fail) : perform());
    await w.sync();
    w.a.intercept = (_operation, perform) => perform();
    expect([heldActions(await w.sync()), w.b.names().includes(INES)]).toEqual([['pull delete'], true]);
  });
});

it('a backup that shows in one address book of an account deletes nothing from another', async () => {
  const { tree } = memoryTree();
  const [home, work] = [new MemoryRemote().add(vcard(INES, `TEL:${OLD}`, REV)), new MemoryRemote().add(...people(3))];
  const mounts = mounted({ 'a/home': [home, { book: 'a/home' }], 'a/work': [work, { book: 'a/work' }] });
  await sync(tree, mounts);
  const restores = [backUp(home), backUp(work)];
  home.edit(INES, /^TEL/, `TEL:${NEW}`, 'REV:2024-01-01T12:00:00Z');
  work.add(vcard('Omar Lind'));
  await sync(tree, mounts);
  for (const restore of restores) restore();
  expect(heldActions(await sync(tree, mounts))).toEqual(['pull delete']);
});

it('edits are no rollback for being older than the REV that our fast clock wrote', async () => {
  const names = firstPeople(10);
  const w = await mirrors(people(10));
  w.clock.skipDays(365);
  for (const name of names) w.a.edit(name, undefined, 'TITLE:Cook');
  await w.sync();
  for (const name of names) w.b.edit(name, /^TITLE/, 'TITLE:Chef', 'REV:2025-06-16T12:00:00Z');
  expect(heldActions(await w.sync())).toEqual([]);
  expect(w.a.values(names[0], 'TITLE')).toEqual(['Chef']);
});

it('a value that a person enters again stays, although our fast clock has written a later REV', async () => {
  const habits = { serverTime: () => '2025-06-15T12:00:00.000Z' };
  const w = await mirrors([vcard(INES, `TEL:${OLD}`, 'NOTE:has a dog', 'REV:2025-06-01T12:00:00Z')], { habits });
  w.a.edit(INES, undefined, 'TITLE:Cook');
  await w.sync();
  w.clock.skipDays(3);
  w.a.edit(INES, /^NOTE/);
  await w.sync();
  w.b.edit(INES, undefined, 'NOTE:has a dog', 'REV:2025-06-15T13:00:00Z');
  await w.sync();
  expect(w.a.values(INES, 'NOTE')).toEqual(['has a dog']);
});
