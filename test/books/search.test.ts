import { expect, it } from 'vitest';
import { deleteRecord } from '../../src/books/records/change.js';
import { findWho, holdersOf, onDay, search } from '../../src/books/search/search.js';
import { load, memoryTree, recordOf, vcard } from '../support/trees.js';

async function book() {
  const { tree } = memoryTree();
  const cards = [
    vcard(
      'Zoë Müller',
      'UID:z-1',
      'EMAIL:Zoe@x.example',
      'TEL:+44 113 496 0001',
      'ORG;X-VALID-FROM=2019;X-VALID-UNTIL=2021:Acme',
      'URL:https://www.zoe.example/',
    ),
    vcard(
      'Omar Lind',
      'TEL:0113 496 0002',
      'ORG;X-VALID-FROM=2021:Acme;Sales',
      'NICKNAME:Oz',
      'EMAIL;X-VALID-UNTIL=2020:zoe@x.example',
    ),
    vcard('Omar Strauß', 'TEL:+1 113 496 0001 x12', 'TEL:*31#'),
  ];
  await load(tree, cards.join(''));
  return tree;
}

const found = (tree, query, period = onDay('2025-06-15')) =>
  tree.read(async (reader) => {
    const handles = [];
    for await (const { handle } of search(reader, { book: '' }, query, period)) handles.push(handle);
    return handles.sort().join();
  });

it.each([
  ['MULLER', 'zoe-muller'],
  ['lind, omar', 'omar-lind'],
  ['strauss', 'omar-strauss'],
  ['oz', 'omar-lind'],
  ['zoe@x', 'zoe-muller'],
  ['omar sales', 'omar-lind'],
  ['omar-lind', 'omar-lind'],
  ['+44 113 496 0002', 'omar-lind'],
  ['0113 496', 'omar-lind,omar-strauss,zoe-muller'],
  ['', 'omar-lind,omar-strauss,zoe-muller'],
  ['"\\', ''],
])('finds %j today', async (query, handles) => {
  expect(await found(await book(), query)).toBe(handles);
});

it('finds who worked somewhere on a day or in a period', async () => {
  const tree = await book();
  expect(await found(tree, 'acme', onDay('2020-12-31'))).toBe('zoe-muller');
  expect(await found(tree, 'acme', { from: '2019-01-01', until: '2022-01-01' })).toBe('omar-lind,zoe-muller');
  expect(await found(tree, 'acme', { until: '2019-01-01' })).toBe('');
});

it.each([
  ['(0113) 496-0001', ['zoe-muller']],
  ['tel:+441134960002', ['omar-lind']],
  ['+1 113 496 0001 ext. 12', ['omar-strauss']],
  ['+33 113 496 0001', []],
  ['*31#', ['omar-strauss']],
  ['mailto:ZOE@x.example', ['omar-lind', 'zoe-muller']],
  ['zoe.example', ['zoe-muller']],
  ['x.example', []],
])('knows who ever had %s', async (address, handles) => {
  const holders = await (await book()).read((reader) => holdersOf(reader, address));
  expect(holders.map(({ record }) => record.handle).sort()).toEqual(handles);
});

it.each(['zoe-muller', 'z-1', 'zoe@x.example', '+441134960001', 'Zoe Muller', 'Müller, Zoë', 'zoë'])(
  'takes %s for one person',
  async (who) => {
    expect((await recordOf(await book(), who)).handle).toBe('zoe-muller');
  },
);

it('lists the candidates for an ambiguous name, and prefers the living', async () => {
  const tree = await book();
  const details = [expect.stringMatching(/^omar-lind {2}Omar Lind/), expect.stringMatching(/^omar-strauss/)];
  await expect(recordOf(tree, 'Omar')).rejects.toMatchObject({ code: 'ambiguous', details });
  await tree.write({ kind: 'edit' }, async (writer) => deleteRecord(writer, await findWho(writer, 'Lind'), 'edit'));
  expect((await recordOf(tree, 'Omar')).handle).toBe('omar-strauss');
  for (const who of ['Oma', '', ',']) await expect(recordOf(tree, who)).rejects.toMatchObject({ code: 'not-found' });
});

it('opens only the record that it finds, even where a first name is common', async () => {
  const { tree } = memoryTree();
  await load(tree, Array.from({ length: 50 }, (_, n) => vcard(`Christopher Li${n + 10}`)).join(''));
  const opened = await tree.read(async (reader) => {
    const seen = [];
    const { data } = reader;
    const spy = (method) => (table, key) => {
      if (table.name === 'records') seen.push(`${method} ${key}`);
      return data[method](table, key);
    };
    const getMany = (table, keys) => Promise.all(keys.map((key) => spy('get')(table, key)));
    reader.data = { get: spy('get'), getMany, scan: spy('scan') };
    const { id } = await findWho(reader, 'Christopher Li42');
    for await (const _ of search(reader, { book: '' }, 'christopher li42', {}));
    return seen.filter((entry) => entry !== `get ${id}` && entry !== 'get Christopher Li42');
  });
  expect(opened).toEqual([]);
});
