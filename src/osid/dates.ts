import type { Moment } from '../history/facts/dating.js';
import { type Day, dayOf, instantOf, parseDateString } from '../schema/day.js';
import type { DateInput } from './types.js';

export const DATE_FORMS = 'a Date, or a day that exists as YYYY-MM-DD, YYYY-MM or YYYY';

/** Nothing for what is no date. */
export function dayFrom(input: DateInput, { zone }: Moment): Day | undefined {
  if (!(input instanceof Date)) return parseDateString(String(input));
  return Number.isNaN(input.getTime()) ? undefined : parseDateString(dayOf(instantOf(input), zone));
}
