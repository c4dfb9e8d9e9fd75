import { describe, expect, it } from 'vitest';
import { type Day, parseDateString } from '../../src/schema/day.js';
import {
  always,
  atDate,
  current,
  filter,
  formatDate,
  isCurrent,
  makeRange,
  overlaps,
  type Range,
  validAt,
} from '../../src/schema/temporal.js';

const day = (text: string) => parseDateString(text) as Day;
const range = (from: string, until: string) => makeRange(parseDateString(from), parseDateString(until));

describe('a date', () => {
  it.each([
    ['2001', '2001-01-01'],
    ['2001-01', '2001-01-01'],
    ['2001-01-15', '2001-01-15'],
    ['2024-02-29', '2024-02-29'],
  ])('written %s is %s', (text, expected) => expect(formatDate(day(text))).toBe(expected));

  it.each(['', '2023-02-31', '2023-13', '01', 'soon'])('written "%s" is refused', (text) =>
    expect(parseDateString(text)).toBeUndefined(),
  );
});

describe('a range', () => {
  it('holds on its first day and not on its until', () => {
    const days = ['2019-12-31', '2020-01-01', '2020-12-31', '2021-01-01'];
    expect(days.map((text) => validAt(range('2020', '2021'), day(text)))).toEqual([false, true, true, false]);
  });

  it('always holds when it is missing or has no bounds', () => {
    expect([validAt(undefined, day('1066')), validAt(always, day('9999'))]).toEqual([true, true]);
  });

  it('is current by today unless given a day', () => {
    expect([isCurrent(range('2001', '')), isCurrent(range('', '2001'))]).toEqual([true, false]);
    expect(isCurrent(range('', '2001'), day('2000'))).toBe(true);
  });

  it.each([
    ['shares a year with', range('2019', '2021'), true],
    ['contains', range('2020-03', '2020-04'), true],
    ['is compared with no range as', undefined, true],
    ['only touches', range('2022', ''), false],
    ['starts after', range('', '2010'), false],
    ['surrounds the empty', range('2021', '2021'), false],
  ])('that %s another overlaps accordingly', (_, other, expected) => {
    const own = range('2020', '2022');
    expect([overlaps(own, other), overlaps(other, own)]).toEqual([expected, expected]);
  });
});

describe('a list of dated entries', () => {
  const [old, recent, undated] = [{ range: range('', '2010') }, { range: range('2010', '') }, {}];
  const entries = [old, recent, undated];
  const get = (entry: { range?: Range }) => entry.range;

  it('gives its first current entry', () => expect(current(entries, get)).toBe(recent));
  it('gives all that hold on a day', () => expect(atDate(entries, get, day('2005'))).toEqual([old, undated]));
  it('gives all that overlap a period', () =>
    expect(filter(entries, get, { from: day('2010'), until: day('2011') })).toEqual([recent, undated]));
});
