import fc from 'fast-check';
import { parse } from 'vcard4';
import { describe, expect, it } from 'vitest';
import { validLinesOf } from '../../src/history/cards/to-card.js';
import { keyOf, meaningOf } from '../../src/history/facts/key.js';
import { isBlank } from '../../src/history/facts/properties.js';
import { withoutBrokenData } from '../../src/vcard/extras.js';
import { readCards } from '../../src/vcard/reading/read.js';
import { contentLine, writeCard } from '../../src/vcard/write.js';
import { anyMerge, EVERY_LINE_MERGED } from '../support/merged-cards.js';
import { contentsIn } from '../support/trees.js';

const THREE = { version: '3.0' };
const FOUR = { version: '4.0' };
const itemsIn = (lines) => contentsIn(['BEGIN:VCARD', 'VERSION:4.0', ...lines, 'END:VCARD'].join('\r\n'))[0].items;
const meanings = (items) => items.map((item) => meaningOf(item, {})).sort();

function written(lines, dialect) {
  const envelope = { ...dialect, uid: 'u', rev: '2025-06-15T12:00:00.000Z' };
  return validLinesOf(itemsIn(lines), envelope, new Map()).slice(1, -1).map(withoutBrokenData).map(contentLine);
}

describe('a line', () => {
  it.each([
    ['NOTE:a; b, c', 'NOTE:a\\; b\\, c', 'NOTE:a; b\\, c'],
    ['NOTE:Hours\\: 9, \\"Al\\"', 'NOTE:Hours: 9\\, "Al"', 'NOTE:Hours: 9\\, "Al"'],
    ['NOTE:C:\\Users\\\\:\\', 'NOTE:C:\\\\Users\\\\:\\\\', 'NOTE:C:\\\\Users\\\\:\\\\'],
    ['URL:https\\://x.example/a,b;c', 'URL:https://x.example/a,b;c', 'URL:https://x.example/a,b;c'],
    ['ORG:Acme, Inc.;Sales', 'ORG:Acme\\, Inc.;Sales', 'ORG:Acme\\, Inc.;Sales'],
    ['N:Doe;Jane;Ann,Beth', 'N:Doe;Jane;Ann,Beth', 'N:Doe;Jane;Ann,Beth;;'],
    ['NICKNAME:Al;Bo,Cy', 'NICKNAME:Al\\;Bo,Cy', 'NICKNAME:Al;Bo,Cy'],
    ['X-FOO:p;q,r\\:', 'X-FOO:p;q,r:', 'X-FOO:p;q,r:'],
    ['TZ:Europe/London', 'TZ;VALUE=text:Europe/London', 'TZ:Europe/London'],
    ['TZ:-5', 'TZ:-05:00', 'TZ;VALUE=utc-offset:-0500'],
    ['GEO:53.8\\;-1.5', 'GEO:53.8;-1.5', 'GEO:geo:53.8,-1.5'],
    ['TEL:tel:+1-555-0100;ext=2', 'TEL:+1-555-0100\\;ext=2', 'TEL;VALUE=uri:tel:+1-555-0100;ext=2'],
    ['TEL;VALUE=uri:+44 113 496 0001', 'TEL:+44 113 496 0001', 'TEL:+44 113 496 0001'],
    ['TEL;VALUE=uri:tel:+44 113 496 0001', 'TEL:+44 113 496 0001', 'TEL:+44 113 496 0001'],
    ['TEL:tel:*31%23', 'TEL:*31#', 'TEL;VALUE=uri:tel:*31%23'],
    ['TEL:555-0101;phone-context=+1-914', 'TEL:+1-914-555-0101', 'TEL:+1-914-555-0101'],
    ['TEL:911;phone-context=+1', 'TEL;X-PHONE-CONTEXT=+1:911', 'TEL;X-PHONE-CONTEXT=+1:911'],
    ['TEL:01134960001;phone-context=+44', 'TEL;X-PHONE-CONTEXT=+44:01134960001', 'TEL;X-PHONE-CONTEXT=+44:01134960001'],
    ['BDAY:about 1900', 'BDAY;VALUE=text:about 1900', 'BDAY;VALUE=text:about 1900'],
    ['RELATED:Omar Lind', 'RELATED;VALUE=text:Omar Lind', 'RELATED;VALUE=text:Omar Lind'],
    ['URL;VALUE=URL:https://x.example', 'URL:https://x.example', 'URL:https://x.example'],
    ['NOTE;ENCODING=rot13:uryyb', 'NOTE:uryyb', 'NOTE;X-VCARD3-ENCODING=rot13:uryyb'],
  ])('%s is %s in 3.0 and %s in 4.0, and means the same', (line, three, four) => {
    expect(written([line], THREE)).toEqual([three]);
    expect(written([line], FOUR)).toEqual([four]);
    expect(meanings(itemsIn([three, four]))).toEqual(meanings(itemsIn([line, line])));
  });

  it('has its semicolons as its reader needs them, but for those that divide it', () => {
    const lines = ['NOTE:a\\;b;c', 'URL:https://x.example/a\\;b;c', 'ORG:a\\;b;c'];
    expect(written(lines, { ...FOUR, semicolons: 'bare' })).toEqual([
      'NOTE:a;b;c',
      'URL:https://x.example/a;b;c',
      'ORG:a\\;b;c',
    ]);
    expect(written(lines, { ...THREE, semicolons: 'escaped' })).toEqual([
      'NOTE:a\\;b\\;c',
      'URL:https://x.example/a\\;b\\;c',
      'ORG:a\\;b;c',
    ]);
  });
});

describe('a line that would make its card invalid', () => {
  const names = ['N;ALTID=1;LANGUAGE=ja:山田;太郎;;;', 'N;ALTID=1;LANGUAGE=en:Yamada;Taro;;;'];

  it.each([
    [names, THREE, [names[0], 'X-TEMPODEX-EXTRA-N;ALTID=1;LANGUAGE=en:Yamada\\;Taro\\;\\;\\;']],
    [names, FOUR, names],
    [['BDAY:19800101', 'BDAY:19810101'], FOUR, ['BDAY:19800101', 'X-TEMPODEX-EXTRA-BDAY:19810101']],
    [['KIND:individual', 'X-ABShowAs:COMPANY'], FOUR, ['X-TEMPODEX-EXTRA-KIND:individual', 'KIND:org']],
    [['MEMBER:urn:uuid:1'], FOUR, ['X-TEMPODEX-EXTRA-MEMBER:urn:uuid:1']],
    [['PHOTO;ENCODING=b:/9j/4'], THREE, ['X-TEMPODEX-EXTRA-PHOTO;X-VCARD3-ENCODING=b:/9j/4']],
    [['PHOTO:data:image/png;base64,A=B'], FOUR, ['X-TEMPODEX-EXTRA-PHOTO;TYPE=PNG;X-VCARD3-ENCODING=b:A=B']],
  ])('is an extra, and is read back as itself: %j in %j', (lines, dialect, expected) => {
    expect(written(lines, dialect)).toEqual(expected);
    expect(meanings(itemsIn(expected))).toEqual(meanings(itemsIn(lines)));
  });
});

describe('whatever merge of whatever cards', () => {
  const examples = EVERY_LINE_MERGED.map((merge) => [merge]);

  /** vcard4 lacks some registered parameters, and trips over signs that are valid in a parameter's value. */
  function lessFalseAlarms(text) {
    const [{ card }] = readCards(text);
    const properties = card.properties.map(({ params = {}, ...property }) => {
      const known = Object.entries(params).filter(([name]) => !['SORT-AS', 'PHONETIC', 'SCRIPT'].includes(name));
      const plain = known.map(([name, values]) => [name, values.map((value) => value.replace(/[\\=;^"]/g, '') || '-')]);
      // It also takes the end of a value for the start of another card.
      return { ...property, params: Object.fromEntries(plain), value: property.value.replace(/BEGIN:VCARD$/, '$&.') };
    });
    return writeCard({ version: '4.0', properties });
  }

  it('passes vcard4 as 4.0', async () => {
    const property = fc.asyncProperty(anyMerge, async ({ textFor }) => {
      expect(parse(lessFalseAlarms(await textFor('a,b', FOUR))).properties).toContain('FN');
    });
    await fc.assert(property, { seed: 22, numRuns: 150, examples });
  });

  it.each([THREE, FOUR])('keeps every value in %j', async (dialect) => {
    const said = (items) =>
      items
        .filter((item) => item.blob || !isBlank(item.property))
        // A label whose line is gone is no value.
        .filter((item) => item.property.name !== 'X-ABLABEL')
        .map((item) => keyOf(item, {}))
        .sort();
    const property = fc.asyncProperty(anyMerge, async ({ view, textFor }) => {
      const [{ uid, items }] = contentsIn(await textFor('a,b;c', dialect));
      expect(uid).toBe('a,b;c');
      expect(said(items)).toEqual(said(view));
    });
    await fc.assert(property, { seed: 23, numRuns: 100, examples });
  });
});
