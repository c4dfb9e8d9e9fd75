import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readCsv } from '../../../src/formats/csv/read.js';
import { writeGoogleCsv, writeOutlookCsv } from '../../../src/formats/csv/write.js';
import type { Card } from '../../../src/vcard/card.js';
import { type ReadResult, readCards } from '../../../src/vcard/reading/read.js';
import { escapeText, joinComponents } from '../../../src/vcard/text.js';
import { contentLine } from '../../../src/vcard/write.js';
import { anyCard, awkwardText } from '../../support/cards.js';

const cardsIn = (results: Iterable<ReadResult>) =>
  [...results].flatMap((result) => ('card' in result ? result.card : []));
const cardOf = (...lines: string[]) => cardsIn(readCards(['BEGIN:VCARD', ...lines, 'END:VCARD'].join('\n')));
const linesOf = (card: Card) => card.properties.map(contentLine).sort();

function filledCells(text: string) {
  const [row = {}] = parse<Record<string, string>>(text, { columns: true, bom: true });
  return Object.fromEntries(Object.entries(row).filter(([, cell]) => cell !== ''));
}

const ZOE = cardOf(
  'UID:1',
  'FN:Zoë Müller',
  'N:Müller;Zoë;;;',
  'BDAY;X-APPLE-OMIT-YEAR=1604:1604-04-12',
  'EMAIL;TYPE=INTERNET,WORK,pref:z@a.example',
  'item1.TEL:0113 496 0001',
  'item1.X-ABLabel:Boat',
  'TEL;TYPE=CELL,VOICE:+44 7700 900123',
  'NOTE:=SUM(A1:A9)',
  'PHOTO;ENCODING=b:QUJD',
  'GEO:1;2',
  'X-CSV-COLUMN;X-NAME=Shoe size:38',
);

const formula = fc.constantFrom('', '', '=', '+', '-', '@', "'", "'=", '="a"', '+1');
const text = fc.tuple(formula, awkwardText).map(([start, rest]) => `${start}${rest}x`.trim().replaceAll(':::', ''));
const components = (count: number) => fc.array(text, { minLength: count, maxLength: count }).map(joinComponents);
const phone = fc.stringMatching(/^\+?\d[\d ()-]{0,12}\d$/);
const line = (head: string, value: fc.Arbitrary<string>) => value.map((written) => `${head}:${written}`);

/** Lines that both formats have a place for. */
const COMMON = [
  line('N', components(5)),
  line('ORG', components(2)),
  line('TITLE', text.map(escapeText)),
  line(
    'NOTE',
    text.map((note) => escapeText(`\t${note}\n`)),
  ),
  line('NICKNAME', fc.constantFrom('Al', '-Al-,Bo')),
  line('CATEGORIES', fc.constantFrom('Choir', '@home,A\\, B')),
  line('BDAY', fc.constantFrom('1984-03-09', '2000-02-29')),
  line('TEL;TYPE=CELL', phone),
  line('TEL;TYPE=WORK,FAX', phone),
  line('EMAIL', fc.emailAddress()),
  line('URL', fc.webUrl()),
  line(
    'ADR;TYPE=HOME',
    components(5).map((parts) => `;;${parts}`),
  ),
  line('X-CSV-COLUMN;X-NAME==Shoe size', text.map(escapeText)),
];

const GOOGLE_ONLY = [
  line('EMAIL;TYPE=HOME,PREF', fc.emailAddress()),
  line('ADR;TYPE=WORK', components(7)),
  line('X-ABDATE', fc.constant('--0412')),
  fc.tuple(phone, text).map(([number, label]) => `item1.TEL:${number}\nitem1.X-ABLabel:${escapeText(label)}`),
];

const contacts = (lines: fc.Arbitrary<string>[]) =>
  fc
    .array(fc.tuple(line('FN', text.map(escapeText)), ...lines.map((one) => fc.option(one, { nil: '', freq: 2 }))), {
      maxLength: 3,
    })
    .map((cards) => cards.flatMap((card) => cardOf(...card)));

describe('writeGoogleCsv', () => {
  it("fills Google's columns, and counts what has none", () => {
    const { text, leftOut } = writeGoogleCsv(ZOE);
    expect(filledCells(text)).toEqual({
      'First Name': 'Zoë',
      'Last Name': 'Müller',
      Birthday: ' --04-12',
      Notes: "'=SUM(A1:A9)",
      'E-mail 1 - Label': '* Work',
      'E-mail 1 - Value': 'z@a.example',
      'Phone 1 - Label': 'Boat',
      'Phone 1 - Value': '0113 496 0001',
      'Phone 2 - Label': 'Mobile',
      'Phone 2 - Value': ' +44 7700 900123',
      'Shoe size': '38',
    });
    expect(Object.fromEntries(leftOut)).toEqual({ PHOTO: 1, GEO: 1 });
  });

  it('puts a name that has no parts where Google looks for one', () => {
    expect(filledCells(writeGoogleCsv(cardOf('FN:Help Desk')).text)).toMatchObject({ 'First Name': 'Help Desk' });
  });

  it('makes no person of a group', () => {
    const { text, leftOut } = writeGoogleCsv(cardOf('FN:Choir', 'X-ADDRESSBOOKSERVER-KIND:group'));
    expect([filledCells(text), [...leftOut]]).toEqual([{}, [['group card', 1]]]);
  });
});

describe('writeOutlookCsv', () => {
  it("fills Outlook's columns, and counts what has none", () => {
    const { text, leftOut } = writeOutlookCsv(ZOE);
    expect(filledCells(text)).toEqual({
      'First Name': 'Zoë',
      'Last Name': 'Müller',
      Birthday: '1604-04-12',
      Notes: "'=SUM(A1:A9)",
      'E-mail Address': 'z@a.example',
      'Other Phone': '0113 496 0001',
      'Mobile Phone': ' +44 7700 900123',
      'Shoe size': '38',
    });
    expect(Object.fromEntries(leftOut)).toEqual({
      PHOTO: 1,
      GEO: 1,
      'EMAIL label': 1,
      'EMAIL preference': 1,
      'TEL label': 1,
    });
  });

  it('counts a fourth email as left out', () => {
    const emails = [...'abcd'].map((name) => `EMAIL:${name}@a.example`);
    expect([...writeOutlookCsv(cardOf(...emails)).leftOut]).toEqual([['EMAIL', 1]]);
  });
});

describe.each([
  ['Google', writeGoogleCsv, [...COMMON, ...GOOGLE_ONLY]],
  ['Outlook', writeOutlookCsv, COMMON],
])('an export for %s', (_, write, lines) => {
  it('reads back unchanged', () => {
    fc.assert(
      fc.property(contacts(lines), (cards) => {
        const { text, leftOut } = write(cards);
        expect(cardsIn(readCsv(text, { today: '2025-06-15' })).map(linesOf)).toEqual(cards.map(linesOf));
        expect([...leftOut]).toEqual([]);
      }),
      { seed: 1, numRuns: 150 },
    );
  });

  it('has no cell that runs as a formula', () => {
    fc.assert(
      fc.property(contacts(lines), anyCard, (cards, odd) => {
        const cells = parse(write([...cards, odd]).text, { bom: true }).flat();
        expect(cells.filter((cell) => /^[=+\-@\t\r]/.test(cell))).toEqual([]);
      }),
      { seed: 1, numRuns: 100 },
    );
  });
});

it.each([
  [writeGoogleCsv, { 'Organization Name': 'Uni', 'Organization Title': 'Dean' }],
  [writeOutlookCsv, { Company: 'Uni', 'Job Title': 'Dean' }],
])('a title stands beside its own organisation (%#)', (write, cells) => {
  const cards = cardOf('FN:A', 'org1.ORG:Acme', 'org2.ORG:Uni', 'org2.TITLE:Dean');
  expect(filledCells(write(cards).text)).toMatchObject(cells);
});
