import { describe, expect, it } from 'vitest';
import { findWho } from '../../src/books/search/search.js';
import { importFiles } from '../../src/formats/import/import.js';
import { splitLatest } from '../../src/sides/matches.js';
import { sync } from '../../src/sync/sync.js';
import { MemoryRemote, mounted } from '../support/memory-remote.js';
import { mirrors, people } from '../support/mirrors.js';
import { memoryTree, recordOf, vcard } from '../support/trees.js';

const [INES, OMAR] = ['Ines Varga', 'Omar Lind'];
const LANDLINE = 'TEL:+441134960001';
const father = (uid, ...lines) => vcard(OMAR, `UID:${uid}`, LANDLINE, 'EMAIL:father@x.example', ...lines);
const son = (uid, ...lines) => vcard(OMAR, `UID:${uid}`, LANDLINE, 'EMAIL:son@x.example', ...lines);

const emailsOn = (remote) =>
  [...remote.cards.values()].map((text) => (text.match(/\w+(?=@)/g) ?? []).sort().join()).sort();
const split = (tree, who) =>
  tree.write({ kind: 'edit' }, async (writer) => splitLatest(writer, await findWho(writer, who)));
const importCards = (tree, ...cards) =>
  importFiles(tree, [{ name: 'more.vcf', bytes: Buffer.from(cards.join('')) }], { book: 'shared' });

describe.each([1, -1])('a father and son with one name and one landline, in order %i', (order) => {
  const others = [father('b1', 'NOTE:x'), son('b2', 'NOTE:x')].toSorted(() => order);

  it('are paired rightly by a sync', async () => {
    const w = await mirrors([father('a1'), son('a2')], { held: others });
    expect([emailsOn(w.a), emailsOn(w.b)]).toEqual(Array(2).fill(['father', 'son']));
  });

  it('are paired rightly by an import', async () => {
    const w = await mirrors([father('a1'), son('a2')]);
    await importCards(w.tree, ...others);
    await w.sync();
    expect(emailsOn(w.a)).toEqual(['father', 'son']);
  });
});

it.each([
  ['a national number', [`TEL:+44 113 496 0001`], vcard(INES, 'UID:b', 'TEL:0113 496 0001'), 1],
  ['a name in another order', [LANDLINE], vcard('Varga\\, Ines', 'UID:b', 'N:;;;;', LANDLINE), 1],
  ['another FN with the same N', [LANDLINE], vcard('Dr Varga', 'UID:b', 'N:Varga;Ines;;Dr;', LANDLINE), 1],
  ['a number of another country', ['TEL:+44 113 496 0001'], vcard(INES, 'UID:b', 'TEL:+1 113 496 0001'), 2],
  ['another birthday', [LANDLINE, 'BDAY:1950-01-01'], vcard(INES, 'UID:b', LANDLINE, 'BDAY:1985-05-05'), 2],
  ['a family name alone', [LANDLINE, 'N:Varga;;;;'], vcard('Pia Varga', 'UID:b', 'N:Varga;;;;', LANDLINE), 2],
])('a card with %s', async (_, lines, card, contacts) => {
  const w = await mirrors([vcard(INES, ...lines)], { held: [card] });
  expect([w.a.cards.size, w.b.cards.size]).toEqual([contacts, contacts]);
});

it('a birthday keeps its year', async () => {
  const w = await mirrors([vcard(INES, LANDLINE, 'BDAY:1985-04-12')], {
    held: [vcard(INES, 'UID:b', LANDLINE, 'BDAY:--0412')],
  });
  expect([w.a.values(INES, 'BDAY'), w.b.values(INES, 'BDAY')]).toEqual([['1985-04-12'], ['1985-04-12']]);
});

it('a tie is no match, and the sync says that duplicates are left', async () => {
  const w = await mirrors([father('a1'), son('a2')], { held: [vcard(OMAR, 'UID:b', LANDLINE, 'EMAIL:who@x.example')] });
  expect(emailsOn(w.a)).toEqual(['father', 'son', 'who']);
  expect(w.first.remotes.flatMap(({ warnings }) => warnings)).toEqual([
    expect.stringContaining('3 pairs of likely duplicates'),
  ]);
});

describe('split', () => {
  it('parts two cards that a sync joined, on every server', async () => {
    const w = await mirrors([father('a1')], { held: [son('b1')] });
    expect(emailsOn(w.b)).toEqual(['father,son']);
    await split(w.tree, OMAR);
    await w.sync();
    expect([emailsOn(w.a), emailsOn(w.b)]).toEqual(Array(2).fill(['father', 'son']));
    expect(w.b.cards.get('card-1.vcf')).toContain('son@');
    expect(await w.writesOfSync()).toEqual([]);
  });

  it('parts a card that an import joined, which then keeps to its own contact', async () => {
    const w = await mirrors([father('a1')]);
    await importCards(w.tree, son('b1'));
    await split(w.tree, OMAR);
    await importCards(w.tree, son('b1'));
    await w.sync();
    expect(emailsOn(w.a)).toEqual(['father', 'son']);
  });
});

it('more lookalikes than one key of the index holds are still imported only once', async () => {
  const { tree } = memoryTree();
  const desks = Array.from({ length: 205 }, (_, n) => vcard('Kelp Ltd', 'UID:', LANDLINE, `NOTE:desk ${n}`));
  await importCards(tree, ...desks);
  const { contacts } = await importCards(tree, ...desks);
  expect(contacts.map(({ outcome }) => outcome)).toEqual(Array(205).fill('unchanged'));
});

it('a card whose first fetch fails is not sent to its own server as a second one', async () => {
  const w = await mirrors([]);
  const ines = vcard('Ines Varga', 'TEL:+441134960001');
  for (const remote of [w.a, w.b]) remote.add(ines);
  let fetches = 0;
  w.b.intercept = async (operation, perform) =>
    operation === 'fetch' && fetches++ === 0
      ? [{ status: 'unreadable', href: w.b.hrefOf('Ines Varga'), reason: 'cut off' }]
      : perform();
  expect(await w.writesOfSync()).toEqual([]);
});

it('a contact that is entered during a first pull into an empty store is still matched with a later card', async () => {
  const { tree } = memoryTree();
  const remote = new MemoryRemote();
  for (const card of [...people(3), vcard(INES, 'UID:theirs', LANDLINE)]) remote.add(card);
  let fetches = 0;
  remote.intercept = async (operation, perform) => {
    if (operation === 'fetch' && ++fetches === 2) await importCards(tree, vcard(INES, 'UID:ours', LANDLINE));
    return perform();
  };
  await sync(tree, mounted({ a: remote }));
  expect((await recordOf(tree, INES)).aliases).toEqual(['theirs']);
  expect(remote.cards.size).toBe(4);
});
