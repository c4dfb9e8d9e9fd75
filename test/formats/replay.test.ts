import { describe, expect, it } from 'vitest';
import { changeRecord } from '../../src/books/records/change.js';
import { reopened } from '../../src/books/records/record.js';
import { importFiles } from '../../src/formats/import/import.js';
import { temporaryFolder } from '../support/folders.js';
import { hasProgram } from '../support/programs.js';
import { memoryTree, recordOf, spansOf, vcard } from '../support/trees.js';
import { bring, outcomesOf, repository } from './support.js';

const INES = 'Ines Varga';
const ines = (name, ...lines) => vcard(INES, `EMAIL:${name}@x.example`, ...lines);
const emailsOf = async (tree) => spansOf(await recordOf(tree, 'ines-varga'), 'email');
const A_THEN_B = ['a@x.example ..2022-01-01', 'b@x.example 2022-01-01..'];

/** Commits each `[year, files]`, imports the history, and checks that a second replay changes nothing. */
async function replayed(commits, { tree } = memoryTree(), { folder, commit } = repository()) {
  for (const [year, files] of commits) commit(files, `${year}-01-01T12:00:00Z`);
  const report = await importFiles(tree, [folder], { git: true });
  expect((await importFiles(tree, [folder], { git: true })).run).toBeNull();
  return { tree, report };
}

describe.runIf(hasProgram('git'))('a git history', () => {
  it('counts the last version of a day', async () => {
    const versions = [[2019, 'a'], ...['b', 'c', 'b'].map((name) => [2022, name])];
    const { tree } = await replayed(versions.map(([year, name]) => [year, { 'i.vcf': ines(name) }]));
    expect(await emailsOf(tree)).toEqual(A_THEN_B);
  });

  it('is dated by a REV that is new and not after its commit', async () => {
    const { tree } = await replayed([
      [2019, { 'i.vcf': ines('a', 'REV:2018-05-05') }],
      [2021, { 'i.vcf': ines('b', 'REV:2020-06-06') }],
      [2022, { 'i.vcf': ines('c', 'REV:2020-06-06') }],
      [2023, { 'i.vcf': ines('d', 'REV:2024-01-01') }],
    ]);
    expect((await emailsOf(tree)).map((span) => span.split('..')[1])).toEqual([
      '2020-06-06',
      '2022-01-01',
      '2023-01-01',
      '',
    ]);
  });

  it('follows a card with no UID through a rename and an edit of all that it has', async () => {
    const { tree, report } = await replayed([
      [2019, { 'old.vcf': ines('a', 'UID:') }],
      [2020, { 'old.vcf': null, 'new.vcf': ines('a', 'UID:') }],
      [2022, { 'new.vcf': ines('b', 'UID:') }],
    ]);
    expect([report.contacts.length, await emailsOf(tree)]).toEqual([1, A_THEN_B]);
  });

  it('follows a move between books, and skips what is no contact', async () => {
    const calendar = 'BEGIN:VCALENDAR\r\nEND:VCALENDAR\r\n';
    const { tree, report } = await replayed([
      [2019, { 'a/i.vcf': ines('a'), 'a/.Radicale.cache/item/i.vcf': ines('z'), 'c/e.ics': calendar, 'c/f': calendar }],
      [2022, { 'b/i.vcf': ines('b') }],
      [2023, { 'a/i.vcf': null }],
    ]);
    expect(report).toMatchObject({ contacts: [{ isDeleted: false }], problems: [], warnings: [] });
    expect(await emailsOf(tree)).toEqual(A_THEN_B);
  });

  it('ends a contact that leaves a file of many, but not one that is unreadable', async () => {
    const others = vcard('Omar Lind') + vcard('Noor Haddad');
    const { tree, report } = await replayed([
      [2019, { 'all.vcf': ines('a') + others }],
      [2022, { 'all.vcf': others }],
      [2023, { 'all.vcf': others.slice(0, -15) }],
    ]);
    expect((await recordOf(tree, INES)).effective).toEqual({ until: '2022-01-01' });
    expect(report.contacts.filter(({ isDeleted }) => !isDeleted)).toHaveLength(2);
    expect(report.problems).toMatchObject([{ file: expect.stringMatching(/all\.vcf@\w{8}$/), line: 7 }]);
  });

  it('takes in later commits, and does not delete again what was restored', async () => {
    const [place, repo] = [memoryTree(), repository()];
    const { tree } = await replayed([[2019, { 'i.vcf': ines('a') }]], place, repo);
    expect(outcomesOf((await replayed([[2022, { 'i.vcf': null }]], place, repo)).report)).toEqual([`${INES} deleted`]);
    const record = await recordOf(tree, INES);
    await tree.write({ kind: 'edit' }, (writer) => changeRecord(writer, record, reopened(record), 'edit'));
    expect((await replayed([], place, repo)).report.contacts).toMatchObject([{ isDeleted: false }]);
  });

  it('does not delete a contact that is known from later on', async () => {
    const place = memoryTree();
    await bring(place.tree, ines('b'), { date: '2022' });
    const commits = [
      [2019, { 'i.vcf': ines('a') }],
      [2020, { 'i.vcf': null }],
    ];
    expect((await replayed(commits, place)).report.contacts).toMatchObject([{ isDeleted: false }]);
    expect(await emailsOf(place.tree)).toEqual(A_THEN_B);
  });

  it('of Sortal files gives ranges too', async () => {
    const file = (name) =>
      `version: 1\nhandle: ines-varga\nnames: [${INES}]\nemails:\n  - address: ${name}@x.example\n`;
    const { tree } = await replayed([
      [2019, { 'ines-varga.yaml': file('a') }],
      [2022, { 'ines-varga.yaml': file('b') }],
    ]);
    expect(await emailsOf(tree)).toEqual(A_THEN_B);
  });

  it('is refused by name where there is none', async () => {
    const folder = temporaryFolder();
    const { problems } = await importFiles(memoryTree().tree, [folder], { git: true });
    expect(problems).toMatchObject([{ file: folder, message: expect.stringContaining('not in a git repository') }]);
  });
});
