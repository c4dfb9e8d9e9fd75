import { expect, it } from 'vitest';
import { table, widthOf } from '../../src/cli/render/columns.js';
import { safe } from '../../src/cli/terminal.js';

it.each([
  ['Zoë', 3],
  ['Zoe\u0308', 3],
  ['🇬🇧', 2],
  ['👩‍👩‍👧', 2],
  ['👍🏽', 2],
  ['❤️', 2],
  ['김민수', 6],
  ['김민수'.normalize('NFD'), 6],
  ['ｱｲ', 2],
])('%s takes %i cells', (text, cells) => {
  expect(widthOf(text)).toBe(cells);
});

it('lines up a column after a flag and after Hangul', () => {
  expect(
    table([
      ['🇬🇧 Ida', 'a'],
      ['김민수', 'b'],
      ['Tom', 'c'],
    ]),
  ).toEqual(['🇬🇧 Ida  a', '김민수  b', 'Tom     c']);
});

it.each(['\u202a+44 7700\u202c', '\u202d+44 7700\u202c', '\u2066+44 7700\u2069', '\u200e+44 7700'])(
  'shows a pasted number without its direction marks (%#)',
  (text) => {
    expect(safe(text)).toBe('+44 7700');
  },
);

it('shows that text was to be reversed', () => {
  expect(safe('a\u202eb')).toBe('a\ufffdb');
});
