import { describe, expect, it } from 'vitest';
import { project } from '../../src/history/cards/project.js';
import { cardOf } from '../../src/history/cards/to-card.js';
import { momentOf } from '../../src/history/facts/dating.js';
import { datedItemOf, NO_HISTORY } from '../../src/history/facts/fact.js';
import { revise } from '../../src/history/merge/revise.js';
import { toContact } from '../../src/history/v1/to-contact.js';
import { contentLine } from '../../src/vcard/write.js';
import { contentsIn, spansOf, vcard } from '../support/trees.js';

const moment = momentOf(new Date('2025-06-15T12:00:00Z'), 'UTC');

/** Plays revisions, each `[day, ...lines]` from side `a` or `[side, day, ...lines]`. Sides do not hear of each other. */
function play(...steps) {
  let history = NO_HISTORY;
  const [baselines, clashes] = [{}, []];
  for (const step of steps) {
    const [side, day, ...lines] = /^\d/.test(step[0]) ? ['a', ...step] : step;
    const occasion = { source: `remote:${side}`, date: { day, basis: 'rev' }, rev: `${day}T12:00:00.000Z`, moment };
    const revised = revise(history, baselines[side], contentsIn(vcard('Ines Varga', ...lines))[0], occasion, {});
    [history, baselines[side]] = [revised.history, revised.baseline];
    clashes.push(...revised.clashes.map(({ kept, lost }) => `${kept.property.value} over ${lost.property.value}`));
  }
  return { ...history, clashes };
}

const linesToday = (history) =>
  cardOf(project(history, moment.today, {}), { version: '3.0', uid: 'u', rev: history.rev }, new Map())
    .properties.slice(3, -1)
    .map((line) => contentLine(line).trim());

describe('ranges from revisions', () => {
  it.each([
    ['a contact is first seen', [['2019-01-01', 'TEL:1']], ['1 ..']],
    ['a value is added', [['2019-01-01'], ['2020-01-01', 'TEL:1']], ['1 2020-01-01..']],
    ['a value is dropped', [['2019-01-01', 'TEL:1'], ['2020-01-01']], ['1 ..2020-01-01']],
    [
      'a value comes back',
      [['2019-01-01', 'TEL:1'], ['2020-01-01'], ['2021-01-01', 'TEL:1']],
      ['1 ..2020-01-01', '1 2021-01-01..'],
    ],
    ['a value is added and dropped on one day', [['2019-01-01'], ['2020-01-01', 'TEL:1'], ['2020-01-01']], []],
    [
      'a value is dropped and put back on one day',
      [['2019-01-01', 'TEL:1'], ['2020-01-01'], ['2020-01-01', 'TEL:1']],
      ['1 ..'],
    ],
    [
      'a type changes',
      [
        ['2019-01-01', 'TEL;TYPE=HOME:1'],
        ['2020-01-01', 'TEL;TYPE=WORK:1'],
      ],
      ['1 ..'],
    ],
    ['a date is stated', [['2019-01-01'], ['2020-01-01', 'TEL;X-VALID-FROM=201506:1']], ['1 2015-06-01..']],
    [
      'a stated date is left off later',
      [
        ['2019-01-01', 'TEL;X-VALID-FROM=2015:1'],
        ['2020-01-01', 'TEL:1'],
      ],
      ['1 2015-01-01..'],
    ],
    [
      'a value goes before its stated end',
      [['2019-01-01', 'TEL;X-VALID-UNTIL=2030:1'], ['2020-01-01']],
      ['1 ..2020-01-01'],
    ],
    ['an ended value is left off', [['2019-01-01', 'TEL;X-VALID-UNTIL=2010:1'], ['2020-01-01']], ['1 ..2010-01-01']],
    [
      'one of two uses of a number goes',
      [
        ['2019-01-01', 'TEL;TYPE=HOME:1', 'TEL;TYPE=WORK:1'],
        ['2020-01-01', 'TEL;TYPE=WORK:1'],
      ],
      ['1 ..', '1 ..2020-01-01'],
    ],
  ])('when %s', (_, steps, spans) => {
    expect(spansOf(play(...steps), 'phone')).toEqual(spans);
  });

  it.each([
    ['birthday', 'BDAY:1984-03-09', 'BDAY:1984-09-03', '1984-03-09', '1984-09-03'],
    ['address', 'ADR:;;A;Leeds', 'ADR:;;B;York', 'A, Leeds', 'B, York'],
    ['note', 'NOTE:a', 'NOTE:b', 'a', 'b'],
    ['photo', 'PHOTO:https://x.example/a', 'PHOTO:https://x.example/b', 'https://x.example/a', 'https://x.example/b'],
    ['x-shoe', 'X-SHOE:38', 'X-SHOE:39', '38', '39'],
  ])('a %s has a history like the rest', (field, old, fresh, oldValue, freshValue) => {
    expect(spansOf(play(['2019-01-01', old], ['2020-01-01', fresh]), field)).toEqual([
      `${oldValue} ..2020-01-01`,
      `${freshValue} 2020-01-01..`,
    ]);
  });

  it('ends one organisation entry and begins the next when the title or department changes', () => {
    const { facts } = play(
      ['2019-01-01', 'ORG:Acme;Pumps', 'TITLE:Cook'],
      ['2020-01-01', 'ORG:Acme;Pumps', 'TITLE:Chef'],
      ['2021-01-01', 'ORG:Acme;Valves', 'TITLE:Chef'],
    );
    const { organizations } = toContact('ines', facts.map(datedItemOf), moment.today);
    expect(organizations.map(({ department, title, range }) => `${department} ${title} ${range.from}`).sort()).toEqual([
      'Pumps Chef 2020-01-01',
      'Pumps Cook undefined',
      'Valves Chef 2021-01-01',
    ]);
  });

  it("gives the members of a group their ORG's range", () => {
    expect(
      spansOf(play(['2019-01-01', 'org1.ORG;X-VALID-FROM=2010;X-VALID-UNTIL=2012:Acme', 'org1.TEL:1']), 'phone'),
    ).toEqual(['1 2010-01-01..2012-01-01']);
  });
});

describe('two sides', () => {
  const both = (...lines) => [
    ['a', '2019-01-01', ...lines],
    ['b', '2019-01-01', ...lines],
  ];
  const [manager, director] = [
    ['a', '2024-01-01', 'TITLE:Manager'],
    ['b', '2024-02-01', 'TITLE:Director'],
  ];

  it.each([[[manager, director]], [[director, manager]]])(
    'give one history, whichever is heard first, when the later REV wins',
    (steps) => {
      const history = play(...both('TITLE:Cook'), ...steps);
      expect(spansOf(history, 'title')).toEqual([
        'Cook ..2024-01-01',
        'Director 2024-02-01..',
        'Manager 2024-01-01..2024-02-01',
      ]);
      expect(history.clashes).toEqual(['Director over Manager']);
    },
  );

  it.each([
    ['a', 'b'],
    ['b', 'a'],
  ])('go by name when their REVs are equal (%s is heard first)', (first, second) => {
    const history = play(
      ...both('BDAY:1980-01-01'),
      [first, '2024-01-01', `BDAY:${first}`],
      [second, '2024-01-01', `BDAY:${second}`],
    );
    expect(spansOf(history, 'birthday')).toEqual([
      '1980-01-01 ..2024-01-01',
      'a 2024-01-01..',
      'b 2024-01-01..2024-01-01',
    ]);
  });

  it('do not clash when they make the same change, or one removes what the other changes', () => {
    expect(play(...both('TITLE:Cook'), manager, ['b', '2024-02-01', 'TITLE:Manager']).clashes).toEqual([]);
    expect(linesToday(play(...both('TITLE:Cook'), manager, ['b', '2024-02-01']))).toEqual(['TITLE:Manager']);
  });

  it.each([
    ['one\\ntwo\\nthree', 'zero\\none\\ntwo\\nthree', 'one\\nthree\\nfour', 'zero\\none\\nthree\\nfour'],
    ['one', 'uno', 'eins', 'uno\\neins'],
    ['', 'ours', 'theirs', 'ours\\ntheirs'],
  ])('merge the note %j by line', (base, ours, theirs, merged) => {
    const history = play(
      ...both(`NOTE:${base}`),
      ['a', '2024-01-01', `NOTE:${ours}`],
      ['b', '2024-02-01', `NOTE:${theirs}`],
    );
    expect(linesToday(history)).toEqual([`NOTE:${merged}`]);
  });

  it('may change the type and the label of one value', () => {
    const history = play(
      ...both('TEL;TYPE=HOME:1'),
      ['a', '2024-01-01', 'TEL;TYPE=WORK:1'],
      ['b', '2024-02-01', 'item4.TEL;TYPE=HOME:1', 'item4.X-ABLabel:Desk'],
    );
    expect(linesToday(history)).toEqual(['item1.TEL;TYPE=WORK:1', 'item1.X-ABLabel:Desk']);
  });

  it('keep their labels apart when both use item1', () => {
    const history = play(
      ...both(),
      ['a', '2024-01-01', 'item1.TEL:1', 'item1.X-ABLabel:Boat'],
      ['b', '2024-02-01', 'item1.TEL:2', 'item1.X-ABLabel:Hut'],
    );
    expect(linesToday(history)).toEqual(['item1.TEL:1', 'item1.X-ABLabel:Boat', 'item2.TEL:2', 'item2.X-ABLabel:Hut']);
  });

  it('do not bring back a value from a card that is older than its end', () => {
    const history = play(['2019-01-01', 'TEL:1'], ['2021-01-01'], ['b', '2020-01-01', 'TEL:1', 'TEL:2']);
    expect(spansOf(history, 'phone')).toEqual(['1 ..2021-01-01', '2 ..']);
  });
});
