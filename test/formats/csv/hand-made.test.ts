import { describe, expect, it } from 'vitest';
import { FIELD_NAMES } from '../../../src/formats/csv/mapping/fields.js';
import { bring, imported } from '../support.js';

const fieldsOf = async (text, options = {}) =>
  (await imported(text, options)).report.tables[0].columns.map(({ field }) => field);
const linesOf = async (text, pattern) => (await imported(text)).cards.flat().filter((line) => pattern.test(line));

describe('a header', () => {
  it.each([
    ['Mobile No.', 'mobile'],
    ['mobile_number', 'mobile'],
    ['Cell #', 'mobile'],
    ['Handynummer', 'mobile'],
    ['Tél. portable', 'mobile'],
    ['Tel', 'phone'],
    ['Ph. 2', 'phone'],
    ['2nd Phone', 'phone'],
    ['Telefon', 'phone'],
    ['Contact No', 'phone'],
    ['Number', 'phone'],
    ['Home', 'phone:home'],
    ['Tel (work)', 'phone:work'],
    ['Company phone', 'phone:work'],
    ['Work Mobile', 'phone:work mobile'],
    ['Nº de teléfono', 'phone'],
    ['携帯電話番号', 'mobile'],
    ['Emergency contact', 'phone:Emergency contact'],
    ['Address', 'phone'],
    ['Account', null],
    ['Customer No', null],
    ['Company number', null],
  ])('of %s above phone numbers is %s', async (header, field) => {
    expect(await fieldsOf(`Name,Email,${header}\nIda Voss,i@x.example,07700 900101`)).toEqual(['name', 'email', field]);
  });

  it.each([
    ['Hotel', 'Ritz'],
    ['Last contacted', '2024-01-02'],
    ['Username', 'ida'],
    ['Membership', '10045678'],
    ['Joined', '01.02.2020'],
    ['Server', '192.168.100.200'],
    ['Mobile?', 'yes'],
    ['Type', 'Supplier'],
    ['Skype ID', 'ida@x.example'],
    ['E-mail Display Name', 'ida@x.example'],
  ])('of %s is not taken for a field', async (header, cell) => {
    expect(await fieldsOf(`Name,Phone,${header}\nIda Voss,07700 900101,${cell}`)).toEqual(['name', 'phone', null]);
  });
});

describe('a name', () => {
  it.each([
    ['Name,Surname', 'Ida,Voss', 'Ida Voss', 'Voss;Ida;;;'],
    ['Name,Vorname', 'Voss,Ida', 'Ida Voss', 'Voss;Ida;;;'],
    ['Nom,Prénom', 'Voss,Ida', 'Ida Voss', 'Voss;Ida;;;'],
    ['Name,Surname', 'Ida Voss,Voss', 'Ida Voss', 'Voss;;;;'],
    ['Nombre,Apellido 1,Apellido 2', 'Ana,Ruiz,Gil', 'Ana Ruiz Gil', 'Ruiz Gil;Ana;;;'],
    ['Voornaam,Achternaam,Tussenvoegsel', 'Jan,Berg,van der', 'Jan van der Berg', 'van der Berg;Jan;;;'],
    ['Nome,Sobrenome,Apelido', 'Ana,Reis,Aninha', 'Ana Reis', 'Reis;Ana;;;'],
    ['Nome,Apelido', 'Ana,Reis', 'Ana Reis', 'Reis;Ana;;;'],
    ['Title,Name', 'Dr,Ida Voss', 'Ida Voss', 'Voss;Ida;;Dr;'],
    ['Name,Title', 'Ida Voss,Head Cook', 'Ida Voss', 'Voss;Ida;;;'],
    ['Company,Contact', 'Kelp,Ida Voss', 'Ida Voss', 'Voss;Ida;;;'],
    ['Name', '"Voss, Ida"', 'Ida Voss', 'Voss;Ida;;;'],
    ['Name', '"van der Berg, Dr Jan, PhD"', 'Dr Jan van der Berg PhD', 'van der Berg;Jan;;Dr;PhD'],
    ['First Name,Last Name', '小雨,林', '林小雨', '林;小雨;;;'],
    ['First Name,Last Name', '민수,김', '김민수', '김;민수;;;'],
    ['First Name,Last Name', 'ジョン,スミス', 'ジョン スミス', 'スミス;ジョン;;;'],
    ['氏名', '山田 太郎', '山田 太郎', '山田;太郎;;;'],
    ['Company', 'Kelp Ltd', 'Kelp Ltd', ';;;;'],
  ])('under %s of %s is %s', async (header, cells, shown, parts) => {
    expect(await linesOf(`${header},Phone\n${cells},07700 900101`, /^F?N:/)).toEqual(
      expect.arrayContaining([`FN:${shown}`, `N:${parts}`]),
    );
  });

  it.each(['Kelp, Inc.', 'Tom Okafor, Jr.', 'Voss, Okafor & Lind', 'Ida Voss, plumber'])(
    'of %s stays as it is',
    async (name) => {
      expect(await linesOf(`Name,Phone\n"${name}",07700 900101`, /^FN:/)).toEqual([`FN:${name.replace(',', '\\,')}`]);
    },
  );
});

describe('a cell', () => {
  it.each([
    ['07700 900101; 0113 496 0000', ['TEL:07700 900101', 'TEL:0113 496 0000']],
    ['07700 900101 / 0113 496 0000', ['TEL:07700 900101', 'TEL:0113 496 0000']],
    ['07700 900101\n0113 496 0000', ['TEL:07700 900101', 'TEL:0113 496 0000']],
    ['+447700900101,+441134960000', ['TEL:+447700900101', 'TEL:+441134960000']],
    ['07700 900101 (mob) or W: 0113 496 0000', ['TEL;TYPE=CELL:07700 900101', 'TEL;TYPE=WORK:0113 496 0000']],
    ['030/23125000', ['TEL:030/23125000']],
    ['+49 30 / 23125000', ['TEL:+49 30 / 23125000']],
    ['0113 496 0000 x12', ['TEL:0113 496 0000 x12']],
    ['\u202a+44 7700 900101\u202c', ['TEL:+44 7700 900101']],
    ['a@x.example, b@x.example', ['EMAIL:a@x.example', 'EMAIL:b@x.example']],
    ['mailto:a@x.example b@x.example', ['EMAIL:a@x.example', 'EMAIL:b@x.example']],
    ['Ida Voss <a@x.example>', ['EMAIL:a@x.example']],
    ['n/a', []],
  ])('of %j holds %j', async (cell, lines) => {
    expect(await linesOf(`Name,Phone\nIda Voss,"${cell}"`, /^(?!F?N:)/)).toEqual(lines);
  });

  it('with a pause in its number is one number', async () => {
    expect(await linesOf('Name,Phone\nBridge,"+441134960000,,12345678#"', /^TEL/)).toHaveLength(1);
  });

  it.each([
    ['Phone', 'ask Tom', /one phone number/],
    ['Phone', '07700 900101 0113 496 0000', /one phone number/],
    ['Phone', '#NAME?', /spreadsheet error/],
    ['Email', 'ida at x.example', /one email address/],
  ])('under %s of %s is kept, and pointed out', async (header, cell, warning) => {
    const { cards, warnings } = await imported(`Name,${header}\nIda Voss,${cell}`);
    expect(cards[0].join()).toContain(cell);
    expect(warnings).toEqual([expect.stringMatching(warning)]);
  });

  it.each([
    ['30770', '1984-03-29'],
    ['30770.0', '1984-03-29'],
    ['29/03/29', '1929-03-29'],
    ['29/03/25', '2025-03-29'],
    ['29/12/25', '1925-12-29'],
  ])('with the birthday %s is %s, and says so', async (cell, date) => {
    const { cards, warnings } = await imported(`Name,DOB\nIda Voss,${cell}`);
    expect(cards[0]).toContain(`BDAY:${date}`);
    expect(warnings).toEqual([expect.stringContaining(date)]);
  });
});

it.each([
  ['Home Address,City,Zip', '4 Heron Row,Leeds,LS1', ['ADR;TYPE=HOME:;;4 Heron Row;Leeds;;LS1;']],
  ['Address 1,Address 2,Town', '4 Heron Row,Flat 2,Leeds', ['ADR:;;4 Heron Row\\nFlat 2;Leeds;;;']],
  ['Straße,Nr.,PLZ,Ort', 'Am Bach,3,50667,Köln', ['ADR:;;Am Bach 3;Köln;;50667;']],
  ['House No,Street', '4,Heron Row', ['ADR:;;4 Heron Row;;;;']],
  ['Street,City,Street,City', 'A St,Leeds,B St,Hull', ['ADR:;;A St;Leeds;;;', 'ADR:;;B St;Hull;;;']],
])('the address under %s is put together', async (header, cells, lines) => {
  expect(await linesOf(`Name,${header}\nIda Voss,${cells}`, /^ADR/)).toEqual(lines);
});

describe('a list with no header that we know', () => {
  it.each([
    ['Ida Voss,Mobile,07700 900101\nTom Okafor,Home,0113 496 0000', ['name', 'phone-label', 'phone']],
    ['Ida;Voss;i@x.example\nTom;Okafor;t@x.example', ['first-name', 'last-name', 'email']],
    ['Ida Voss\t\nTom Okafor\t7700900102', ['name', 'phone']],
    ['07700 900101,"Voss, Ida"\n07700 900102,"Okafor, Tom"', ['phone', 'name']],
    ['Ida Voss <i@x.example>\nTom Okafor <t@x.example>', ['email']],
    ['Ida Voss,Mobile,\nTom Okafor,Home,0113 496 0000', ['name', 'phone-label', 'phone']],
    ['Nimi,Puhelin\nIda Voss,07700 900101\nTom Okafor,07700 900102', ['name', 'phone:Puhelin']],
  ])('is read by its cells: %j', async (text, fields) => {
    const { report, warnings } = await imported(text);
    expect(report.tables[0].columns.map(({ field }) => field)).toEqual(fields);
    expect(report.contacts.map(({ name }) => name)).toEqual(['Ida Voss', 'Tom Okafor']);
    expect(warnings).toEqual([expect.stringContaining('Going by the cells')]);
  });

  it.each(['Club list,\n,\n', '# Club list\n'])('has the title %j left out, and says so', async (title) => {
    const { report, warnings } = await imported(`${title}Ida 👩‍🔧,07700 900101\nTom,07700 900102`);
    expect(report.contacts.map(({ name }) => name)).toEqual(['Ida 👩‍🔧', 'Tom']);
    expect(warnings[0]).toMatch(/taken for a title.*Club list/);
  });

  it('is refused if nothing in it is a contact, with its columns', async () => {
    const { report, problems } = await imported('Item,Price\nTea,2.50\nMilk,1.20');
    expect(problems).toEqual([expect.stringMatching(/no contacts.*--map/)]);
    expect(report.tables[0].columns.map(({ header, sample }) => [header, sample])).toEqual([
      ['Item', 'Tea'],
      ['Price', '2.50'],
    ]);
  });
});

it('refuses a list in which most rows would be nameless, and says why', async () => {
  const { cards, problems } = await imported('Wer,Notes,Pager\n#1,a,\n#2,b,\n#3,c,0113 496 0000');
  expect(cards).toEqual([]);
  expect(problems).toEqual([expect.stringMatching(/2 of its 3 rows would have no name, email or phone.*--map/)]);
});

describe('the mapping', () => {
  const text = 'Kuka,Notes,Ext,Size,Unused\nIda Voss,,496,38,\n';

  it('names what is not understood, and shows a sample', async () => {
    const { report, warnings } = await imported('Name,Phone,Size,Unused\nIda Voss,,,\nTom Okafor,07700 900102,38,');
    expect(warnings).toEqual([
      'Not understood, and kept only as text: "Size". To choose a field, give --map "Size=FIELD".',
    ]);
    expect(report.tables).toEqual([
      {
        file: 'contacts',
        sheet: null,
        program: null,
        headerLine: 1,
        columns: [
          { number: 1, header: 'Name', field: 'name', by: 'header', sample: 'Ida Voss' },
          { number: 2, header: 'Phone', field: 'phone', by: 'header', sample: '07700 900102' },
          { number: 3, header: 'Size', field: null, by: null, sample: '38' },
          { number: 4, header: 'Unused', field: null, by: null, sample: null },
        ],
      },
    ]);
  });

  it('is settled by header or number, with a field or a known header', async () => {
    const { cards, warnings } = await imported(text, { map: { kuka: 'Full Name', 3: 'phone:work', Size: 'ignore' } });
    expect(cards).toEqual([['N:Voss;Ida;;;', 'FN:Ida Voss', 'TEL;TYPE=WORK:496']]);
    expect(warnings).toEqual([]);
  });

  it('lets a chosen column take the place of a guessed one', async () => {
    expect(await fieldsOf('Name,Called,Phone\nacct-1,Ida,07700 900101', { map: { Called: 'name' } })).toEqual([
      null,
      'name',
      'phone',
    ]);
  });

  it.each(FIELD_NAMES.filter((field) => !field.endsWith('-label')))(
    'shows the field %s as it was chosen',
    async (field) => {
      expect((await fieldsOf(text, { map: { Kuka: 'nickname', Ext: field } }))[2]).toBe(field);
    },
  );

  it.each([
    'Name,Phone Type,Phone,Home Address,City,Tags,Natel privé\nIda Voss,Work,0113 496 0000,4 Heron Row,Leeds,"A, B",07700 900101',
    'First Name,Phone 1 - Label,Phone 1 - Value,Address 1 - City,Address 2 - City,Labels\nIda,* Boat,1 ::: 2,Hull,York,A ::: B',
  ])('changes nothing when it is given back as the map (%#)', async (list) => {
    const { tree, report } = await imported(list);
    const map = Object.fromEntries(report.tables[0].columns.map(({ number, field }) => [number, field ?? 'keep']));
    expect((await bring(tree, list, { map })).run).toBeNull();
  });

  it.each([
    [{ Kuka: 'shoe' }, /no field "shoe"/],
    [{ Kukka: 'name' }, /no column "Kukka"/],
    [{ 9: 'name' }, /no column "9"/],
  ])('of %j is wrong usage', async (map, message) => {
    await expect(imported(text, { map })).rejects.toMatchObject({
      code: 'usage',
      message: expect.stringMatching(message),
    });
  });
});

describe('a header with the last name first', () => {
  it.each([
    ['Cognome e nome', 'Rossi Mario', 'N:Rossi;Mario;;;'],
    ['Nom Prénom', 'DE LA TOUR Anne Marie', 'N:DE LA TOUR;Anne Marie;;;'],
    ['Apellidos y nombre', 'García Núñez José', 'N:García Núñez;José;;;'],
    ['"Name, Vorname"', '"Voss, Ida Marie"', 'N:Voss;Ida Marie;;;'],
    ['Nome e cognome', 'Mario Rossi', 'N:Rossi;Mario;;;'],
  ])('%s splits %s', async (header, name, line) => {
    expect(await linesOf(`${header},Tel\n${name},07700 900101`, /^N:/)).toEqual([line]);
  });
});

it.each([
  ['Nome,Celular,Aniversário', 'birthday'],
  ['Nombre,Celular,Aniversario', 'anniversary'],
])('a word of two languages is read in that of the other headers: %s', async (headers, field) => {
  expect(await fieldsOf(`${headers}\nIda Voss,07700 900101,29/03/1984`)).toEqual(['name', 'mobile', field]);
});

it('a phone that was written as a decimal gains no digit', async () => {
  expect(await linesOf('Name,Phone\nIda,447700900101.0', /^TEL/)).toEqual(['TEL:447700900101']);
});

describe('a row that is not one contact', () => {
  it.each(['| Name | Phone |\n|---|:--|\n| Ida | 07700 900101 |', '```csv\nName,Phone,Email\nIda,07700 900101,\n```'])(
    'is passed over if it is only markup',
    async (text) => {
      const { cards, problems } = await imported(text);
      expect(problems).toEqual([]);
      expect(cards).toEqual([expect.arrayContaining(['FN:Ida', 'TEL:07700 900101'])]);
    },
  );

  it('is split if it is the recipients of an email', async () => {
    const text = 'To: Ida Voss <i@x.example>, "Okafor, Tom" <t@x.example>; Berg, Jan <j@x.example>; z@x.example\n';
    expect(await linesOf(text, /^(?:FN|EMAIL)/)).toEqual([
      ...['FN:Ida Voss', 'EMAIL:i@x.example', 'FN:Jan Berg', 'EMAIL:j@x.example'],
      ...['FN:Tom Okafor', 'EMAIL:t@x.example', 'FN:z@x.example', 'EMAIL:z@x.example'],
    ]);
  });

  const SIDE_BY_SIDE = 'Name,Phone,,Name,Phone\nIda,07700 900101,,Tom,07700 900102';

  it.each([
    ['Name,Ida Voss,Tom Okafor\nPhone,07700 900101,07700 900102', /headers run down the first column/],
    ['Name,Ida Voss\nMobile,07700 900101\n\nName,Tom Okafor\nMobile,07700 900102', /headers run down/],
    [SIDE_BY_SIDE, /second list begins at column 4.*--map "4=keep"/],
  ])('is refused with the cause: %j', async (text, message) => {
    const { cards, problems } = await imported(text);
    expect(cards).toEqual([]);
    expect(problems).toEqual([expect.stringMatching(message)]);
  });

  it('is read as one if the user says so', async () => {
    expect((await imported(SIDE_BY_SIDE, { map: { 4: 'keep' } })).cards).toHaveLength(1);
  });
});
