import { execFileSync } from 'node:child_process';
import { lstatSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'vcard4';
import { describe, expect, it } from 'vitest';
import { turnIntoGroups } from '../../src/books/groups/groups.js';
import { deleteRecord } from '../../src/books/records/change.js';
import { exportContacts } from '../../src/formats/export/export.js';
import { importFiles } from '../../src/formats/import/import.js';
import { filesIn, temporaryFolder } from '../support/folders.js';
import { hasProgram } from '../support/programs.js';
import { memoryTree, recordOf, vcard } from '../support/trees.js';
import { bring, exported, folderOf, PHOTO, PICTURE } from './support.js';

const INES = 'Ines Varga';
const valuesOf = (text, name) => Array.from(text.matchAll(new RegExp(`^${name}[;:](.*)`, 'gm')), ([, value]) => value);

async function sampleTree() {
  const { tree, disk } = memoryTree();
  const group = vcard('Choir', 'X-ADDRESSBOOKSERVER-KIND:group', 'X-ADDRESSBOOKSERVER-MEMBER:urn:uuid:ines-varga');
  const kept = ['TEL;TYPE=CELL:+44 113 496 0001', 'BDAY:1984-03-09', PHOTO];
  await bring(tree, vcard('Omar Lind') + group + vcard(INES, 'EMAIL:a@x.example', ...kept), {
    date: '2019',
    book: 'a',
  });
  await bring(tree, vcard(INES, 'EMAIL:b@x.example', ...kept), { date: '2022', book: 'a' });
  await bring(tree, vcard('Noor Haddad'), { book: 'a/b' });
  const omar = await recordOf(tree, 'omar-lind');
  await tree.write({ kind: 'edit' }, (writer) => deleteRecord(writer, omar, 'edit'));
  return { tree, disk };
}

describe('an export', () => {
  it.each([
    [{}, ['Choir', INES, 'Noor Haddad']],
    [{ book: 'a', isolated: true }, ['Choir', INES]],
    [{ book: 'a/b' }, ['Noor Haddad']],
    [{ at: '2020' }, ['Choir', INES, 'Noor Haddad', 'Omar Lind']],
    [{ history: true }, ['Choir', INES, 'Noor Haddad', 'Omar Lind']],
  ])('with %j holds %j', async (options, names) => {
    expect(valuesOf(await exported((await sampleTree()).tree, options), 'FN')).toEqual(names);
  });

  it('of the history rebuilds the same history in another store', async () => {
    const text = await exported((await sampleTree()).tree, { history: true });
    const { tree } = memoryTree();
    await bring(tree, text);
    expect(await exported(tree, { history: true })).toBe(text);
    expect(valuesOf(await exported(tree), 'FN')).not.toContain('Omar Lind');
  });

  it.each([
    {},
    { format: 'vcard4' },
    { history: true },
    { at: '2020' },
    { at: '2040' },
    { format: 'vdir' },
    { format: 'google-csv' },
    { format: 'outlook-csv' },
  ])('with %j changes nothing when it is imported', async (options) => {
    const { tree } = await sampleTree();
    const output = join(temporaryFolder(), 'out');
    await exportContacts(tree, { ...options, book: 'a', output });
    const before = await exported(tree);
    expect(await importFiles(tree, [output])).toMatchObject({ problems: [], warnings: [], conflicts: 0 });
    expect(await exported(tree)).toBe(before);
  });

  it('shows a group that was made from categories as a category again', async () => {
    const { tree } = memoryTree();
    await bring(tree, vcard(INES));
    const record = await recordOf(tree, INES);
    await tree.write({ kind: 'edit' }, (writer) =>
      turnIntoGroups(writer, { book: '' }, [{ record, name: 'Choir', source: 'edit' }]),
    );
    const text = await exported(tree);
    expect([valuesOf(text, 'FN'), valuesOf(text, 'CATEGORIES')]).toEqual([[INES], ['Choir']]);
  });

  it('in 4.0 is accepted by vcard4', async () => {
    expect(parse(await exported((await sampleTree()).tree, { format: 'vcard4', history: true }))).toHaveLength(4);
  });

  it('gives two records of one UID different ones, by which both are found again', async () => {
    const { tree } = memoryTree();
    for (const book of ['a', 'b']) await bring(tree, vcard(INES, `NOTE:in ${book}`), { book });
    const text = await exported(tree);
    expect(new Set(valuesOf(text, 'UID')).size).toBe(2);
    expect((await bring(tree, text)).contacts.map(({ outcome }) => outcome)).toEqual(['unchanged', 'unchanged']);
  });

  it.each([
    ['v1', { N: 2, BDAY: 1, PHOTO: 1, TEL: 1, 'group card': 1 }],
    ['google-csv', { PHOTO: 1, 'group card': 1 }],
    ['vcard3', {}],
  ])('as %s says what it left out', async (format, expected) => {
    expect((await exportContacts((await sampleTree()).tree, { format, output() {} })).leftOut).toEqual(expected);
  });

  it.each([{ book: 'none' }, { format: 'vdir' }, { format: 'google-csv', history: true }, { at: '2023-02-31' }])(
    'with %j is wrong usage',
    (options) => expect(exported(memoryTree().tree, options)).rejects.toMatchObject({ code: 'usage' }),
  );

  it('does not hold the store while its reader is slow', async () => {
    const { tree } = await sampleTree();
    const report = await exportContacts(tree, { output: () => bring(tree, vcard('Late Comer')) });
    expect(report.contacts).toBe(3);
  });
});

describe('an output file', () => {
  it('is left as it was if the export fails, and is written through a link', async () => {
    const { tree } = await sampleTree();
    const folder = folderOf({ 'real.vcf': 'old' });
    const output = join(folder, 'link.vcf');
    symlinkSync(join(folder, 'real.vcf'), output);
    await exportContacts(tree, { output });
    expect(lstatSync(output).isSymbolicLink()).toBe(true);
    const written = filesIn(folder);
    const { blob } = (await recordOf(tree, INES)).facts.find((fact) => fact.blob);
    await tree.store.write(async (data) => data.deleteBlob(blob));
    await expect(exportContacts(tree, { output })).rejects.toMatchObject({ code: 'store' });
    expect([filesIn(folder), written['real.vcf']]).toEqual([written, expect.stringContaining(INES)]);
  });
});

describe('an output folder', () => {
  it.each(['vdir', 'sortal'])('of %s has safe and distinct names, and keeps other files', async (format) => {
    const { tree } = memoryTree();
    const ids = ['../up', '/abs', '..\\\\up', 'C:x', 'CON', 'nul.x', '.hidden', 'straße', 'STRASSE', 'é'.repeat(300)];
    await bring(tree, ids.map((id, index) => vcard(`Person N${index}`, `UID:${id}`, `X-SORTAL-ID:${id}`)).join(''));
    const ending = format === 'vdir' ? '.vcf' : '.yaml';
    const root = folderOf({ [`out/mine${ending}`]: 'mine' });
    const report = await exportContacts(tree, { format, output: join(root, 'out') });
    const names = readdirSync(join(root, 'out'));
    expect([readdirSync(root), report.otherFiles]).toEqual([['out'], [`mine${ending}`]]);
    expect(new Set(names.map((name) => name.toUpperCase())).size).toBe(ids.length + 1);
    expect(names.filter((name) => /^\.|[\\:]|^(?:con|nul)\./i.test(name))).toEqual([]);
  });

  it('of Sortal files holds their thumbnails', async () => {
    const output = temporaryFolder();
    await exportContacts((await sampleTree()).tree, { format: 'sortal', output });
    const [thumbnail] = valuesOf(readFileSync(join(output, 'ines-varga.yaml'), 'utf8'), 'thumbnail');
    expect(readFileSync(join(output, thumbnail.trim()))).toEqual(PICTURE);
  });

  it.runIf(hasProgram('khard'))('is a vdir that khard reads', async () => {
    const output = temporaryFolder();
    await exportContacts((await sampleTree()).tree, { format: 'vdir', output });
    const config = join(folderOf({ 'khard.conf': `[addressbooks]\n[[all]]\npath = ${output}\n` }), 'khard.conf');
    const listing = execFileSync('khard', ['-c', config, 'email', '--parsable'], { encoding: 'utf8' });
    expect(listing).toContain(`b@x.example\t${INES}`);
  });
});
