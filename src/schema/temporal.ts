import { type Day, today } from './day.js';

/** The days from `from` up to, but not including, `until`. A missing bound is open. */
export interface Range {
  readonly from?: Day;
  readonly until?: Day;
}

type RangeOf<Entry> = (entry: Entry) => Range | undefined;

export const always: Range = Object.freeze({});

/** The range with these bounds, or none when both are open, as the wire format has it. */
export function makeRange(from: Day | undefined, until: Day | undefined): Range | undefined {
  if (from === undefined) return until === undefined ? undefined : { until };
  return until === undefined ? { from } : { from, until };
}

/** A day as ISO 8601 has it, `YYYY-MM-DD`. */
export function formatDate(day: Day): string {
  return day;
}

/** Whether the range holds on `day`. No range means always. */
export function validAt(range: Range | undefined, day: Day): boolean {
  return (range?.from === undefined || range.from <= day) && (range?.until === undefined || day < range.until);
}

export function isCurrent(range: Range | undefined, day: Day = today()): boolean {
  return validAt(range, day);
}

/** Whether some day lies in both ranges. Ranges that only touch share none. */
export function overlaps(a: Range | undefined, b: Range | undefined): boolean {
  return [a, b].every((start) => [a, b].every((end) => !start?.from || !end?.until || start.from < end.until));
}

/**
 * The first entry that holds today.
 *
 * @example current(contact.emails, (email) => email.range)
 */
export function current<Entry>(entries: readonly Entry[], get: RangeOf<Entry>, day: Day = today()): Entry | undefined {
  return entries.find((entry) => validAt(get(entry), day));
}

/** The entries that hold on `day`. */
export function atDate<Entry>(entries: readonly Entry[], get: RangeOf<Entry>, day: Day): Entry[] {
  return entries.filter((entry) => validAt(get(entry), day));
}

/** The entries that hold on at least one day of `period`. */
export function filter<Entry>(entries: readonly Entry[], get: RangeOf<Entry>, period: Range): Entry[] {
  return entries.filter((entry) => overlaps(get(entry), period));
}
