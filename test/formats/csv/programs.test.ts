import { describe, expect, it } from 'vitest';
import { OUTLOOK_COLUMNS } from '../../../src/formats/csv/columns.js';
import { LANGUAGES } from '../../../src/formats/csv/mapping/languages.js';
import { imported } from '../support.js';

const csv = (...rows) => rows.map((row) => row.map((cell) => `"${cell}"`).join(',')).join('\r\n');
const cells = (text) => text.split('|');
const withoutFirst = (row) => cells(row)[0];

const THUNDERBIRD_ROW = cells(
  'Ida|Voss|Ida Voss|Idy|a@x.example|b@x.example||0113 496 0001|0113 496 0002|0113 496 0003|0113 496 0004|07700 900101|' +
    '4 Heron Row|Flat 2|Leeds|Yorks|LS1 1AA|UK|1 Quay St||Hull|Humber|HU1 1AA|GB|Cook|Galley|Kelp|' +
    'https://kelp.example|https://ida.example|1984|03|04|||||Likes tea',
);

describe('Thunderbird', () => {
  it.each(LANGUAGES.flatMap(({ thunderbird = [] }) => thunderbird.map((row) => [withoutFirst(row), row])))(
    'is read whole with a header that begins %s',
    async (_, header) => {
      const { cards, warnings, report } = await imported(csv(cells(header), THUNDERBIRD_ROW));
      expect(report.tables[0].program).toBe('Thunderbird');
      expect(warnings).toEqual([]);
      expect(cards).toEqual([
        [
          'FN:Ida Voss',
          'N:Voss;Ida;;;',
          'NICKNAME:Idy',
          'EMAIL:a@x.example',
          'EMAIL:b@x.example',
          'TEL;TYPE=WORK:0113 496 0001',
          'TEL;TYPE=HOME:0113 496 0002',
          'TEL;TYPE=FAX:0113 496 0003',
          'TEL;TYPE=PAGER:0113 496 0004',
          'TEL;TYPE=CELL:07700 900101',
          'ADR;TYPE=HOME:;;4 Heron Row\\nFlat 2;Leeds;Yorks;LS1 1AA;UK',
          'ADR;TYPE=WORK:;;1 Quay St;Hull;Humber;HU1 1AA;GB',
          'TITLE:Cook',
          'ORG:Kelp;Galley',
          'URL;TYPE=WORK:https://kelp.example',
          'URL;TYPE=HOME:https://ida.example',
          'BDAY:1984-03-04',
          'NOTE:Likes tea',
        ],
      ]);
    },
  );
});

describe('Outlook', () => {
  const address = (place) =>
    `${place} Street|${place} Street 2|${place} Street 3|${place} City|${place} State|${place} Postal Code|${place} Country/Region|${place} Address PO Box`;
  const english = cells(
    [
      'Title|First Name|Middle Name|Last Name|Suffix|Company|Department|Job Title',
      ...['Business', 'Home', 'Other'].map(address),
      "Assistant's Phone|Business Fax|Business Phone|Business Phone 2|Callback|Car Phone|Company Main Phone",
      'Home Fax|Home Phone|Home Phone 2|ISDN|Mobile Phone|Other Fax|Other Phone|Pager|Primary Phone|Radio Phone|TTY/TDD Phone|Telex',
      'E-mail Address|E-mail 2 Address|E-mail 3 Address',
      "Birthday|Anniversary|Categories|Notes|Web Page|Profession|Spouse|Children|Assistant's Name|Manager's Name",
    ].join('|'),
  );
  const row = english.map((header, index) => {
    const { name } = OUTLOOK_COLUMNS.find((column) => column.header === header);
    const byProperty = {
      TEL: `0113 496 00${index}`,
      EMAIL: `e${index}@x.example`,
      BDAY: '29.3.1984',
      'X-ABDATE': '1.6.2010',
    };
    return byProperty[name] ?? `Text${index}`;
  });

  it.each(LANGUAGES.flatMap(({ outlook = [] }) => outlook.map((headers) => [headers.person, headers])))(
    'says with the headers %s what it says in English',
    async (_, { misleading, ...groups }) => {
      const header = cells(Object.values(groups).join('|'));
      const known = (all) => all.filter((_, index) => header[index] !== '');
      const translated = await imported(csv(known(header), known(row)));
      expect(translated.cards).toEqual((await imported(csv(known(english), known(row)))).cards);
      expect(translated.cards[0].filter((line) => /^(?:item\d+\.)?TEL/.test(line)).length).toBeGreaterThan(17);
      expect(translated.warnings).toEqual([]);
    },
  );

  it('in German has its filler passed over, and its place kept out of the address', async () => {
    const header = cells(
      'Anrede|Vorname|Nachname|Firma|Position|Straße privat|Ort privat|Postleitzahl privat|Telefon (privat)|Mobiltelefon|ISDN|Pager|' +
        'E-Mail-Adresse|E-Mail-Typ|E-Mail: Angezeigter Name|Geburtstag|Jahrestag|Geschlecht|Ort|Priorität|Privat|Vertraulichkeit',
    );
    const text = csv(
      header,
      cells(
        '|Jörg|Weiß|||Am Bach 3|Köln|50667||0171 3920001|||j@x.example|SMTP|Jörg Weiß (j@x.example)|3.4.1984|0.0.00|Keine Angabe|Raum 4|Normal|Falsch|Normal',
      ),
    );
    const { cards, warnings } = await imported(Buffer.from(text, 'latin1'));
    expect(cards).toEqual([
      [
        'FN:Jörg Weiß',
        'N:Weiß;Jörg;;;',
        'ADR;TYPE=HOME:;;Am Bach 3;Köln;;50667;',
        'TEL;TYPE=CELL:0171 3920001',
        'EMAIL:j@x.example',
        'BDAY:1984-04-03',
        'X-CSV-COLUMN;X-NAME=Ort:Raum 4',
      ],
    ]);
    expect(warnings).toEqual([
      expect.stringContaining('windows-1252'),
      expect.stringContaining('kept only as text: "Ort".'),
      expect.stringContaining('day first'),
    ]);
  });
});

it.each([
  'Vorname|Nachname|Telefon 1 - Typ|Telefon 1 - Wert|E-Mail 1 – Label|E-Mail 1 – Wert|Labels',
  'Prénom|Nom de famille|Téléphone 1 - Libellé|Téléphone 1 - Valeur|E-mail 1 - Type|E-mail 1 - Valeur|Libellés',
  'Nombre|Apellidos|Teléfono 1 - Etiqueta|Teléfono 1 - Valor|Correo 1 - Tipo|Correo 1 - Valor|Etiquetas',
  'Voornaam|Achternaam|Telefoon 1 - Label|Telefoon 1 - Waarde|E-mail 1 - Type|E-mail 1 - Waarde|Groepen',
  'Nome|Cognome|Telefono 1 - Etichetta|Telefono 1 - Valore|Email 1 - Tipo|Email 1 - Valore|Etichette',
  'Nome|Sobrenome|Telefone 1 - Tipo|Telefone 1 - Valor|E-mail 1 - Tipo|E-mail 1 - Valor|Marcadores',
])("reads Google's numbered columns as %s", async (header) => {
  const row = cells('Ida|Voss|Mobile|07700 900101 ::: 07700 900102|Club|a@x.example|Choir ::: * myContacts');
  expect((await imported(csv(cells(header), row))).cards).toEqual([
    [
      'FN:Ida Voss',
      'N:Voss;Ida;;;',
      'TEL;TYPE=CELL:07700 900101',
      'TEL;TYPE=CELL:07700 900102',
      'item1.EMAIL:a@x.example',
      'item1.X-ABLabel:Club',
      'CATEGORIES:Choir',
    ],
  ]);
});

it("reads Yahoo's title as the job, and its places as phones", async () => {
  const header =
    'First|Middle|Last|Nickname|Email|Category|Messenger ID|Home|Work|Pager|Fax|Mobile|Other|Primary|Alternate Email 1|Title|Company|Home Address|Home ZIP|Comments';
  const { cards } = await imported(
    csv(
      cells(header),
      cells('Ida||Voss||a@x.example|||496 0001||||||home|b@x.example|Dr of Law|Kelp|4 Heron Row|LS1|Hi'),
    ),
  );
  expect(cards[0].slice(2)).toEqual([
    'EMAIL:a@x.example',
    'TEL;TYPE=HOME:496 0001',
    'EMAIL:b@x.example',
    'TITLE:Dr of Law',
    'ORG:Kelp',
    'ADR;TYPE=HOME:;;4 Heron Row;;;LS1;',
    'NOTE:Hi',
    'X-CSV-COLUMN;X-NAME=Primary:home',
  ]);
});

it("makes nobody of LinkedIn's rows that have only a date, however many", async () => {
  const header = cells('First Name|Last Name|URL|Email Address|Company|Position|Connected On');
  const rows = ['Ida|Voss|https://social.example/ida||Kelp|Cook|16 Jun 2024', '||||||30 Apr 2021', '||||||1 May 2021'];
  const { cards, warnings, problems } = await imported(
    `Notes:\n"Some emails may be missing."\n\n${csv(header, ...rows.map(cells))}`,
  );
  expect(cards).toEqual([expect.arrayContaining(['FN:Ida Voss', 'TITLE:Cook', 'URL:https://social.example/ida'])]);
  expect(problems).toEqual([]);
  expect(warnings).toContain('The row names nobody, and was left out: 30 Apr 2021');
});
