import { expect, it } from 'vitest';
import { dateRevision, momentOf, parseRev } from '../../src/history/facts/dating.js';

const moment = (zone) => momentOf(new Date('2025-06-15T12:00:00Z'), zone);

it.each([
  '20210315T233000Z',
  '2021-03-15T23:30:00Z',
  '2021-03-15T23:30:00.123Z',
  '2021-03-16T01:30:00+02:00',
  '20210316T013000+0200',
  '2021-03-15T18:30:00-05',
])('reads the REV %s', (text) => {
  expect(parseRev(text)).toEqual({ at: '2021-03-15T23:30:00.000Z' });
});

it.each(['', 'yesterday', '2023-02-31T00:00:00Z', '2021-03-15T25:00:00Z', '19700101T000000Z'])(
  'does not believe the REV %j',
  (text) => {
    expect(parseRev(text)).toBeUndefined();
  },
);

it.each([
  ['2021-03-15T23:30:00Z', 'Asia/Tokyo', '2021-03-16'],
  ['2021-03-15T23:30:00Z', 'America/New_York', '2021-03-15'],
  ['2021-03-15', 'Pacific/Kiritimati', '2021-03-15'],
])('dates %s in %s on %s', (text, zone, day) => {
  expect(dateRevision(parseRev(text), {}, moment(zone)).date).toEqual({ day, basis: 'rev' });
});

it.each([
  ['unchanged', '2021-03-15T00:00:00Z', { rev: '2021-03-15T00:00:00.000Z' }],
  ["before the side's previous revision", '2021-03-15T00:00:00Z', { day: '2022-01-01' }],
  ['in the future', '2025-06-16T00:00:00Z', {}],
])('takes the day it was seen for a REV that is %s', (_, text, previous) => {
  expect(dateRevision(parseRev(text), previous, moment('UTC'))).toEqual({
    date: { day: '2025-06-15', basis: 'observed' },
  });
});
