import fc from 'fast-check';
import { expect, it } from 'vitest';
import { storedJson } from '../../src/store/json-lines.js';
import { Entries } from '../../src/store/lowdb/documents/entries.js';
import { hashOfBytes, writtenKey } from '../../src/store/lowdb/documents/line-index.js';

const KEYS = ['', 'a', 'ab', 'a"', 'a\\', 'a":', 'zoë', '😀', '\ud800', 'line\nbreak'];
const contentOf = (entries) => new Map(Array.from(entries.all(), ([key, json]) => [key, json.toString()]));

it('holds what a map would after the same changes, whole and when divided', () => {
  const value = fc.oneof(
    fc.constant(null),
    fc.constantFrom(...KEYS, 'é'.repeat(300)).map((text) => JSON.stringify(text)),
  );
  const changes = fc.uniqueArray(fc.tuple(fc.constantFrom(...KEYS), value), { selector: ([key]) => key });
  fc.assert(
    fc.property(fc.array(changes, { maxLength: 5 }), (rounds) => {
      const expected = new Map();
      let entries = new Entries();
      for (const round of rounds) {
        entries = entries.with(round.map(([key, json]) => [key, json && storedJson(json)]));
        for (const [key, json] of round) {
          if (json === null) expected.delete(key);
          else expected.set(key, json);
        }
      }
      expect(contentOf(entries)).toEqual(expected);
      for (const key of KEYS) expect(entries.get(key)).toBe(expected.get(key));
      for (const [number, part] of entries.divide(2, (key) => key.length % 2).entries())
        expect(contentOf(part)).toEqual(new Map([...expected].filter(([key]) => key.length % 2 === number)));
    }),
    { seed: 5, numRuns: 300 },
  );
});

it('tells apart two keys that have one hash', () => {
  const [one, other] = ['x3w005', 'mxvqze'];
  expect(hashOfBytes(writtenKey(one))).toBe(hashOfBytes(writtenKey(other)));
  const alone = new Entries().with([[one, '1']]);
  const both = alone.with([[other, '2']]);
  for (let search = 0; search < 10; search++) {
    expect(alone.get(other)).toBeUndefined();
    expect(both.get(other)).toBe('2');
  }
});
