import fc from 'fast-check';
import type { Card, Parameters, Property, Version } from '../../src/vcard/card.js';
import { escapeText, joinComponents } from '../../src/vcard/text.js';

const SYNTAX = [...' \t\n\\,;:="^\'', '^n', '\\n', '=0A', 'BEGIN:VCARD', 'END:VCARD', '\uFEFF', '\u2028'];

/** Any text, rich in what vCard gives a meaning to and in characters of several octets. */
export const awkwardText = fc.string({
  unit: fc.oneof(
    fc.constantFrom(...SYNTAX),
    fc.constantFrom('é', '李', '👩‍👩‍👧', 'plain words '),
    fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }).filter((character) => character !== '\r'),
  ),
  maxLength: 60,
  size: 'max',
});

const extensionName = fc.stringMatching(/^X-[A-Z0-9-]{1,90}$/, { size: 'medium' });

const parameters: fc.Arbitrary<Parameters> = fc
  .tuple(
    fc.dictionary(
      fc.oneof(fc.constantFrom('LABEL', 'SORT-AS', 'PREF', 'VALUE'), extensionName),
      fc.array(awkwardText, { minLength: 1, maxLength: 3 }),
      { maxKeys: 2 },
    ),
    // A comma in a TYPE always separates.
    fc.array(
      awkwardText.map((type) => type.replaceAll(',', '').trim()),
      { maxLength: 2 },
    ),
  )
  .map(([others, types]) => (types.length > 0 ? { ...others, TYPE: types } : { ...others }));

const textProperty: fc.Arbitrary<Property> = fc
  .record({
    group: fc.option(fc.constantFrom('item1', 'ITEM2', 'org1'), { nil: undefined, freq: 2 }),
    name: fc.oneof(fc.constantFrom('FN', 'N', 'NOTE', 'TEL', 'EMAIL', 'ADR', 'AGENT', 'X-ABLABEL'), extensionName),
    params: parameters,
    value: fc.oneof(awkwardText.map(escapeText), fc.array(awkwardText, { maxLength: 4 }).map(joinComponents)),
  })
  .map(({ group, name, params, value }) => ({
    ...(group !== undefined && { group }),
    name,
    ...(Object.keys(params).length > 0 && { params }),
    value,
  }));

const photo: fc.Arbitrary<Property> = fc
  .base64String({ maxLength: 400, size: 'max' })
  .map((value) => ({ name: 'PHOTO', params: { TYPE: ['JPEG'], ENCODING: ['b'] }, value }));

/** Any card that the model allows. Its values are well escaped, and need not make sense. */
export const anyCard: fc.Arbitrary<Card & { version: Version }> = fc.record(
  {
    version: fc.constantFrom<Version>('3.0', '4.0'),
    properties: fc.array(fc.oneof({ arbitrary: textProperty, weight: 8 }, { arbitrary: photo, weight: 1 })),
  },
  { noNullPrototype: true },
);

/** One of `samples` with bytes overwritten, runs cut out or repeated, and `fragments` thrown in. */
export function mangled(samples: readonly string[], fragments: readonly string[]): fc.Arbitrary<Buffer> {
  const insertion = fc.oneof(
    fc.constantFrom(...fragments).map((fragment) => Buffer.from(fragment)),
    fc.uint8Array({ maxLength: 4 }),
  );
  const edit = fc.record({ at: fc.nat(2000), skip: fc.integer({ min: -20, max: 20 }), insertion });
  return fc.tuple(fc.constantFrom(...samples), fc.array(edit, { maxLength: 12 })).map(([sample, edits]) =>
    edits.reduce((bytes, { at, skip, insertion }) => {
      const start = at % (bytes.length + 1);
      return Buffer.concat([bytes.subarray(0, start), insertion, bytes.subarray(Math.max(0, start + skip))]);
    }, Buffer.from(sample)),
  );
}
