import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { TempodexError } from '../../../src/base/errors.js';
import { looksLikeCsv, readCsv } from '../../../src/formats/csv/read.js';
import type { DateOrder } from '../../../src/formats/csv/reading/dates.js';
import { LIMITS } from '../../../src/vcard/limits.js';
import { contentLine } from '../../../src/vcard/write.js';
import { mangled } from '../../support/cards.js';

const today = '2025-06-15';

/** Each row as its content lines, or its error. */
const read = (text: string, dateOrder?: DateOrder) =>
  [...readCsv(text, { dateOrder, today })].map((result) =>
    'card' in result ? result.card.properties.map(contentLine) : `${result.line}: ${result.error}`,
  );
const warningsOf = (text: string) =>
  [...readCsv(text, { today })].flatMap((result) => ('card' in result && result.warnings) || []);
const sheet = (cells: Record<string, string>) =>
  [Object.keys(cells), Object.values(cells)].map((row) => row.map((cell) => `"${cell}"`).join(',')).join('\n');
const birthdays = (cells: string[], order?: DateOrder) =>
  read(['Name;Birthday', ...cells.map((cell) => `A;${cell}`)].join('\n'), order).map((lines) => lines[1]);

describe('the columns', () => {
  it("of Google's current export become properties", () => {
    const row = {
      'First Name': 'Zoë',
      'Last Name': 'Müller',
      'Organization Name': 'Acme, Inc.',
      'Organization Department': 'Sales',
      Notes: 'two\r\nlines',
      Labels: 'Choir ::: * myContacts ::: * starred',
      'E-mail 1 - Label': '* Work',
      'E-mail 1 - Value': 'z@a.example ::: z@b.example',
      'Phone 1 - Label': 'Boat',
      'Phone 1 - Value': '+44 7700 900123',
      'Phone 2 - Label': 'Home',
      'Phone 2 - Value': '',
      'Address 1 - Formatted': '1 High St\nLeeds ::: York',
      'Address 1 - Street': '1 High St ::: ',
      'Address 1 - City': 'Leeds ::: York',
      'Event 1 - Label': 'Anniversary',
      'Event 1 - Value': '--06-01',
    };
    expect(read(sheet(row))).toEqual([
      [
        'FN:Zoë Müller',
        'N:Müller;Zoë;;;',
        'ORG:Acme\\, Inc.;Sales',
        'NOTE:two\\nlines',
        'CATEGORIES:Choir,starred',
        'EMAIL;TYPE=WORK,PREF:z@a.example',
        'EMAIL;TYPE=WORK:z@b.example',
        'item1.TEL:+44 7700 900123',
        'item1.X-ABLabel:Boat',
        'ADR:;;1 High St;Leeds;;;',
        'ADR:;;;York;;;',
        'item2.X-ABDATE:--0601',
        'item2.X-ABLabel:_$!<Anniversary>!$_',
      ],
    ]);
  });

  it("of Google's old export become properties", () => {
    const row = {
      Name: 'Dr Zoë',
      'Given Name': 'Zoë',
      'Group Membership': '* My Contacts',
      'Phone 1 - Type': 'Work Fax',
      'Phone 1 - Value': '1',
      'Address 1 - Formatted': 'The Mill',
      'Organization 1 - Name': 'Acme',
      'Organization 1 - Title': 'Chief',
    };
    expect(read(sheet(row))).toEqual([
      ['FN:Dr Zoë', 'N:;Zoë;;;', 'TEL;TYPE=WORK,FAX:1', 'ADR:;;The Mill;;;;', 'ORG:Acme', 'TITLE:Chief'],
    ]);
  });

  it("of Outlook's export become properties, without its filler", () => {
    const row = {
      Title: 'Dr',
      'Last Name': 'Müller',
      'Home Street': '1 High St',
      'Home Street 2': 'Flat 2',
      'Home City': 'Normal',
      'Home Country': 'USA',
      'Business Phone 2': '2',
      'E-mail 2 Address': 'z@a.example',
      'E-mail 2 Type': 'SMTP',
      'E-mail 2 Display Name': 'Müller (z@a.example)',
      Anniversary: '0/0/00',
      Categories: 'Choir;Work',
      Gender: 'Unspecified',
      Priority: 'Normal',
      Private: 'False',
    };
    expect(read(sheet(row))).toEqual([
      [
        'FN:Dr Müller',
        'N:Müller;;;Dr;',
        'ADR;TYPE=HOME:;;1 High St\\nFlat 2;Normal;;;USA',
        'TEL;TYPE=WORK:2',
        'EMAIL:z@a.example',
        'CATEGORIES:Choir,Work',
      ],
    ]);
  });

  it('that are unknown, unnamed or repeated are kept', () => {
    expect(read('Name,Phone,Phone,Shoe size,,Name\nAda,1,2,38,x,Countess')).toEqual([
      [
        'FN:Ada',
        'TEL:1',
        'TEL:2',
        'X-CSV-COLUMN;X-NAME=Shoe size:38',
        'X-CSV-COLUMN;X-NAME=Column 5:x',
        'X-CSV-COLUMN;X-NAME=Name:Countess',
      ],
    ]);
  });
});

describe('a file as people save it', () => {
  const clean = 'First Name,Notes,Mobile Phone\r\nZoë,,0123\r\nAda,"a\nb",1\r\n';

  it.each([
    ['semicolons', clean.replaceAll(',', ';')],
    ['tabs', clean.replaceAll(',', '\t')],
    ['a sep= line', `sep=|\n${clean.replaceAll(',', '|')}`],
    ['a byte order mark', `\uFEFF${clean}`],
    ['a title and empty rows', `My "best" contacts,,\n\n,,\n${clean.replace('Ada', ',,\n\nAda')},,\n`],
    ['CR for line ends', clean.replaceAll('\r\n', '\r')],
    ['other case and padding', clean.replace('First Name', ' FIRST_NAME ').replaceAll(',', ' , ')],
    ['a number protected from the spreadsheet', clean.replace('0123', '="0123"')],
    ['the header repeated', clean.replace('Ada', 'First Name,Notes,Mobile Phone\nAda')],
  ])('is the same with %s', (_, text) => {
    expect(looksLikeCsv(text)).toBe(true);
    expect(read(text)).toEqual(read(clean));
    expect(warningsOf(text)).toEqual([]);
  });

  it.each(['[{"names":["Name","Email"]}]', 'version: 1\nnames:\n  - Email\n', 'Name,Price\nTea,2', ''])(
    'is not taken for contacts when it is %j',
    (text) => {
      expect(looksLikeCsv(text)).toBe(false);
      expect(() => read(text)).toThrow(TempodexError);
    },
  );
});

describe('dates', () => {
  it.each([
    '1984-03-29',
    '19840329',
    '1984/3/29',
    '29.03.1984',
    '29. 3. 1984',
    '3/29/1984 12:00:00 AM',
    '29-Mar-84',
    'Thursday, March 29th, 1984',
    '29. März 1984',
    '29 de marzo de 1984',
    '29 марта 1984 г.',
    '1984年3月29日',
  ])('may be spelled %s', (cell) => {
    expect(birthdays([cell])).toEqual(['BDAY:1984-03-29']);
  });

  it('may lack a year', () => {
    expect(birthdays(['--02-29', '29 Feb', '29.02.'])).toEqual(Array(3).fill('BDAY:--0229'));
  });

  it('take their order from the whole column', () => {
    expect(birthdays(['3/4/1984', '13/4/1984'])[0]).toBe('BDAY:1984-04-03');
    expect(birthdays(['3/4/1984', '4/13/1984'])[0]).toBe('BDAY:1984-03-04');
  });

  it.each([[['4/4/1984', '3/4/1984']], [['13/4/1984', '3/4/1984', '4/13/1984']]])(
    'that are unclear in %j stop the import before its first card, until the order is given',
    (cells) => {
      const text = ['Name;Birthday', ...cells.map((cell) => `A;${cell}`)].join('\n');
      expect(() => readCsv(text, { today }).next()).toThrow(
        /^Line 3: "3\/4\/1984" may have the day or the month first/,
      );
      expect(birthdays(cells, 'mdy')[1]).toBe('BDAY:1984-03-04');
    },
  );

  it.each(['7 or 8', 'around 5 March', '29.3.1984 12:00 in Leeds'])(
    'that say more, as %s does, are kept whole',
    (cell) => {
      expect(birthdays([cell])).toEqual([`X-CSV-COLUMN;X-NAME=Birthday:${cell}`]);
    },
  );

  it('that never were are kept as text, with a warning', () => {
    expect(birthdays(['31/02/1984'])).toEqual(['X-CSV-COLUMN;X-NAME=Birthday:31/02/1984']);
    expect(warningsOf('Name,Birthday\nA,spring')).toEqual([expect.stringContaining('Line 2: "spring" is no date')]);
  });
});

describe('a damaged file', () => {
  const header = 'Name,Notes,Phone\n';

  it('has an unclosed quote reported by its line, and the rows below read', () => {
    expect(read(`${header}A,"two\nlines",\nB,"open,\nC,"fine",\nD,"open again,\nE,,`)).toEqual([
      ['FN:A', 'NOTE:two\\nlines'],
      '4: The row has a quote that is not closed.',
      ['FN:C', 'NOTE:fine'],
      '6: The row has a quote that is not closed.',
      ['FN:E'],
    ]);
  });

  it('has a quote inside a cell taken as text', () => {
    expect(read(`${header}Al "Ace" Bo,"a\nb",`)).toEqual([['FN:Al "Ace" Bo', 'NOTE:a\\nb']]);
  });

  it('has a row with too many cells refused, and one with too few read with a warning', () => {
    const text = `${header}Doe,Jane,note,1\nAda,note`;
    expect(read(text)).toEqual(['2: The row has 4 cells where the header has 3.', ['FN:Ada', 'NOTE:note']]);
    expect(warningsOf(text)).toEqual([expect.stringContaining('Line 3: The row has 2 cells')]);
  });

  it('has a phone number that a spreadsheet rounded pointed out', () => {
    expect(warningsOf(`${header}A,,4.47701E+11`)).toEqual([expect.stringMatching(/^Line 2: .*4\.47701E\+11/)]);
  });

  it('has a row over the size limit refused', () => {
    expect(read(`${header}A,${'a'.repeat(LIMITS.cardBytes + 9)},\nB,,`)).toEqual([
      expect.stringContaining('16 MiB'),
      ['FN:B'],
    ]);
  });

  it('has its lines counted rightly however long it is', () => {
    expect(read(`${header}${'Zoë,"a\r\nb",1\r\n'.repeat(1200)}A,"`).slice(1199)).toEqual([
      ['FN:Zoë', 'NOTE:a\\nb', 'TEL:1'],
      '2402: The row has a quote that is not closed.',
    ]);
  });

  it('gives results or a TempodexError, however it is mangled', () => {
    const samples = [
      'First Name,Birthday,Phone 1 - Label,Phone 1 - Value,Notes\nZoë,1984-03-09,* Work,1 ::: 2,"a\n""b"""\nAda,,,,\n',
      'sep=;\r\nTitle;Last Name;Anniversary;Home Street\r\nDr;Müller;29.03.1984;"1; High St"\r\n',
    ];
    fc.assert(
      fc.property(mangled(samples, [...'",;\t\r\n\0 ', ' ::: ', '1/2/3']), (bytes) => {
        try {
          for (const { line } of readCsv(bytes.toString(), { today })) expect(line).toBeGreaterThan(1);
        } catch (error) {
          expect(error).toBeInstanceOf(TempodexError);
        }
      }),
      { seed: 1, numRuns: 1000 },
    );
  });
});

it("keeps a title with its own organisation when Google's first block has none", () => {
  const row = {
    Name: 'A',
    'Organization 1 - Name': 'Acme',
    'Organization 2 - Name': 'Uni',
    'Organization 2 - Title': 'Dean',
  };
  expect(read(sheet(row))).toEqual([['FN:A', 'ORG:Uni', 'ORG:Acme', 'TITLE:Dean']]);
});
