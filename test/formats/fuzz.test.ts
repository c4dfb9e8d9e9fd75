import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { mangled } from '../support/cards.js';
import { bring, exported, imported, workbook, zipped } from './support.js';

// Each sample marks its values with words such as Qa1z. However a file is mangled, each of those that is still whole in
// it must be in the store afterwards, unless the import had something to say.

const MARKED = /Qa\d+z/g;
const base64 = (text) => Buffer.from(text).toString('base64');

const ROWS = [
  ['Name', 'Mobile No.', 'Email', 'Street', 'Nr.', 'Birth Month', 'Birth Day', 'Tags', 'Notes'],
  [
    'Qa1z, Qa2z',
    '07700 900101 (mob); 0113 496 0000',
    'Qa3z <Qa4z@x.example>',
    'Qa5z',
    '4',
    '3',
    '29',
    'Qa6z, Qa7z',
    'Qa8z',
  ],
  ['Qa9z', '07700 900102', 'Qa10z@x.example; Qa11z@x.example', '', '', '', '', '', 'Qa12z\nQa13z'],
];
const SAMPLES = {
  CSV: [
    ROWS.map((row) => row.map((cell) => (/[,\n]/.test(cell) ? `"${cell}"` : cell)).join(',')).join('\r\n'),
    'Given Name;Phone 1 - Type;Phone 1 - Value;Address 1 - Formatted;Address 1 - City\nQa1z;Qa2z;1 ::: 2;Qa3z Qa4z;Qa4z\n',
    'Ida Voss <Qa1z@x.example>, "Qa2z, Qa3z" <Qa4z@x.example>; Qa5z@x.example\n',
    'Nom Prénom;Tél\nQa1z Qa2z Qa3z;06 39 98 12 34\n',
  ],
  LDIF: [
    `dn: cn=Qa1z,mail=Qa2z@x.example\nobjectclass: top\ncn: Qa1z\nsn: Qa3z\nmail: Qa2z@x.example\nl: Qa4z\ndescription:: ${base64('é')}\n\n` +
      'dn: cn=Qa5z\nobjectclass: groupOfNames\ncn: Qa5z\nmember: cn=Qa6z,mail=Qa7z@x.example\n',
  ],
  jCard: [
    '[["vcard",[["version",{},"text","4.0"],["fn",{},"text","Qa1z"],["n",{"sort-as":"Qa2z"},"text",["Qa3z",["Qa4z","Qa5z"]]]]],\n' +
      '["vcard",[["fn",{},"text","Qa6z"],["bday",{},"date","1984-03-29"],["x-a",{"group":"Qa7z"},"unknown","Qa8z"]]]]',
  ],
  vCard: [
    'BEGIN:VCARD\r\nVERSION:2.1\r\nN:Qa1z;Qa2z\r\nNOTE;QUOTED-PRINTABLE:Qa3z=0D=0A=\r\nQa4z\r\nitem1.TEL;Qa5z:1\r\nitem1.X-ABLabel:Qa6z\r\nEND:VCARD\r\n',
  ],
  V1: [
    '[{"version":1,"handle":"a","names":["Qa1z"],"emails":[{"address":"Qa2z@x.example"}]}]',
    'version: 1\nhandle: a\nnames:\n  - Qa1z\nemails:\n  - address: Qa2z@x.example\n',
  ],
};
const FRAGMENTS = [...'",;:\t\n\r[]{}\\<>@/( ', '\n\n', '::', ' ::: ', 'null', '__proto__', 'Phone', '0113 496 0000'];

async function expectNoSilentLoss(bytes, words) {
  const { tree, report } = await imported(bytes);
  if (report.problems.length + report.warnings.length > 0) return;
  const kept = (await exported(tree, { history: true })).replaceAll('\r\n ', '').toLowerCase();
  expect(
    words.filter((word) => !kept.includes(word.toLowerCase())),
    `${bytes}`,
  ).toEqual([]);
}

const runs = (count) => ({ seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? count) });

describe.each(Object.keys(SAMPLES))('a file of %s', (kind) => {
  it('is read without a problem before it is mangled', async () => {
    for (const sample of SAMPLES[kind]) expect((await imported(sample)).problems).toEqual([]);
  });

  it('loses no word in silence, however it is mangled', async () => {
    const property = fc.asyncProperty(mangled(SAMPLES[kind], FRAGMENTS), (bytes) => {
      // A comment says nothing of a contact, and nor does its place in a directory.
      const text = /LDIF|V1/.test(kind)
        ? bytes.toString().replace(/(?:#|\b(?!cn=|mail=)[a-z]+=).*(?:[\r\n]+ .*)*/gi, '')
        : bytes.toString();
      return expectNoSilentLoss(bytes, text.match(MARKED) ?? []);
    });
    await fc.assert(property, runs(200));
  });
});

it('a list of any headers and cells loses no word in silence, and changes nothing a second time', async () => {
  const header = fc.constantFrom(
    ...[
      'Name',
      'Surname',
      'First Name',
      'Title',
      'Company',
      'Phone',
      'Phone Type',
      'Tel 2',
      'Email',
      'Home',
      'Address',
    ],
    ...[
      'Street',
      'City',
      'No.',
      'Birthday',
      'Birth Month',
      'Tags',
      'Notes',
      'URL',
      'Photo',
      'Gender',
      'Dept',
      'Nickname',
    ],
  );
  const cell = fc.constantFrom(
    '',
    '§',
    '§ §',
    '§, §',
    '§@x.example',
    '§ <§@x.example>',
    '07700 900101',
    '1',
    '29.3.1984',
  );
  const list = fc.integer({ min: 2, max: 6 }).chain((width) => {
    const rowOf = (values) => fc.array(values, { minLength: width, maxLength: width });
    return fc.tuple(rowOf(header), rowOf(cell), rowOf(cell));
  });
  const property = fc.asyncProperty(list, async (rows) => {
    let count = 0;
    const text = rows
      .map((row) => `"${row.join('","')}"`)
      .join('\n')
      .replaceAll('§', () => `Qa${count++}z`);
    await expectNoSilentLoss(text, text.match(MARKED) ?? []);
    expect((await bring((await imported(text)).tree, text)).run).toBeNull();
  });
  await fc.assert(property, runs(200));
});

it.each([
  ['zip archive', () => zipped({ 'a/list.csv': SAMPLES.CSV[0] })],
  ['workbook', () => workbook({ People: ROWS })],
])('a damaged %s is read whole, or tells of it', async (_, make) => {
  const whole = await make();
  const flips = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(flips, (changes) => {
    const bytes = Buffer.from(whole);
    for (const [at, byte] of changes) bytes[at] = byte;
    return expectNoSilentLoss(bytes, ROWS.join().match(MARKED));
  });
  await fc.assert(property, runs(80));
});

it('a workbook with a mangled sheet gives a report, and never throws', async () => {
  const sheet =
    '<row r="1"><c r="A1" t="str"><v>Name</v></c><c r="B1" t="str"><v>Phone</v></c></row>' +
    '<row r="2"><c r="A2" t="inlineStr"><is><t>Ida</t></is></c><c r="B2" s="1"><v>30745</v></c>' +
    '<c r="C2" t="str"><f>A2</f></c></row>';
  const property = fc.asyncProperty(mangled([sheet], [...'<>"/&', '99999', 'e+300', 'ZZ']), async (xml) => {
    const { cards, problems } = await imported(await workbook({ A: xml.toString() }));
    expect(cards.length + problems.length).toBeGreaterThan(0);
  });
  await fc.assert(property, runs(80));
});
