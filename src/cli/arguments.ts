import { TempodexError } from '../base/errors.js';
import { type Day, parseDateString } from '../schema/day.js';

/** Reads a DATE option. A year or a month stands for its first day. */
export function parseDay(text: string): Day {
  const day = parseDateString(text.trim());
  if (day) return day;
  throw new TempodexError('usage', `${JSON.stringify(text)} is not a date.`, {
    hint: 'Write a day that exists as YYYY-MM-DD, or a month or year as YYYY-MM or YYYY.',
  });
}
