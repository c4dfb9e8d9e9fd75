import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { deleteRecord } from '../../src/books/records/change.js';
import { importFiles } from '../../src/formats/import/import.js';
import { mangled } from '../support/cards.js';
import { fullContact } from '../support/contacts.js';
import { memoryTree, recordOf, spansOf, vcard } from '../support/trees.js';
import { bring, exported, folderOf, outcomesOf, PHOTO } from './support.js';

const INES = 'Ines Varga';
const history = async (tree, field = 'email') => spansOf(await recordOf(tree, 'ines-varga'), field);
const SAMPLES = {
  vCard: vcard('Zoë Müller', 'EMAIL;X-VALID-FROM=2020:z@x.example', PHOTO),
  CSV: 'First Name,Last Name,E-mail Address,Birthday\r\nZoë,Müller,z@x.example,29.03.1984\r\n',
  JSON: JSON.stringify([{ ...fullContact, names: ['Zoë Müller'] }], null, 1),
  YAML: 'version: 1\nhandle: zoe\nnames:\n  - Zoë Müller\nemails:\n  - address: z@x.example\n',
};

describe('a file', () => {
  it.each(Object.keys(SAMPLES))(
    'of %s is known by its content in any encoding, and adds nothing twice',
    async (kind) => {
      const { tree } = memoryTree();
      const text = SAMPLES[kind];
      expect(outcomesOf(await bring(tree, text))).toEqual(['Zoë Müller created']);
      const utf16 = Buffer.from(text, 'utf16le');
      for (const bytes of [text, `\ufeff${text}`, utf16, Buffer.from(utf16).swap16(), Buffer.from(text, 'latin1')]) {
        const report = await bring(tree, bytes);
        expect([outcomesOf(report), report.run, report.problems]).toEqual([['Zoë Müller unchanged'], null, []]);
      }
    },
  );

  it.each(['vCard', 'CSV', 'JSON'])('of %s in UTF-8 is not garbled by one stray byte', async (kind) => {
    const octets = Buffer.from(SAMPLES[kind]).toString('latin1');
    const bytes = Buffer.from(octets.replaceAll('ller', 'ller-Ré'), 'latin1');
    expect(outcomesOf(await bring(memoryTree().tree, bytes))).toEqual(['Zoë Müller-Ré created']);
  });

  it.each([
    ['„Gruß“', [0x84, ...Buffer.from('Gru'), 0xdf, 0x93]],
    ['Zoë Müller', [...Buffer.from('Zo'), 0xeb, ...Buffer.from(' Müller')]],
  ])('is read as %s where as many bytes speak for UTF-8 as against it', async (name, bytes) => {
    const card = Buffer.concat([Buffer.from('BEGIN:VCARD\nFN:'), Buffer.from(bytes), Buffer.from('\nEND:VCARD')]);
    expect(outcomesOf(await bring(memoryTree().tree, card))).toEqual([`${name} created`]);
  });

  it('has each broken card named by its line, and the rest come in', async () => {
    const { tree } = memoryTree();
    const text = `${vcard('Omar Lind', 'EMAIL;X-VALID-FROM=20230231:o@x.example')}${vcard(INES)}BEGIN:VCARD\r\nFN:Cu`;
    const report = await bring(tree, text);
    expect(outcomesOf(report)).toEqual([`${INES} created`]);
    expect(report.problems).toEqual([
      { file: 'contacts', line: 1, message: expect.stringContaining('20230231') },
      { file: 'contacts', line: 14, message: expect.stringContaining('cut off') },
    ]);
  });

  it.each(['', '[]', 'Dear Ines,\nhello.', '{"name": "a package"}', 'First Name,Last Name\n'])(
    'of %j is refused by name, and creates no book',
    async (text) => {
      const { tree } = memoryTree();
      const { problems } = await bring(tree, text, { book: 'new' });
      expect(problems).toEqual([{ file: 'contacts', line: null, message: expect.stringContaining('no contacts') }]);
      expect(await tree.read(async ({ head }) => head.books)).toEqual([]);
    },
  );

  it('with unclear dates brings nothing in until their order is given', async () => {
    const { tree } = memoryTree();
    const text = 'First Name,Last Name,Birthday\nInes,Varga,03/04/1984\n';
    expect(await bring(tree, text)).toMatchObject({
      contacts: [],
      problems: [{ line: 2, message: expect.stringContaining('--date-order') }],
    });
    await bring(tree, text, { dateOrder: 'dmy' });
    expect(await history(tree, 'birthday')).toEqual(['1984-04-03 ..']);
  });

  it('gives a report and never throws, however it is mangled', async () => {
    const fragments = [...'{}[]":,;\n\\*&!', '- ', '\n---\n', 'BEGIN:VCARD\n', 'END:VCARD\n', '__proto__'];
    const property = fc.asyncProperty(mangled(Object.values(SAMPLES), fragments), async (bytes) => {
      const { tree } = memoryTree();
      const { contacts, problems } = await bring(tree, bytes);
      expect(contacts.length + problems.length).toBeGreaterThan(0);
      expect((await exported(tree, { history: true })).match(/^END:VCARD\r$/gm) ?? []).toHaveLength(contacts.length);
    });
    await fc.assert(property, { seed: 5, numRuns: 600 });
  });
});

describe('the cards of one file', () => {
  it('are one contact if identical, and two if they only share a UID', async () => {
    const { tree } = memoryTree();
    const text = vcard(INES) + vcard(INES) + vcard('Omar Lind', 'UID:ines-varga');
    expect(outcomesOf(await bring(tree, text))).toEqual([`${INES} created`, 'Omar Lind created']);
    expect((await bring(tree, vcard('Omar Lind', 'UID:ines-varga') + vcard(INES))).run).toBeNull();
  });

  it.each(['UID:ines-varga', 'UID:'])('leave a record to the surer match further down, with %s', async (uid) => {
    const { tree } = memoryTree();
    const known = vcard(INES, uid, 'EMAIL:a@x.example');
    await bring(tree, known);
    const report = await bring(tree, vcard(INES, 'UID:', 'EMAIL:a@x.example', 'NOTE:the other one') + known);
    expect(outcomesOf(report)).toEqual([`${INES} created`, `${INES} unchanged`]);
  });

  it('are one run, however many transactions they take', async () => {
    const { tree } = memoryTree();
    const report = await bring(tree, Array.from({ length: 2001 }, (_, index) => vcard(`Person N${index}`)).join(''));
    expect([report.contacts.length, report.run, await tree.read(async ({ head }) => head.lastRun)]).toEqual([
      2001, 1, 1,
    ]);
  });
});

describe('a folder', () => {
  it('of single cards is one file, and what is hidden or no contact is passed over', async () => {
    const { tree } = memoryTree();
    const folder = folderOf({
      'a.vcf': vcard(INES, 'UID:1', 'EMAIL:a@x.example'),
      b: vcard(INES, 'UID:2', 'EMAIL:a@x.example'),
      displayname: 'Friends',
      '.cache/c.vcf': vcard('Omar Lind'),
      'sub/photo.vcf': 'not a card',
    });
    const report = await importFiles(tree, [folder]);
    expect(outcomesOf(report)).toEqual([`${INES} created`, `${INES} created`]);
    expect(report.problems.map(({ file }) => file)).toEqual([join(folder, 'sub', 'photo.vcf')]);
  });

  it.each(['', vcard('Omar Lind')])('of backups is a history', async (other) => {
    const { tree } = memoryTree();
    const backup = (name, year) => vcard(INES, `EMAIL:${name}@x.example`, `REV:${year}-01-01T12:00:00Z`) + other;
    await importFiles(tree, [folderOf({ 'new.vcf': backup('b', 2022), 'old.vcf': backup('a', 2019) })]);
    expect(await history(tree)).toEqual(['a@x.example ..2022-01-01', 'b@x.example 2022-01-01..']);
  });
});

describe('a backup', () => {
  it('that was imported twice is still succeeded by a later one', async () => {
    const { tree } = memoryTree();
    const backup = (name, year) => vcard(INES, `EMAIL:${name}@x.example`, `REV:${year}-01-01T12:00:00Z`);
    for (const text of [backup('a', 2019), backup('a', 2019), backup('b', 2022)]) await bring(tree, text);
    expect(await history(tree)).toEqual(['a@x.example ..2022-01-01', 'b@x.example 2022-01-01..']);
  });

  it.each([
    ['cards without a UID', (emails) => vcard(INES, 'UID:', 'TEL:+441134960001', `EMAIL:${emails}`)],
    ['CSV', (emails) => `First Name,Last Name,Mobile Phone,E-mail Address\nInes,Varga,+441134960001,${emails}\n`],
  ])('of %s gives the same ranges in either order', async (_, fileOf) => {
    const backups = [
      ['2019-01-01', 'a@x.example'],
      ['2022-01-01', 'b@x.example'],
    ];
    for (const order of [backups, backups.toReversed()]) {
      const { tree } = memoryTree();
      for (const [date, email] of order) await bring(tree, fileOf(email), { date });
      expect(await history(tree)).toEqual(['a@x.example ..2022-01-01', 'b@x.example 2022-01-01..']);
    }
  });

  it('in CSV ends nothing that came from a card', async () => {
    const { tree } = memoryTree();
    await bring(tree, vcard(INES, 'EMAIL:a@x.example', 'EMAIL:b@x.example', PHOTO, 'REV:2019-01-01'));
    const report = await bring(tree, 'First Name,Last Name,E-mail Address\nInes,Varga,a@x.example', { date: '2022' });
    expect(outcomesOf(report)).toEqual([`${INES} unchanged`]);
  });

  it('tells of the contacts that have been deleted since, and leaves them so', async () => {
    const { tree } = memoryTree();
    const text = vcard(INES, 'REV:2019-01-01T12:00:00Z');
    await bring(tree, text);
    const record = await recordOf(tree, INES);
    await tree.write({ kind: 'edit' }, (writer) => deleteRecord(writer, record, 'edit'));
    expect((await bring(tree, text)).contacts).toMatchObject([{ handle: 'ines-varga', isDeleted: true }]);
  });

  it('cannot be from the future', async () => {
    await expect(bring(memoryTree().tree, vcard(INES), { date: '2030' })).rejects.toMatchObject({ code: 'usage' });
  });
});

it('reports a dry run like a real one, and keeps nothing', async () => {
  const { tree } = memoryTree();
  await bring(tree, vcard(INES, 'TITLE:Cook'));
  const before = await exported(tree, { history: true });
  const text = vcard(INES, 'TITLE:Chef') + vcard('Omar Lind', PHOTO);
  const dry = await bring(tree, text, { dryRun: true });
  expect(await exported(tree, { history: true })).toBe(before);
  expect(await bring(tree, text)).toEqual({ ...dry, run: 2, conflicts: 1 });
});

describe.each(['google-csv', 'outlook-csv'])('our own %s export', (format) => {
  async function book() {
    const { tree } = memoryTree();
    const phones = ['TEL:+441134960001', 'TEL:+441134960002', 'TEL;TYPE=CELL:+441134960003'];
    const distorted = ['ORG:Acme;Sales;North', 'ADR:;Flat 2;4 Heron Row;Leeds;;LS1;GB', 'ANNIVERSARY:2009-08-08'];
    await bring(tree, vcard(INES, ...phones, ...distorted) + vcard('Omar Lind', PHOTO, ...distorted));
    return { tree, csv: await exported(tree, { format }) };
  }

  it.each([undefined, '2025-06-15', '2020-01-01'])('changes nothing when imported with the date %s', async (date) => {
    const { tree, csv } = await book();
    const before = await exported(tree, { history: true });
    expect((await bring(tree, csv, { date })).conflicts).toBe(0);
    expect(await exported(tree, { history: true })).toBe(before);
  });

  it('brings in just what was edited in it', async () => {
    const { tree, csv } = await book();
    const report = await bring(tree, csv.replace('+441134960003', '+441134960004'));
    expect(outcomesOf(report)).toEqual(['Ines Varga updated', 'Omar Lind unchanged']);
    expect((await exported(tree)).match(/^TEL.*/gm)).toEqual([
      'TEL:+441134960001',
      'TEL:+441134960002',
      'TEL;TYPE=CELL:+441134960003',
      'TEL;TYPE=CELL:+441134960004',
    ]);
  });

  it('does not join a namesake whose row says something else', async () => {
    const { tree, csv } = await book();
    expect(outcomesOf(await bring(tree, csv.replaceAll('Leeds', 'York')))).toContain('Omar Lind created');
  });
});

it.each([
  ['item1.EMAIL:i@x.example\nitem1.X-ABLabel:Club', 'item1.EMAIL:i@x.example\nitem1.CATEGORIES:Choir'],
  ['a.EMAIL:i@x.example\na.X-ABLabel:Club', 'EMAIL:i@x.example\na.CATEGORIES:Choir'],
  ['item1.EMAIL:i@x.example\nitem1.CATEGORIES:Choir', 'item1.EMAIL:i@x.example\nitem1.X-ABLabel:Club'],
])('a label stays on its email when two cards group their lines differently: %#', async (...cards) => {
  const { tree } = memoryTree();
  for (const lines of cards) await bring(tree, `BEGIN:VCARD\nVERSION:3.0\nFN:Ida Voss\n${lines}\nEND:VCARD\n`);
  const text = await exported(tree);
  const [, group] = /^(\w+)\.X-ABLabel:Club/m.exec(text);
  expect(text.match(new RegExp(`^${group}\\..*`, 'gm'))).toEqual([
    `${group}.EMAIL:i@x.example`,
    `${group}.X-ABLabel:Club`,
  ]);
  expect((await bring(tree, text)).run).toBeNull();
});
