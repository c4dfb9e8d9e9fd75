import fc from 'fast-check';
import { expect, it } from 'vitest';
import { amendRecord } from '../../../src/books/records/change.js';
import { meaningOf } from '../../../src/history/facts/key.js';
import { formatLine, parseLine } from '../../../src/operations/editing/lines.js';
import { openSheet, saveSheet, sheetText } from '../../../src/operations/editing/sheet.js';
import { escapeText } from '../../../src/vcard/text.js';
import { load, memoryTree, recordOf, spansOf, vcard } from '../../support/trees.js';

const LINES = [
  'item1.EMAIL;TYPE=INTERNET,WORK;X-ODD="a,b";X-VALID-FROM=2019:ines@x.example',
  'item1.X-ABLabel:Desk',
  'EMAIL;X-VALID-UNTIL=2015:old@x.example',
  'TEL:*31#',
  'item2.ADR;TYPE=home:;;1 Mill Lane;Leeds;;;United Kingdom',
  'item2.X-ABADR:gb',
  'org1.ORG:Acme\\; Sons;Sales',
  'org1.TITLE:Clerk',
  'NOTE:one | two\\n# three\\\\n',
  'PHOTO;ENCODING=b;TYPE=JPEG:/9j/4AAQ',
  'BDAY:--0412',
  'GEO:1.5;2.5',
  'X-SOCIALPROFILE;TYPE=twitter;X-USER=iv:https://twitter.com/iv',
  'X-SHOE-SIZE;X-UNIT=eu:39',
];

async function opened() {
  const { tree } = memoryTree();
  await load(tree, vcard('Ines Varga', ...LINES));
  const record = await recordOf(tree, 'Ines');
  const sheet = openSheet(record, '2025-06-15', {});
  const save = (change) =>
    tree.write({ kind: 'edit' }, async (writer) =>
      saveSheet(writer, await writer.record(record.id), sheet, change(sheetText(record, sheet))),
    );
  return { tree, record, sheet, save };
}

it('changes nothing when every line is only spaced differently', async () => {
  const { record, save } = await opened();
  expect(await save((text) => `\ufeff${text.replace(/^([\w-]+): */gm, '$1 :  ').replaceAll('\n', '\r\n')}`)).toEqual(
    record,
  );
});

it('reads each line back with the meaning that it had', async () => {
  const { record, sheet } = await opened();
  const reading = { context: {}, known: record.facts, blobs: new Map() };
  for (const { fact, line } of sheet.rows.filter(({ fact }) => fact.property.name !== 'ADR'))
    expect(meaningOf(parseLine(line, reading), {}), line).toBe(meaningOf(fact, {}));
  const text = fc.string({ unit: fc.constantFrom('a', 'n', '\\', '|', '\n', ';', ',', '#', '=', ':'), minLength: 1 });
  const property = fc.property(text, (note) => {
    const item = { property: { name: 'NOTE', value: escapeText(`a${note}a\\`) } };
    expect(parseLine(formatLine({ ...item, from: '2020-01-01' }, reading), reading)).toEqual({
      ...item,
      from: '2020-01-01',
    });
  });
  fc.assert(property, { seed: 6, numRuns: 500 });
});

it('takes a changed value as of today, and a deleted line of the past as a mistake', async () => {
  const { save } = await opened();
  const record = await save((text) =>
    text
      .replace('ines@x', 'nessa@x')
      .replace(/.*old@x.*/, '')
      .replace('Clerk', 'Boss')
      .replace(/.*\*31#.*/, ''),
  );
  expect(spansOf(record, 'email')).toEqual(['ines@x.example 2019-01-01..2025-06-15', 'nessa@x.example 2025-06-15..']);
  expect(spansOf(record, 'phone')).toEqual(['*31# ..2025-06-15']);
  expect(record.contact.emails[1]).toMatchObject({ type: 'work', note: 'Desk' });
  expect(record.contact.organizations[1]).toMatchObject({ name: 'Acme; Sons', title: 'Boss' });
});

it('re-dates, un-dates and re-labels a value, and keeps what its line does not show', async () => {
  const { save } = await opened();
  const record = await save((text) =>
    text.replace('| label=Desk | from=2019-01-01', '').replace('| home', '| work | until=2030'),
  );
  expect(record.contact.emails[0]).toEqual({ address: 'ines@x.example', type: 'work' });
  expect(record.facts.find(({ property }) => property.name === 'ADR')).toMatchObject({
    property: { params: { TYPE: ['work'] } },
    companions: [{ name: 'X-ABADR', value: 'gb' }],
    until: { day: '2030-01-01', basis: 'stated' },
  });
});

it('keeps the parts of the name in step', async () => {
  const record = await (await opened()).save((text) => text.replace(/(name: +Ines) Varga/, '$1 Lind'));
  expect(spansOf(record, 'name-parts')).toEqual(['Lind, Ines 2025-06-15..', 'Varga, Ines ..2025-06-15']);
});

it('does not undo what a sync did meanwhile', async () => {
  const { tree, record, save } = await opened();
  const add = ['+441134960001', '+441134960002'].map((value) => ({ property: { name: 'TEL', value } }));
  await tree.write({ kind: 'sync' }, (writer) =>
    amendRecord(writer, record, { add, remove: [{ property: { name: 'TEL', value: '*31#' } }] }, 'remote:home'),
  );
  const saved = await save((text) => `${text}phone: +44 113 496 0001 | cell\n`);
  expect(spansOf(saved, 'phone')).toEqual([
    '*31# ..2025-06-15',
    '+441134960001 2025-06-15..',
    '+441134960002 2025-06-15..',
  ]);
});

it('reports every mistake by its line, and saves nothing', async () => {
  const { tree, record, save } = await opened();
  const wrong = [
    'email: nobody',
    'emial: a@x.example',
    'just words',
    'title: A | form=2020',
    'title: A | from=2020-13',
    'UID: 7',
    'title: A | from=2021 | until=2020',
  ];
  const error = await save((text) => `${wrong.join('\n')}\nnickname: Nessa\n${text}`).catch((thrown) => thrown);
  expect(error.details.map((line) => line.split(':')[0])).toEqual(wrong.map((_, index) => `Line ${index + 1}`));
  expect(await recordOf(tree, 'Ines')).toEqual(record);
});
