import { describe, expect, it } from 'vitest';
import { deleteRecord } from '../../src/books/records/change.js';
import { mustHold } from '../../src/sides/guard/rule.js';
import { firstPeople, mirrors, people } from '../support/mirrors.js';
import { load, recordOf } from '../support/trees.js';

const heldIn = ({ remotes }) => remotes.map(({ held }) => held.length);
const phones = (remote) => remote.names().flatMap((name) => remote.values(name, 'TEL')).length;

async function deleteHere(tree, names) {
  for (const name of names) {
    const record = await recordOf(tree, name);
    await tree.write({ kind: 'edit' }, (writer) => deleteRecord(writer, record, 'edit'));
  }
}

it.each([
  [5, 5, 6, false],
  [6, 6, 29, true],
  [6, 6, 30, false],
  [0, 6, 12, true],
  [2, 2, 2, true],
  [0, 2, 2, false],
  [1, 1, 1, false],
])('%i deleted and %i touched of %i is held: %s', (deleted, touched, size, verdict) => {
  expect(mustHold({ deleted, touched, size })).toBe(verdict);
});

describe('a mass deletion on a remote', () => {
  async function wiped() {
    const world = await mirrors(people(12));
    world.a.delete(...firstPeople(8));
    world.a.edit('Person Number9', undefined, 'NOTE:still syncs');
    expect(heldIn(await world.sync())).toEqual([8, 0]);
    return world;
  }

  it('is held while the rest syncs, and stays held as the book grows', async () => {
    const { a, b, sync } = await wiped();
    expect([b.names().length, b.values('Person Number9', 'NOTE')]).toEqual([12, ['still syncs']]);
    a.add(...people(60).slice(12));
    await sync();
    expect([heldIn(await sync()), b.names().length]).toEqual([[8, 0], 60]);
  });

  it('is applied everywhere when allowed', async () => {
    const { b, sync } = await wiped();
    expect([heldIn(await sync({ decision: 'allow-deletes' })), b.names().length]).toEqual([[0, 0], 4]);
  });

  it('is put back when asked', async () => {
    const { a, sync, writesOfSync } = await wiped();
    expect([heldIn(await sync({ decision: 'restore-missing' })), a.names().length, await writesOfSync()]).toEqual([
      [0, 0],
      12,
      [],
    ]);
  });

  it('is no longer held once the server has its cards again', async () => {
    const { a, sync } = await wiped();
    a.add(...people(8));
    expect([heldIn(await sync()), a.names().length, a.writes]).toEqual([[0, 0], 12, []]);
  });

  it('is held when it comes in two halves from two remotes', async () => {
    const { a, b, sync } = await mirrors(people(12));
    a.delete(...firstPeople(4));
    b.delete(...firstPeople(8).slice(4));
    expect(heldIn(await sync())).toEqual([4, 4]);
  });
});

describe('values stripped from many contacts', () => {
  async function stripped() {
    const world = await mirrors(people(8));
    for (const name of firstPeople(7)) world.a.edit(name, /^TEL/, 'NOTE:added');
    expect([heldIn(await world.sync()), phones(world.b)]).toEqual([[7, 0], 8]);
    return world;
  }

  it('go when allowed', async () => {
    const { b, sync } = await stripped();
    await sync({ decision: 'allow-deletes' });
    expect(phones(b)).toBe(1);
  });

  it('come back when asked, and what was added with the damage stays', async () => {
    const { a, b, sync } = await stripped();
    await sync({ decision: 'restore-missing' });
    expect([phones(a), phones(b), b.values('Person Number0', 'NOTE')]).toEqual([8, 8, ['added']]);
  });

  it('are not what values that reach their stated end are', async () => {
    const { b, tree, clock, sync } = await mirrors([]);
    await load(tree, people(8).join('').replaceAll('TEL:', 'TEL;X-VALID-UNTIL=2026:'));
    await sync();
    clock.set('2026-01-01');
    expect([heldIn(await sync()), phones(b)]).toEqual([[0, 0], 0]);
  });

  it('are not what a bulk replacement is', async () => {
    const { a, sync } = await mirrors(people(8));
    for (const [index, name] of firstPeople(8).entries()) a.edit(name, /^EMAIL/, `EMAIL:p${index}@new.example`);
    expect(heldIn(await sync())).toEqual([0, 0]);
  });
});

describe('a mass deletion made here', () => {
  it.each([
    [undefined, 12, [8, 8]],
    ['allow-deletes', 4, [0, 0]],
    ['restore-missing', 12, [0, 0]],
  ])('with the decision %s leaves %i on the remotes', async (decision, left, held) => {
    const { a, b, tree, sync } = await mirrors(people(12));
    await deleteHere(tree, firstPeople(8));
    await sync();
    await sync({ decision });
    expect([a.names().length, b.names().length, heldIn(await sync())]).toEqual([left, left, held]);
  });
});

describe('deletions that trickle in', () => {
  async function trickled(daysApart, options = {}) {
    const w = await mirrors(people(20));
    for (const start of [0, 4, 8]) {
      w.a.delete(...firstPeople(start + 4).slice(start));
      await w.sync(start === 4 ? options : {});
      w.clock.skipDays(daysApart);
    }
    return w.b.cards.size;
  }

  it('are held once a day has had too many', async () => expect(await trickled(0.1)).toBe(16));
  it('pass if they are days apart', async () => expect(await trickled(1.1)).toBe(8));
  it("are counted afresh after a person's word", async () =>
    expect(await trickled(0.1, { decision: 'allow-deletes' })).toBe(8));

  it('are held on their way out too', async () => {
    const w = await mirrors(people(20));
    for (const start of [0, 4]) {
      await deleteHere(w.tree, firstPeople(start + 4).slice(start));
      await w.sync();
    }
    expect([w.a.cards.size, w.b.cards.size]).toEqual([16, 16]);
  });
});
