import { describe, expect, it } from 'vitest';
import { perform } from '../../src/operations/catalogue.js';
import { memoryTree, vcard } from '../support/trees.js';
import { workspaceOn } from '../support/workspaces.js';

async function bookOf(...cards) {
  const workspace = await workspaceOn(memoryTree().tree);
  const call = (operation, input = {}, hooks?) => perform(workspace, { operation, input, face: 'api', hooks });
  const load = (text, options = {}) => call('import', { files: [{ name: 'a.vcf', bytes: btoa(text) }], ...options });
  await load(cards.join(''), { date: '2018-01-01' });
  const names = async (input = {}) => (await call('browse', input)).people.map(({ name }) => name);
  return { call, load, names };
}

const INES = vcard('Ines Varga', 'TEL:+44 7700 900101', 'ORG:Lantern Maps', 'CATEGORIES:Choir');
const OMAR = vcard('Omar Lind', 'EMAIL:omar@x.example');
const edit = (who, field, value, from?) => ({ who, values: [{ field, value }], from });

describe('browsing', () => {
  it('finds on every day whom `people` finds, before and after each kind of change', async () => {
    const { call, load, names } = await bookOf(INES, OMAR, vcard('Zoe Adler'), vcard('Omar Lindt'));
    const changes = [
      () => call('editContact', edit('ines-varga', 'name', 'Agnes Varga', '2020-05-01')),
      () => call('editContact', edit('omar-lind', 'org', 'Lantern Maps', '2090-01-01')),
      () => load(vcard('Bo Ek', 'TEL:07700 900101'), { book: 'family' }),
      () => call('deleteContacts', { who: ['zoe-adler'] }),
      () => call('mergeContacts', { who: 'omar-lind', other: 'omar-lindt' }),
      () => call('undo'),
      () => call('forgetContact', { who: 'bo-ek' }),
    ];
    for (const change of changes) {
      await change();
      for (const at of [undefined, '2010', '2020-04-30', '2020-05-01', '2091']) {
        for (const query of ['', 'ines', 'lantern', '07700 900101', 'omar@']) {
          const expected = (await call('people', { at, query })).map(({ name }) => name);
          expect(await names({ at, query }), `${change} ${at} ${query}`).toEqual(expected);
        }
      }
    }
    expect(await names({ at: '2019' })).toEqual(['Ines Varga', 'Omar Lind', 'Omar Lindt', 'Zoe Adler']);
  });

  it('gives a stretch of the list, with the total and all ids', async () => {
    const { call } = await bookOf(INES, OMAR);
    expect(await call('browse', { start: 1, count: 1, ids: true })).toMatchObject({
      total: 2,
      people: [{ name: 'Omar Lind', detail: 'omar@x.example', photo: null }],
      ids: { length: 2 },
    });
  });

  it('counts books and groups, and knows the days that there are', async () => {
    const { call, load } = await bookOf(INES, OMAR);
    await load(vcard('Bo Ek', 'CATEGORIES:choir'), { book: 'family/near' });
    await call('editContact', { ...edit('omar-lind', 'title', 'Mayor', '2001-02-03'), until: '2090' });
    expect(await call('overview')).toMatchObject({
      firstDay: '2001-02-03',
      lastDay: '2090-01-01',
      books: [
        { path: '/', total: 3 },
        { path: 'family', total: 1 },
        { path: 'family/near', total: 1 },
      ],
      groups: [{ total: 2 }],
    });
  });
});

describe('a group', () => {
  const CARD = vcard('Rowers', 'X-ADDRESSBOOKSERVER-KIND:group');

  it.each(['Choir', 'Rowers', 'New, one'])('named %s is joined and left', async (group) => {
    const { call, names } = await bookOf(INES, OMAR, CARD);
    await call('joinGroup', { who: ['ines-varga', 'omar-lind'], group });
    expect(await names({ group })).toEqual(['Ines Varga', 'Omar Lind']);
    await call('leaveGroup', { who: ['ines-varga'], group });
    expect(await names({ group })).toEqual(['Omar Lind']);
  });

  it('that has a card gains members on that card', async () => {
    const { call } = await bookOf(OMAR, CARD);
    await call('joinGroup', { who: ['omar-lind'], group: 'rowers' });
    expect((await call('person', { who: 'Rowers' })).facts.at(-1).memberName).toBe('Omar Lind');
  });
});

it('no longer suggests two who are said to be different people, until that is taken back', async () => {
  const { call } = await bookOf(OMAR, vcard('Omar Lindt', 'EMAIL:omar@x.example'));
  await call('dismissDuplicate', { who: 'omar-lind', other: 'omar-lindt' });
  expect(await call('duplicates')).toEqual([]);
  await call('dismissDuplicate', { who: 'omar-lindt', other: 'omar-lind', undo: true });
  expect(await call('duplicates')).toHaveLength(1);
});

it('previews the restoring of a contact', async () => {
  const { call, names } = await bookOf(OMAR);
  await call('deleteContacts', { who: ['omar-lind'] });
  expect((await call('restoreContact', { who: 'omar-lind', dryRun: true })).run.changes[0].action).toBe('restore');
  expect(await names()).toEqual([]);
});

it('exports only the contacts that are named', async () => {
  const { call } = await bookOf(INES, OMAR);
  const pieces = [];
  await call('export', { who: ['omar-lind'] }, { write: (text) => pieces.push(text) });
  expect(pieces.join('').match(/^FN:.*/gm)).toEqual(['FN:Omar Lind']);
});
