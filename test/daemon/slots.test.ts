import { expect, it } from 'vitest';
import { hasSlot } from '../../src/daemon/slots.js';

it.each([
  ['a first that is a Monday', '2025-09-01', true],
  ['another first', '2025-10-01', false],
  ['another Monday', '2025-09-08', false],
])('needs both day fields of a schedule to match: %s', (_, day, isDue) => {
  const nine = Date.parse(`${day}T09:00:00Z`);
  expect(hasSlot('0 9 1 * mon', 'UTC', nine - 1000, nine)).toBe(isDue);
});
