import fc from 'fast-check';
import { expect, it } from 'vitest';
import { BASELINE, RECORD } from '../../src/books/records/stored.js';
import { AS_IS, listOf, pairOf, shape, storedAs } from '../../src/store/codec.js';

const TOY = shape({ colour: storedAs('color') });
const PET = shape({ name: AS_IS, bornOn: storedAs('born'), toys: listOf(TOY), swap: pairOf(TOY), best: TOY });

it('keeps the stored name of a member that was renamed, at any depth', () => {
  const pet = { name: 'Rex', bornOn: '2020', toys: [{ colour: 'red' }], swap: [null, { colour: 'blue' }], best: null };
  const stored = '{"name":"Rex","born":"2020","toys":[{"color":"red"}],"swap":[null,{"color":"blue"}],"best":null}';
  expect(JSON.stringify(PET.encode(pet))).toBe(stored);
  expect(PET.decode(JSON.parse(stored))).toStrictEqual(pet);
});

it('keeps a member that it was not told of, and the order of all', () => {
  const pet = { chip: 7, bornOn: '2020', name: 'Rex' };
  expect(JSON.stringify(PET.decode(PET.encode(pet)))).toBe(JSON.stringify(pet));
});

const shuffled = (members, requiredKeys) =>
  fc
    .record(members, { requiredKeys, noNullPrototype: true })
    .chain((value) => {
      const entries = Object.entries(value);
      return fc.oneof(fc.constant(entries), fc.shuffledSubarray(entries, { minLength: entries.length }));
    })
    .map(Object.fromEntries);
const text = fc.string({ maxLength: 3 });
const property = shuffled({ group: text, name: text, params: fc.constant({ TYPE: ['CELL'] }), value: text }, [
  'name',
  'value',
]);
const itemMembers = { property, companions: fc.array(property, { maxLength: 2 }), blob: text, unheardOf: text };
const item = fc.oneof(shuffled({ property }, ['property']), shuffled(itemMembers, ['property']));
const factMembers = { id: fc.nat(), property, source: fc.constantFrom('edit', 'remote:a'), rev: text };
const fact = fc.oneof(
  shuffled(factMembers, ['id', 'property', 'source']),
  shuffled({ ...factMembers, ...itemMembers, until: fc.constant({ day: '2020-01-01' }) }, ['id', 'property', 'source']),
);

it.each([
  ['record', RECORD, fc.record({ facts: fc.array(fact) })],
  ['baseline', BASELINE, fc.array(shuffled({ shown: item, sent: item, inert: fc.constant(true) }, []))],
])('reads any %s back to the letter, from its short form and from its long one', (_, codec, values) => {
  const check = (value) => {
    const long = JSON.stringify(value);
    for (const stored of [JSON.stringify(codec.encode(value)), long])
      expect(JSON.stringify(codec.decode(JSON.parse(stored)))).toBe(long);
  };
  fc.assert(fc.property(values, check), { seed: 1, numRuns: 300 });
});

it('stores a plain fact as a short list', () => {
  const facts = ['Al', 'Bo'].map((value, id) => ({ id, property: { name: 'NICKNAME', value }, source: 'edit' }));
  expect(JSON.stringify(RECORD.encode({ facts }))).toBe(
    '{"facts":[[0,["NICKNAME","Al"],{"source":"edit"}],[1,["NICKNAME","Bo"]]]}',
  );
});
