import { expect, it } from 'vitest';
import { findWho, onDay, search } from '../../src/books/search/search.js';
import { HEAD, HEAD_KEY, INDEX, SEARCH } from '../../src/books/tree/tables.js';
import { load, memoryTree, recordOf, vcard } from '../support/trees.js';

const EASTERN = vcard('Eastern Digits', 'UID:', 'TEL:+٤٤ ١١٣ ٤٩٦ ٠٠٠٣');
const CARDS = [
  EASTERN,
  vcard('Wide Digits', 'TEL:＋４４ １１３ ４９６ ０００２'),
  vcard('Plain Digits', 'TEL:+44 113 496 0004'),
  vcard('Uri Dial', 'TEL:tel:555-0101;phone-context=+1-914'),
];

const whoHas = async (tree, number) => (await tree.read((reader) => findWho(reader, number))).handle;

const listed = (tree, query) =>
  tree.read(async (reader) => {
    const handles = [];
    for await (const { handle } of search(reader, { book: 'shared' }, query, onDay(reader.today))) handles.push(handle);
    return handles;
  });

it.each([
  ['+441134960002', 'wide-digits'],
  ['0113 496 0003', 'eastern-digits'],
  ['۰۱۱۳ ۴۹۶ ۰۰۰۴', 'plain-digits'],
  ['＋４４１１３４９６０００３', 'eastern-digits'],
  ['+1 914 555 0101', 'uri-dial'],
])('finds %s whatever script it or the card is in', async (number, handle) => {
  const { tree } = memoryTree();
  await load(tree, CARDS.join(''));
  expect(await whoHas(tree, number)).toBe(handle);
  expect(await listed(tree, number)).toEqual([handle]);
});

it('finds such a number in a store whose indexes knew only 0 to 9, and renews them at its next write', async () => {
  const { tree } = memoryTree();
  await load(tree, CARDS.join(''));
  const { id } = await recordOf(tree, 'eastern-digits');
  const { indexVersion: _, ...head } = await tree.read(async (reader) => reader.head);
  await tree.store.write(async (data) => {
    data.put(HEAD, HEAD_KEY, head);
    data.put(SEARCH, id, 'eastern-digits\neastern digits\n+٤٤ ١١٣ ٤٩٦ ٠٠٠٣');
    data.delete(INDEX, 'like:eastern digits 4960003');
    data.put(INDEX, 'card:0123456789abcdef', [id]);
  });
  expect(await whoHas(tree, '+441134960003')).toBe('eastern-digits');

  await tree.write({ kind: 'edit' }, async () => {});
  expect(await tree.read(async (reader) => reader.head.position)).toBe(head.position);
  expect(await tree.read((reader) => reader.data.get(INDEX, 'card:0123456789abcdef'))).toBeUndefined();
  expect(await whoHas(tree, '+441134960003')).toBe('eastern-digits');
  expect(await load(tree, EASTERN)).toEqual(['unchanged']);
});
