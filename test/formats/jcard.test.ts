import ICAL from 'ical.js';
import { expect, it } from 'vitest';
import { vcard } from '../support/trees.js';
import { bring, exported, imported, PHOTO } from './support.js';

const IDA = vcard(
  'Ida Voss',
  'N:Voss;Ida;Ann,Bea;;',
  'NICKNAME:Idy,I\\, V',
  'item1.EMAIL;TYPE=pref:ida@x.example',
  'item1.X-ABLabel:Club',
  'TEL;TYPE=WORK,FAX:+44 113 496 0001',
  'ADR:;;4 Heron Row\\, Flat 2;Leeds;;;',
  'ORG:Kelp\\; Sons',
  'BDAY:--0412',
  'ANNIVERSARY:2009-08-08',
  'NOTE:two\\nlines \\\\ "vcard"',
  'URL:https://x.example/a,b;c',
  'X-ODD;X-WHY=a:one\\,two;three',
  PHOTO,
);

it('writes the spellings of RFC 7095', async () => {
  const [[kind, properties]] = JSON.parse(await exported((await imported(IDA)).tree, { format: 'jcard' }));
  expect(kind).toBe('vcard');
  expect(properties[0]).toEqual(['version', {}, 'text', '4.0']);
  for (const property of [
    ['n', {}, 'text', ['Voss', 'Ida', ['Ann', 'Bea'], '', '']],
    ['nickname', {}, 'text', 'Idy', 'I, V'],
    ['email', { pref: '1', group: 'item1' }, 'text', 'ida@x.example'],
    ['adr', {}, 'text', ['', '', '4 Heron Row, Flat 2', 'Leeds', '', '', '']],
    ['org', {}, 'text', 'Kelp; Sons'],
    ['bday', {}, 'date-and-or-time', '--04-12'],
    ['anniversary', {}, 'date-and-or-time', '2009-08-08'],
    ['note', {}, 'text', 'two\nlines \\ "vcard"'],
    ['x-odd', { 'x-why': 'a' }, 'unknown', 'one\\,two;three'],
    ['rev', {}, 'timestamp', expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/)],
  ])
    expect(properties).toContainEqual(property);
});

it('reads back what it wrote, and what ical.js makes of the same card', async () => {
  const { tree } = await imported(IDA);
  const [jcard, four] = [await exported(tree, { format: 'jcard' }), await exported(tree, { format: 'vcard4' })];
  expect(await exported((await imported(jcard)).tree, { format: 'vcard4' })).toBe(four);
  expect((await bring(tree, jcard)).run).toBeNull();
  expect((await bring(tree, JSON.stringify(ICAL.parse(four)))).run).toBeNull();
});

it('writes what ical.js turns into the same card', async () => {
  // ical.js does not escape the semicolon of a lone ORG, and does escape a URL's comma.
  const { tree } = await imported(IDA.replace(/^(?:ORG|URL):.*\r\n/gm, ''));
  const [jcard] = JSON.parse(await exported(tree, { format: 'jcard' }));
  expect((await bring(tree, ICAL.stringify([...jcard, []]))).run).toBeNull();
});

it('points out a birthday that is no ISO date', async () => {
  const { warnings } = await imported('["vcard", [["fn", {}, "text", "Ida"], ["bday", {}, "date", "29/03/1984"]]]');
  expect(warnings).toEqual([expect.stringContaining('"29/03/1984" is no ISO date')]);
});

it('names a broken card by its line, keeps a broken property, and reads the rest', async () => {
  const card = (name, more = '') => `["vcard", [["fn", {}, "text", "${name}"]${more}]]`;
  const { cards, report } = await imported(
    `[\n${card('Ida', ', ["tel", "0113"]')},\n${card('Bo', ', ["a"')},\n${card('Tom')}\n]`,
  );
  expect(cards.map((lines) => lines.slice(1))).toEqual([
    ['FN:Ida', 'X-TEMPODEX-UNPARSED:["tel"\\,"0113"]'],
    ['FN:Tom'],
  ]);
  expect(report.warnings).toMatchObject([{ line: 2 }]);
  expect(report.problems).toMatchObject([{ line: 3, message: expect.stringContaining('not valid JSON') }]);
});
