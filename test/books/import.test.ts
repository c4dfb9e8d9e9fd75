import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { deleteRecord } from '../../src/books/records/change.js';
import { formatRev } from '../../src/history/facts/dating.js';
import { load, memoryTree, recordOf, spansOf, vcard } from '../support/trees.js';

const INES = 'Ines Varga';
const emails = (...names) => names.map((name) => `EMAIL:${name}@x.example`);
const history = async (tree, field = 'email') => spansOf(await recordOf(tree, 'ines-varga'), field);

describe('dated backups', () => {
  it('give the same ranges in any order, and again when repeated', async () => {
    const days = ['2018-01-01', '2019-02-01', '2021-06-15', '2022-01-01', '2024-03-01'];
    const backup = fc.record({ names: fc.subarray(['a', 'b', 'c']), title: fc.constantFrom('Cook', 'Chef', '') });
    const order = fc.shuffledSubarray([0, 1, 2, 3, 4], { minLength: 5 });
    const property = fc.asyncProperty(
      fc.array(backup, { minLength: 5, maxLength: 5 }),
      order,
      fc.boolean(),
      async (backups, shuffled, byRev) => {
        const results = [];
        for (const indexes of [
          [0, 1, 2, 3, 4],
          [...shuffled, ...shuffled],
        ]) {
          const { tree } = memoryTree();
          for (const index of indexes) {
            const { names, title } = backups[index];
            const lines = [...emails(...names), `TITLE:${title}`, ...(byRev ? [`REV:${days[index]}T08:00:00Z`] : [])];
            await load(tree, vcard(INES, ...lines), { date: byRev ? undefined : days[index] });
          }
          results.push([await history(tree), await history(tree, 'title')]);
        }
        expect(results[1]).toEqual(results[0]);
      },
    );
    await fc.assert(property, { seed: 5, numRuns: 150 });
  });

  it('split a range around a backup that lacks the value', async () => {
    const { tree } = memoryTree();
    for (const [date, name] of [
      ['2019-01-01', 'a'],
      ['2024-01-01', 'a'],
      ['2021-01-01', 'b'],
    ])
      await load(tree, vcard(INES, ...emails(name)), { date });
    expect(await history(tree)).toEqual([
      'a@x.example ..2021-01-01',
      'a@x.example 2024-01-01..',
      'b@x.example 2021-01-01..2024-01-01',
    ]);
  });

  it('never move a stated date', async () => {
    const { tree } = memoryTree();
    await load(tree, vcard(INES, 'EMAIL;X-VALID-FROM=2015:a@x.example'), { date: '2024-01-01' });
    await load(tree, vcard(INES, ...emails('b')), { date: '2019-01-01' });
    expect(await history(tree)).toEqual(['a@x.example 2015-01-01..', 'b@x.example ..2024-01-01']);
  });

  it('do not bring back a contact that was deleted since', async () => {
    const { tree } = memoryTree();
    await load(tree, vcard(INES), { date: '2020-01-01' });
    const record = await recordOf(tree, INES);
    await tree.write({ kind: 'edit' }, (writer) => deleteRecord(writer, record, 'edit'));
    await load(tree, vcard(INES, ...emails('a')), { date: '2022-01-01' });
    expect((await recordOf(tree, INES)).effective).toEqual({ until: '2025-06-15' });
  });

  it('leave the present alone when they are older by less than a day', async () => {
    const { tree } = memoryTree();
    await load(tree, vcard(INES, 'REV:2025-06-01T08:00:00Z'));
    await load(tree, vcard(INES, ...emails('new'), 'REV:2025-06-15T11:00:00Z'));
    await load(tree, vcard(INES, 'REV:2025-06-15T10:00:00Z'));
    expect(await history(tree)).toEqual(['new@x.example 2025-06-15..']);
  });
});

describe('a card with no date', () => {
  it('only adds, and adds nothing the second time', async () => {
    const { tree } = memoryTree();
    await load(tree, vcard(INES, ...emails('a'), 'TITLE:Cook', 'NOTE:one'));
    const card = vcard(INES, ...emails('b'), 'TITLE:Chef', 'NOTE:two');
    expect([await load(tree, card), await load(tree, card)]).toEqual([['updated'], ['unchanged']]);
    expect(await history(tree)).toEqual(['a@x.example ..', 'b@x.example 2025-06-15..']);
    expect(await history(tree, 'title')).toEqual(['Chef 2025-06-15..2025-06-15', 'Cook ..']);
    expect(await history(tree, 'note')).toContain('one\ntwo 2025-06-15..');
  });

  it.each([
    ['the same name and email', vcard('ines  VARGA', 'UID:', ...emails('A')), 'updated'],
    ['the same name and phone', vcard(INES, 'UID:other', 'TEL:+44-113-4960001', 'BDAY:1984-03-09'), 'updated'],
    ['a name alone', vcard(INES, 'UID:', ...emails('b')), 'created'],
    ['a phone alone', vcard('Omar Lind', 'TEL:+441134960001'), 'created'],
  ])('is matched, or not, by %s', async (_, card, outcome) => {
    const { tree } = memoryTree();
    await load(tree, vcard(INES, ...emails('a'), 'TEL:+44 113 496 0001'));
    expect(await load(tree, card)).toEqual([outcome]);
  });

  it('is never merged with another card of its file, or with one in another book', async () => {
    const { tree } = memoryTree();
    const file = vcard(INES, ...emails('a')) + vcard(INES, ...emails('a', 'b'));
    expect(await load(tree, file)).toEqual(['created', 'created']);
    expect(await load(tree, file)).toEqual(['unchanged', 'unchanged']);
    expect(await load(tree, vcard(INES, ...emails('a')), { book: 'work' })).toEqual(['created']);
  });
});

it('takes our latest export, edited by hand, as a revision made today', async () => {
  const { tree } = memoryTree();
  await load(tree, vcard(INES, ...emails('a'), 'REV:2020-01-01T00:00:00Z'));
  await load(tree, vcard(INES, ...emails('b'), `REV:${formatRev((await recordOf(tree, INES)).rev, '3.0')}`));
  expect(await history(tree)).toEqual(['a@x.example ..2025-06-15', 'b@x.example 2025-06-15..']);
});
