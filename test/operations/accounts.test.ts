import { expect, it } from 'vitest';
import { accountOf } from '../../src/operations/remotes/accounts.js';

const settings = { url: 'https://dav.example/', user: 'ada' };
const book = (path, name = path) => ({ url: `https://dav.example/${path}/`, name, readOnly: false });
const discover = (...findings) =>
  findings
    .reduce((known, found) => accountOf(settings, found, known, '2025-06-15'), undefined)
    .books.map(({ url, child }) => [url.slice(20, -1), child]);

it("mounts an account's only book on the remote's own, and adds no other later", () => {
  expect(discover([book('a')], [book('a'), book('b')])).toEqual([['a', undefined]]);
});

it('makes child books of several, with safe and distinct names', () => {
  expect(discover([book('a', 'Work/Old'), book('b', 'Work/Old'), book('c', '..')])).toEqual([
    ['a', 'Work-Old'],
    ['b', 'Work-Old-2'],
    ['c', 'unnamed'],
  ]);
});

it('keeps a book in its place when it is renamed or moved, and takes in a new one', () => {
  expect(discover([book('a'), book('b')], [book('a', 'Renamed'), book('elsewhere/b'), book('c')])).toEqual([
    ['a', 'a'],
    ['elsewhere/b', 'b'],
    ['c', 'c'],
  ]);
});

it("does not take another book for an account's only one that has gone", () => {
  expect(discover([book('a')], [book('b')])).toEqual([['a', undefined]]);
});
