import { describe, expect, it } from 'vitest';
import { amendRecord } from '../../src/books/records/change.js';
import { findWho } from '../../src/books/search/search.js';
import { undoRun } from '../../src/operations/log/undo.js';
import { bring } from '../formats/support.js';
import { mirrors } from '../support/mirrors.js';
import { vcard } from '../support/trees.js';
import { workspaceOn } from '../support/workspaces.js';

const [INES, OMAR] = ['Ines Varga', 'Omar Lind'];
const MEMBER = 'X-ADDRESSBOOKSERVER-MEMBER';
const group = (name, ...uids) =>
  vcard(name, 'X-ADDRESSBOOKSERVER-KIND:group', ...uids.map((uid) => `${MEMBER}:urn:uuid:${uid}`));
const styled = (groups, more = {}) => ({ settings: { groups }, ...more });

describe("a Mac's group on a remote that knows categories", () => {
  const start = () => mirrors([group('Choir', 'ines-varga'), vcard(INES), vcard(OMAR)], styled('categories'));

  it('is a category, not a person, and the Mac is left alone', async () => {
    const { a, b, writesOfSync } = await start();
    expect([b.names(), b.values(INES, 'CATEGORIES'), b.values(OMAR, 'CATEGORIES')]).toEqual([
      [INES, OMAR],
      ['Choir'],
      [],
    ]);
    expect([a.writes, await writesOfSync()]).toEqual([[], []]);
  });

  it('follows the categories', async () => {
    const { a, b, sync, writesOfSync } = await start();
    b.edit(INES, /^CATEGORIES/);
    b.edit(OMAR, undefined, 'CATEGORIES:Choir');
    await sync();
    expect([a.values('Choir', MEMBER), b.values(INES, 'CATEGORIES'), await writesOfSync()]).toEqual([
      ['urn:uuid:omar-lind'],
      [],
      [],
    ]);
  });

  it('carries a new name, a lost member and its deletion to the categories', async () => {
    const { a, b, sync } = await start();
    const categories = () => [INES, OMAR].map((name) => b.values(name, 'CATEGORIES').join());
    b.edit(OMAR, undefined, 'CATEGORIES:Choir');
    await sync();
    a.edit('Choir', /^F?N:/, 'FN:Singers', 'N:Singers');
    await sync();
    expect(categories()).toEqual(['Singers', 'Singers']);
    a.edit('Singers', /omar-lind/);
    await sync();
    expect(categories()).toEqual(['Singers', '']);
    a.delete('Singers');
    await sync();
    expect(categories()).toEqual(['', '']);
  });
});

describe('categories on a remote that knows group cards', () => {
  const cards = [vcard(INES, 'CATEGORIES:Choir,Work'), vcard(OMAR, 'CATEGORIES:Choir')];

  it("become Apple's cards there and nowhere else", async () => {
    const { a, b, writesOfSync } = await mirrors(cards, styled('apple'));
    expect([b.names(), b.values(INES, 'CATEGORIES')]).toEqual([['Choir', INES, OMAR, 'Work'], []]);
    expect(b.values('Choir', MEMBER)).toEqual(['urn:uuid:ines-varga', 'urn:uuid:omar-lind']);
    expect([a.writes, await writesOfSync()]).toEqual([[], []]);
  });

  it('become 4.0 groups where that is the style', async () => {
    const { b } = await mirrors(cards, styled('vcard4'));
    expect(['VERSION', 'KIND', 'MEMBER'].flatMap((name) => b.values('Work', name))).toEqual([
      '4.0',
      'group',
      'urn:uuid:ines-varga',
    ]);
  });

  it('follow the members of those cards', async () => {
    const { a, b, sync, writesOfSync } = await mirrors(cards, styled('apple'));
    b.edit('Work', /ines-varga/, `${MEMBER}:urn:uuid:omar-lind`);
    await sync();
    expect([a.values(INES, 'CATEGORIES'), a.values(OMAR, 'CATEGORIES'), await writesOfSync()]).toEqual([
      ['Choir'],
      ['Choir,Work'],
      [],
    ]);
    a.edit(OMAR, /^CATEGORIES/);
    await sync();
    expect([b.values('Choir', MEMBER), b.values('Work', MEMBER)]).toEqual([['urn:uuid:ines-varga'], []]);
  });
});

it.each(['keep', 'apple', 'vcard4', 'categories'])(
  'pulling both forms from a remote of style %s writes nothing',
  async (style) => {
    const held = [
      group('Choir', 'ines-varga', 'unknown'),
      vcard(INES, 'CATEGORIES:Work'),
      vcard(OMAR, 'CATEGORIES:Choir'),
    ];
    const { b, writesOfSync } = await mirrors([], styled(style, { held }));
    expect([b.writes.length, await writesOfSync()]).toEqual([0, []]);
  },
);

it("names a group's members by each side's own UIDs", async () => {
  const held = [vcard(INES, 'UID:b-ines', 'EMAIL:i@x.example')];
  const { a, b, sync } = await mirrors([group('Choir', 'ines-varga'), vcard(INES, 'EMAIL:i@x.example')], { held });
  expect(b.values('Choir', MEMBER)).toEqual(['urn:uuid:b-ines']);
  b.edit('Choir', /b-ines/);
  await sync();
  expect(a.values('Choir', MEMBER)).toEqual([]);
});

describe('a category that is added here, with a remote that knows group cards', () => {
  async function withCategory(name, range = {}) {
    const world = await mirrors([group('Choir', 'ines-varga'), vcard(INES), vcard(OMAR)], styled('apple'));
    const add = [{ property: { name: 'CATEGORIES', value: name }, ...range }];
    await world.tree.write({ kind: 'edit' }, async (writer) =>
      amendRecord(writer, await findWho(writer, INES), { add }, 'edit'),
    );
    await world.sync();
    const shown = () => [world.a.values(INES, 'CATEGORIES'), world.b.values(name, MEMBER)];
    expect(shown()).toEqual([[name], ['urn:uuid:ines-varga']]);
    return { ...world, shown };
  }

  it('leaves the group on its stated last day', async () => {
    const { clock, sync, shown, writesOfSync } = await withCategory('Gym', { until: '2025-06-20' });
    clock.set('2025-06-20');
    await sync();
    expect([shown(), await writesOfSync()]).toEqual([[[], []], []]);
  });

  it.each([
    ['Gym', []],
    ['Choir', ['urn:uuid:ines-varga']],
  ])('is undone with only the membership that it caused (%s)', async (name, members) => {
    const { tree, clock, sync, shown, writesOfSync } = await withCategory(name);
    clock.skipDays(1);
    expect((await undoRun(await workspaceOn(tree))).target.kind).toBe('edit');
    await sync();
    expect([shown(), await writesOfSync()]).toEqual([[[], members], []]);
  });

  it("is not ended by importing that remote's own cards", async () => {
    const { tree, clock, b, sync, shown } = await withCategory('Gym');
    clock.skipDays(1);
    b.edit(INES, undefined, 'TITLE:Cook', 'REV:20250616T100000Z');
    await sync();
    await bring(tree, [...b.cards.values()].join('').replace('Cook', 'Chef'));
    await sync();
    expect([shown(), b.values(INES, 'TITLE')]).toEqual([[['Gym'], ['urn:uuid:ines-varga']], ['Chef']]);
  });
});
