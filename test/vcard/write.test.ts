import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Property } from '../../src/vcard/card.js';
import { readCards } from '../../src/vcard/reading/read.js';
import { writeCard } from '../../src/vcard/write.js';
import { anyCard, awkwardText } from '../support/cards.js';

const write = (...properties: Property[]) => writeCard({ version: '3.0', properties });
const linesOf = (...properties: Property[]) =>
  write(...properties)
    .split('\r\n')
    .slice(2, -2);

describe('writeCard', () => {
  it('frames the properties and ends every line with CRLF', () => {
    expect(write({ name: 'FN', value: 'Ada' })).toBe('BEGIN:VCARD\r\nVERSION:3.0\r\nFN:Ada\r\nEND:VCARD\r\n');
  });

  it('folds at 75 octets, and early rather than inside a character', () => {
    expect(linesOf({ name: 'NOTE', value: 'a'.repeat(71) })).toEqual([`NOTE:${'a'.repeat(70)}`, ' a']);
    expect(linesOf({ name: 'NOTE', value: `${'a'.repeat(68)}😀` })).toEqual([`NOTE:${'a'.repeat(68)}`, ' 😀']);
  });

  it('quotes and escapes a parameter only when it has to', () => {
    const params = { TYPE: ['home', 'pref'], LABEL: ['1 "A" St,\nLeeds'], 'X-A': ['x^2', '^n'] };
    expect(linesOf({ name: 'ADR', params, value: '' })).toEqual([
      `ADR;TYPE=home,pref;LABEL="1 ^'A^' St,^nLeeds";X-A="x^2";X-A="^^n":`,
    ]);
  });

  it("spells Apple's names as Apple does", () => {
    expect(linesOf({ group: 'item1', name: 'X-ABLABEL', value: 'Boat' })).toEqual(['item1.X-ABLabel:Boat']);
  });

  it('declares no charset or transfer encoding that it does not use', () => {
    const params = { CHARSET: ['koi8-r'], ENCODING: ['quoted-printable'] };
    expect(linesOf({ name: 'NOTE', params, value: 'a=' })).toEqual(['NOTE:a=']);
  });

  it('lets no property end the card', () => {
    expect(linesOf({ name: 'end', value: 'VCARD' })).toEqual(['X-END:VCARD']);
  });

  it('writes one property as one line, whatever is in its group, name, parameters and value', () => {
    const raw = fc.tuple(awkwardText, fc.constantFrom('', '\r', '\r\nTEL:1')).map((parts) => parts.join(''));
    fc.assert(
      fc.property(raw, raw, raw, raw, raw, (group, name, parameter, text, value) => {
        const written = write({ group, name, params: { [parameter]: [text] }, value });
        expect(written.split(/\r\n(?! )|\r(?!\n)|(?<!\r)\n/)).toHaveLength(5);
        expect([...readCards(written)]).toEqual([
          { line: 1, card: { version: '3.0', properties: [expect.anything()] } },
        ]);
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  it('writes what reads back as the same card, in lines of at most 75 octets', () => {
    fc.assert(
      fc.property(anyCard, (card) => {
        const text = writeCard(card);
        expect([...readCards(Buffer.from(text))]).toStrictEqual([{ card, line: 1 }]);
        expect(text.split('\r\n').filter((line) => Buffer.byteLength(line) > 75)).toEqual([]);
      }),
      { seed: 1, numRuns: 500 },
    );
  });
});
