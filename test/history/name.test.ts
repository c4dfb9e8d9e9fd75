import { expect, it } from 'vitest';
import { displayName } from '../../src/history/facts/name.js';
import { itemsOf } from './v1/items.js';

const lines = [
  'TEL:tel:+441134960001',
  'EMAIL:ada@example.org',
  'ORG:Engines\\, Ltd;Notes',
  'N:King;Augusta;Ada,Byron;Lady;',
  'FN:Ada',
];

it('a contact is named by its FN, else its N, ORG, email or phone, else not at all', () => {
  expect([5, 4, 3, 2, 1, 0].map((count) => displayName(itemsOf(...lines.slice(0, count))))).toEqual([
    'Ada',
    'Lady Augusta Ada Byron King',
    'Engines, Ltd',
    'ada@example.org',
    '+441134960001',
    '',
  ]);
});

it('a line with no words is passed over, and a preferred one goes first', () => {
  expect(displayName(itemsOf('N:;;;;', 'EMAIL:a@example.org', 'EMAIL;PREF=1:b@example.org'))).toBe('b@example.org');
});
