import fc from 'fast-check';
import { expect, it } from 'vitest';
import { importMatched, importVersions } from '../../src/sides/files/import.js';
import { fileCardOf, matchCard } from '../../src/sides/files/match.js';
import { contentsIn, load, memoryTree, recordOf, vcard } from '../support/trees.js';

const LINES = [
  ...['EMAIL:a@x.example', 'EMAIL;TYPE=pref:b@x.example', 'item1.EMAIL:c@x.example\r\nitem1.X-ABLabel:Club'],
  ...['item1.TEL:0113 496 0000\r\nitem1.X-ABLabel:Boat', 'TEL;TYPE=cell:07700 900101', 'CATEGORIES:Choir'],
  ...['URL;X-VALID-FROM=2001;X-VALID-UNTIL=2003:https://x.example', 'URL:https://x.example'],
];
const oneOf = (...lines) => fc.constantFrom([], ...lines.map((line) => [line]));
const card = fc
  .tuple(
    fc.subarray(LINES),
    oneOf('NOTE:a', 'NOTE:b'),
    oneOf('BDAY:1984-03-29', 'BDAY:1985-01-01'),
    oneOf('ORG:A', 'ORG:B'),
  )
  .map((lines) => vcard('Ida Voss', ...lines.flat()));
const datedCards = (minLength) =>
  fc
    .uniqueArray(fc.tuple(fc.integer({ min: 2000, max: 2020 }), card), { minLength, selector: ([year]) => year })
    .map((all) => all.sort(([a], [b]) => a - b).map(([year, text]) => ({ day: `${year}-01-01`, text })));

async function oneByOne(writer, origin, cards, { record, by }) {
  for (const next of cards) ({ record } = await importMatched(writer, origin, next, { record, by }));
}

async function recordAfter(backups, versions, importRest) {
  const { tree } = memoryTree();
  for (const { day, text } of backups) await load(tree, text, { date: day });
  const [first, ...rest] = versions.map(({ day, text }) => ({
    ...fileCardOf(contentsIn(text)[0]),
    dating: { date: { day, basis: 'observed' } },
  }));
  await tree.write({ kind: 'import' }, async (writer) => {
    const origin = { name: 'repository', book: 'shared', taken: new Set() };
    const { record } = await importMatched(writer, origin, first, await matchCard(writer, origin, first));
    await importRest(writer, origin, rest, { record, by: 'id' });
  });
  return recordOf(tree, 'ida-voss');
}

const told = ({ property: { name, value, params }, companions, from, until }) =>
  JSON.stringify([name, value, params, companions, from, until]);

it('many versions at once give the history that they give one by one, whatever was known before', async () => {
  const property = fc.asyncProperty(datedCards(0), datedCards(2), async (backups, versions) => {
    const expected = await recordAfter(backups, versions, oneByOne);
    const record = await recordAfter(backups, versions, importVersions);
    expect(record.facts.map(told).sort()).toEqual(expected.facts.map(told).sort());
    expect(record.revisions).toEqual(expected.revisions);
    const groupCount = ({ facts }) => new Set(facts.map(({ property }) => property.group)).size;
    expect(groupCount(record)).toBe(groupCount(expected));
  });
  await fc.assert(property, { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? 60) });
});
