import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { importFiles } from '../../src/formats/import/import.js';
import { memoryTree, vcard } from '../support/trees.js';
import { bring, folderOf, imported, outcomesOf, PICTURE, workbook, zipped } from './support.js';

const IDA = vcard('Ida Voss', 'UID:', 'TEL:07700 900101');
const TOM = vcard('Tom Okafor', 'UID:');
const CENTRAL_RECORD = Buffer.from('PK\x01\x02', 'latin1');

/** Makes the archive claim another expanded size for its first file. */
function claiming(archive, size) {
  archive.writeUInt32LE(size, archive.indexOf(CENTRAL_RECORD) + 24);
  return archive;
}

describe('a zip archive', () => {
  it('of Google Takeout gives each contact once, and tells what it skipped', async () => {
    const archive = await zipped({
      'Takeout/archive_browser.html': '<html>',
      'Takeout/Contacts/All Contacts/All Contacts.vcf': IDA + TOM,
      'Takeout/Contacts/All Contacts/Ida Voss.jpg': PICTURE,
      'Takeout/Contacts/My Contacts/My Contacts.vcf': IDA + TOM,
      'Takeout/Contacts/Choir/Choir.vcf': TOM,
      '__MACOSX/._Choir.vcf': '\0\x05',
    });
    const { tree, report, warnings, problems } = await imported(archive);
    expect(outcomesOf(report)).toEqual(['Ida Voss created', 'Tom Okafor created']);
    expect(problems).toEqual([]);
    expect(warnings).toEqual(['Skipped 2 files of other kinds in the zip archive: .html, .jpg.']);
    expect((await bring(tree, archive)).run).toBeNull();
  });

  it('is read in a folder, with a workbook inside it', async () => {
    const list = await workbook({
      People: [
        ['Name', 'Phone'],
        ['Ida Voss', '07700 900101'],
      ],
    });
    const folder = folderOf({ 'all.zip': await zipped({ 'list.xlsx': list }) });
    expect(outcomesOf(await importFiles(memoryTree().tree, [folder]))).toEqual(['Ida Voss created']);
  });

  it('names the file and line of a broken card', async () => {
    const { report } = await imported(await zipped({ 'a/b.vcf': `${IDA}BEGIN:VCARD\r\nFN:Cu` }));
    expect(report.problems).toMatchObject([{ file: 'contacts/a/b.vcf', line: expect.any(Number) }]);
  });

  it.each([
    ['cut off', async () => (await zipped({ 'a.vcf': IDA })).subarray(0, 80), /damaged or cut off/],
    ['locked', () => zipped({ 'a.vcf': IDA }, { password: 'tea', zipCrypto: true }), /password/],
    [
      'too large',
      async () => claiming(await zipped({ 'a.vcf': IDA }), 2 ** 30),
      /expands to 1024 MiB; the limit is 500 MiB/,
    ],
    [
      'larger than it says',
      async () => claiming(await zipped({ 'a.vcf': IDA.repeat(999) }), 200),
      /cannot be unpacked/,
    ],
    ['empty', () => zipped({}), /no contacts/],
    [
      'changed by one digit',
      async () =>
        Buffer.from(
          (await zipped({ 'a.vcf': IDA }, { level: 0 })).toString('latin1').replace('900101', '900102'),
          'latin1',
        ),
      /cannot be unpacked/,
    ],
  ])('that is %s is refused', async (_, archive, message) => {
    const { cards, problems } = await imported(await archive());
    expect(cards).toEqual([]);
    expect(problems).toEqual([expect.stringMatching(message)]);
  });
});

describe('a workbook', () => {
  it('is read sheet by sheet, with its dates', async () => {
    const { cards, report, warnings } = await imported(
      await workbook({
        Cover: [['Club members']],
        People: [
          ['Members'],
          ['Name', 'Mobile', 'Born', 'Notes'],
          ['Ida Voss', '+44 7700 900101', { day: 30745 }, '=tea & cake'],
        ],
        Firms: [
          ['Firma', 'Telefon'],
          ['Kelp', 1134960000],
        ],
      }),
    );
    expect(cards[0]).toEqual(
      expect.arrayContaining(['TEL;TYPE=CELL:+44 7700 900101', 'BDAY:1984-03-04', 'NOTE:=tea & cake']),
    );
    expect(cards[1]).toContain('TEL:1134960000');
    expect(report.tables.map(({ sheet, headerLine }) => [sheet, headerLine])).toEqual([
      ['People', 2],
      ['Firms', 1],
    ]);
    expect(warnings).toEqual(['Skipped: no contacts.', expect.stringContaining('"Telefon" are stored as numbers')]);
  });

  const text = (place, words) => `<c r="${place}" t="str"><v>${words}</v></c>`;
  const header = `<row r="1">${text('A1', 'Name')}${text('B1', 'Phone')}</row>`;

  it.each([
    ['0#" "##" "##" "##" "##', 639981234, '06 39 98 12 34'],
    ['00000\\ 000000', 7700900101, '07700 900101'],
    ['"+"0', 447700900101, '+447700900101'],
    ['"+44 "0', 7700900101, '+44 7700900101'],
    ['\\00', 7700900101, '07700900101'],
    ['#,##0.00', 7700900101, undefined],
  ])('reads a number in the format %s as it is shown, or warns', async (code, number, shown) => {
    const format = `<numFmts><numFmt numFmtId="164" formatCode="${code.replaceAll('"', '&quot;')}"/></numFmts>`;
    const styles = `<styleSheet>${format}<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs></styleSheet>`;
    const sheet = `${header}<row r="2">${text('A2', 'Ida')}<c r="B2" s="1" t="n"><v>${number}</v></c></row>`;
    const { cards, warnings } = await imported(await workbook({ A: sheet }, { 'xl/styles.xml': styles }));
    expect(cards[0]).toContain(`TEL:${shown ?? number}`);
    expect(warnings).toEqual(shown ? [] : [expect.stringContaining('stored as numbers')]);
  });

  it('tells of formulas with no value, comments, and links behind other text', async () => {
    const sheet =
      `${header}<row r="2">${text('A2', 'Ida')}<c r="B2"><f>X1</f><v></v></c></row>` +
      `<row r="3">${text('A3', 'Tom')}<c r="B3" t="str"><f>X2</f></c></row>` +
      `<row r="4">${text('A4', 'Jan')}<c r="B4" t="str"><f>X3</f><v></v></c></row>` +
      `<row r="5">${text('A5', 'Eva')}<c r="B5" t="str"><f>X4</f><v>07700 900101</v></c></row>`;
    const { cards, warnings } = await imported(
      await workbook(
        { A: sheet },
        {
          'xl/comments1.xml': '<comments><commentList><comment ref="A2"/></commentList></comments>',
          'xl/worksheets/_rels/sheet1.xml.rels':
            '<Relationships><Relationship Target="mailto:t@x.example"/><Relationship Target="tel:07700900101"/></Relationships>',
        },
      ),
    );
    expect(cards).toHaveLength(4);
    expect(warnings).toEqual([
      expect.stringContaining('formulas in B2, B3 were'),
      expect.stringContaining('comments on A2 were'),
      expect.stringContaining('links to t@x.example were'),
    ]);
  });

  it('has a cell with an error pointed out', async () => {
    const { warnings } = await imported(
      await workbook({ A: `${header}<row r="2">${text('A2', 'Ida')}<c r="B2" t="e"><v>#NAME?</v></c></row>` }),
    );
    expect(warnings).toEqual([expect.stringContaining('#NAME?')]);
  });

  it.each([`<row r="1000000">${text('XFD1000000', 'x')}</row>`, '<row r="999999999"/>'])(
    'is refused if it reaches to %s',
    async (row) => {
      expect((await imported(await workbook({ A: header + row }))).problems).toEqual([
        expect.stringContaining('limit'),
      ]);
    },
  );
});

it.each([
  ['xls', async () => Buffer.from('d0cf11e0a1b11ae1', 'hex'), /old Excel workbook.*save it as xlsx or CSV/],
  [
    'ods',
    () => zipped({ mimetype: 'application/vnd.oasis.opendocument.spreadsheet', 'content.xml': '' }),
    /OpenDocument/,
  ],
  ['docx', () => zipped({ 'word/document.xml': '' }), /Word document/],
  ['broken xlsx', () => zipped({ 'xl/workbook.xml': '<workbook/>' }), /Excel workbook that cannot be read/],
  ['tgz', async () => gzipSync(IDA), /gzip archive.*Unpack it/],
  ['tar', async () => `${'a.vcf'.padEnd(257, '\0')}ustar\0${IDA}`, /tar archive/],
  ['pst', async () => '!BDN\0\0', /Outlook/],
  ['sqlite', async () => `SQLite format 3\0${IDA}`, /SQLite/],
  ['pdf', async () => '%PDF-1.7', /PDF/],
  ['ics', async () => 'BEGIN:VCALENDAR\r\nEND:VCALENDAR', /calendar/],
  ['html', async () => '<html><table><tr><td>Name</td></tr></table>', /web page/],
  ['xCard', async () => '<?xml version="1.0"?>\n<vcards xmlns="urn:ietf:params:xml:ns:vcard-4.0">', /xCard/],
])('a file of %s is refused by its name', async (_, content, message) => {
  expect((await imported(await content())).problems).toEqual([expect.stringMatching(message)]);
});
