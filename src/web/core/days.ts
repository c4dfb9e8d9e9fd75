// Days are texts of the form YYYY-MM-DD, which sort as they follow. They have no time zone, so all is reckoned in UTC.
import type { DatedValue } from '../../server/api/types.js';

const DAY_MS = 86_400_000;
const DAY = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeZone: 'UTC' });
const LONG_DAY = new Intl.DateTimeFormat(undefined, { dateStyle: 'long', timeZone: 'UTC' });
const YEARLY_DAY = new Intl.DateTimeFormat(undefined, { month: 'long', day: 'numeric', timeZone: 'UTC' });

export const dayNumber = (day: string) => Date.parse(day) / DAY_MS;
export const dayOfNumber = (number: number) => new Date(number * DAY_MS).toISOString().slice(0, 10);

/** A year that is still being typed, such as 0020, is no day yet. */
export function isDay(text: string): boolean {
  return /^[1-9]\d{3}-\d\d-\d\d$/.test(text) && !Number.isNaN(dayNumber(text)) && dayOfNumber(dayNumber(text)) === text;
}

export const dayText = (day: string) => (isDay(day) ? DAY.format(new Date(day)) : day);

/** A birthday, which may have no year, or be any text at all. */
export function anniversaryText(value: string): string {
  const [, year, month, day] = /^(\d{4}|-)-?(\d\d)-?(\d\d)$/.exec(value) ?? [];
  const date = `${year === '-' ? 2000 : year}-${month}-${day}`;
  return isDay(date) ? (year === '-' ? YEARLY_DAY : LONG_DAY).format(new Date(date)) : value;
}

export function instantText(instant: string): string {
  return new Date(instant).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
}

export function holdsOn({ from, until }: DatedValue, day: string): boolean {
  return (!from || from.day <= day) && (!until || day < until.day);
}

export interface Scale {
  readonly first: number;
  readonly last: number;
  /** How far along a day lies, in per cent from 0 to 100. */
  placeOf(day: string): number;
  /** The years to mark, at most `most`, each by its first day. */
  years(most: number): { year: number; place: number }[];
}

export function scaleOf(first: number, last: number): Scale {
  const placeOf = (day: string) => Math.min(Math.max((100 * (dayNumber(day) - first)) / (last - first), 0), 100);
  const [firstYear, lastYear] = [first, last].map((number) => new Date(number * DAY_MS).getUTCFullYear());
  const all = Array.from({ length: (lastYear ?? 0) - (firstYear ?? 0) }, (_, index) => (firstYear ?? 0) + index + 1);
  const years = (most: number) =>
    all
      .filter((year) => year % Math.ceil(all.length / most) === 0)
      .map((year) => ({ year, place: placeOf(`${year}-01-01`) }));
  return { first, last, placeOf, years };
}
