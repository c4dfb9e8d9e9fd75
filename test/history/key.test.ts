import { expect, it } from 'vitest';
import { keyOf, signatureOf, singleValueKey } from '../../src/history/facts/key.js';
import { contentsIn } from '../support/trees.js';

const itemsIn = (lines) => contentsIn(`BEGIN:VCARD\r\nVERSION:3.0\r\n${lines}\r\nEND:VCARD\r\n`)[0].items;
const keys = (lines, context = {}) => itemsIn(lines).map((item) => keyOf(item, context));
const signature = (lines) => signatureOf(itemsIn(lines), {});

it.each([
  ['folding', 'NOTE:one two', 'NOTE:one\r\n  two'],
  ['escaping', 'FN:Doe\\, Jane', 'FN:Doe, Jane'],
  ["Google's escaped colon", 'URL:https\\://X.example', 'URL:https://x.example/'],
  ['line order', 'EMAIL:a@x.example\r\nTEL:123', 'TEL:123\r\nEMAIL:a@x.example'],
  ['parameter order and case', 'TEL;TYPE=CELL;TYPE=WORK;X-A=1:123', 'tel;x-a=1;type=work,cell:123'],
  ['item numbers', 'item1.URL:a\r\nitem1.X-ABLabel:Blog', 'item7.X-ABLABEL:Blog\r\nitem7.URL:a'],
  ['a group with an empty label', 'ADR:;;4 Mill Lane;Leeds', 'item1.ADR:;;4 Mill Lane;Leeds;;;\r\nitem1.X-ABLabel:'],
  ["an email's case", 'EMAIL:Ines@X.example', 'EMAIL;TYPE=INTERNET:ines@x.example'],
  ["a phone's punctuation", 'TEL:+44 (0)113 496-0001', 'TEL;VALUE=uri;TYPE=voice:tel:+441134960001'],
  ["a phone's extension", 'TEL:+441134960001 ext. 5', 'TEL:tel:+441134960001;ext=5'],
  ["a phone's script", 'TEL:＋４４ ١١٣ ۴۹۶ ००० 1', 'TEL:+441134960001'],
  ["a phone's context", 'TEL:tel:555-0101;phone-context=+1-914', 'TEL:+19145550101'],
  ['a birthday with no year', 'BDAY:--0412', 'BDAY;X-APPLE-OMIT-YEAR=1604:1604-04-12'],
  ['a birthday in 1604', 'BDAY:--04-12', 'BDAY;VALUE=date:1604-04-12'],
  ['preference', 'EMAIL;PREF=1:a@x.example', 'EMAIL;TYPE=pref:a@x.example'],
  ["a photo's version", 'PHOTO;ENCODING=b;TYPE=PNG:AQID', 'PHOTO:data:image/png;base64,AQID'],
  ['a kind', 'KIND:org', 'X-ABShowAs:COMPANY'],
  ['a profile', 'SOCIALPROFILE;SERVICE-TYPE=GitHub;USERNAME=iv:u', 'X-SOCIALPROFILE;TYPE=github;X-USER=iv:u'],
  ['a list on one line or two', 'CATEGORIES:a,b', 'CATEGORIES:b\r\nCATEGORIES:a'],
  ['composed accents', 'FN:Zoë', 'FN:Zoe\u0308'],
])('%s makes no difference in meaning', (_, one, other) => {
  expect(signature(one)).toBe(signature(other));
});

it.each([
  ['TEL:*31#', 'TEL:31'],
  ['TEL:+441134960001', 'TEL:+441134960001,5'],
  ['TEL:n/a', 'TEL:none'],
  ['FN:ines varga', 'FN:Ines Varga'],
  ['URL:https://x.example/A', 'URL:https://x.example/a'],
  ['BDAY:1984-04-12', 'BDAY:--0412'],
  ['ORG:Acme;Pumps', 'ORG:Acme'],
])('%s and %s are different values', (one, other) => {
  expect(keys(one)).not.toEqual(keys(other));
});

it('takes a type or a label for a change of meaning but not of key', () => {
  const [plain, labelled] = ['TEL:123', 'item1.TEL;TYPE=WORK:123\r\nitem1.X-ABLabel:Desk'];
  expect(keys(plain)).toEqual(keys(labelled));
  expect(signature(plain)).not.toBe(signature(labelled));
});

it('reads a national number in the configured region', () => {
  expect(keys('TEL:0113 496 0001', { region: 'GB' })).toEqual(['TEL:+441134960001']);
  expect(keys('TEL:0113 496 0001')).toEqual(['TEL:01134960001']);
});

it.each([
  ['GB', '0044 113 496 0001', '+441134960001'],
  ['GB', '113 496 0001', '1134960001'],
  ['GB', '44 113 496 0001', '441134960001'],
  ['US', '(914) 555-0101', '+19145550101'],
  ['US', '1 914 555 0101', '+19145550101'],
  ['IN', '98765 43210', '+919876543210'],
  ['IT', '06 1234 5678', '+390612345678'],
])('takes a number for its international form only if it can be dialled: in %s, %s is %s', (region, number, key) => {
  expect(keys(`TEL:${number}`, { region })).toEqual([`TEL:${key}`]);
});

it('gives a name in another language or script a place of its own only with ALTID', () => {
  const places = (...heads) => new Set(heads.map((head) => singleValueKey(itemsIn(`${head}:a;b`)[0]))).size;
  expect(places('N', 'N;LANGUAGE=en-us', 'N;LANGUAGE=de')).toBe(1);
  expect(places('N;ALTID=1;LANGUAGE=ja', 'N;ALTID=1;LANGUAGE=en', 'N;ALTID=1;LANGUAGE=ja;SCRIPT=Kana')).toBe(3);
});
