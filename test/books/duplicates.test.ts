import { describe, expect, it } from 'vitest';
import { findDuplicates } from '../../src/books/search/duplicates.js';
import { load, memoryTree, vcard } from '../support/trees.js';

async function found(...cards) {
  const { tree } = memoryTree();
  await load(tree, cards.map(([name, ...lines], index) => vcard(name, `UID:u${index}`, ...lines)).join(''));
  const { pairs, common } = await tree.read((reader) => findDuplicates(reader, { book: '' }));
  return { pairs, common, kinds: pairs.map(({ reasons }) => reasons.map(({ kind }) => kind).join()) };
}

describe('duplicates', () => {
  it.each([
    [['Ines Varga', 'EMAIL:i@x.example'], ['Mum', 'EMAIL:I@X.example'], ['email']],
    [['Ines Varga', 'TEL:+44 113 496 0001'], ['Mum', 'TEL:0113 4960001'], ['phone']],
    [['Zoë Müller'], ['ZOE MULLER'], ['name']],
    [['Ines Varga'], ['Varga\\, Ines'], ['name-order']],
    [['Ines Varga'], ['I. Varga'], ['similar-name']],
    [['Ines Varga'], ['Ines Maria Varga'], ['similar-name']],
    [['Ines Varga'], ['Ivan Varga'], []],
    [['Ines Ada Varga'], ['Ines Maria Varga'], []],
    [['Ines Varga', 'TEL:+44 113 496 0001'], ['Omar Lind', 'TEL:+44 114 496 0001'], []],
    [['Ines Varga', 'TEL:n/a', 'EMAIL:none'], ['Omar Lind', 'TEL:n/a', 'EMAIL:none'], []],
    [['Ines Varga', 'TEL;X-VALID-UNTIL=2020:+441134960001'], ['Omar Lind', 'TEL:+441134960001'], []],
  ])('takes %j and %j for %j', async (one, two, kinds) => {
    expect((await found(one, two)).kinds).toEqual(kinds);
  });

  it('puts the likeliest pair first, and in it the fuller contact', async () => {
    const { pairs } = await found(
      ['Al Roe'],
      ['Al Roe'],
      ['I. Varga', 'EMAIL:i@x.example'],
      ['Ines Varga', 'EMAIL:i@x.example', 'BDAY:1984-03-09'],
    );
    expect(pairs[0].contacts.map(({ name }) => name)).toEqual(['Ines Varga', 'I. Varga']);
  });

  it('passes over a switchboard, but not over many copies of one card', async () => {
    const staff = Array.from({ length: 20 }, (_, n) => [`Clerk Number${n}`, 'TEL:+441134960000']);
    expect(await found(...staff)).toMatchObject({ pairs: [], common: 1 });
    expect((await found(...Array(20).fill(['Ines Varga', 'EMAIL:i@x.example']))).kinds).toEqual(
      Array(19).fill('email,name'),
    );
  });
});
