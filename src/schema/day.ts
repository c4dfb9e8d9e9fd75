import { DateTime } from 'luxon';

/** A calendar day, written `YYYY-MM-DD`, so that days compare as strings. */
export type Day = string & { readonly brand: 'Day' };

/** A moment in UTC, written as `Date#toISOString` does, so that instants compare as strings. */
export type Instant = string & { readonly brand: 'Instant' };

// Naming a locale spares luxon a slow look-up of the system's.
const locale = 'en-US';
const DAY_MILLISECONDS = 86_400_000;

/** Reads `2001`, `2001-01` or `2001-01-15`; a partial date is its first day. A day that never was is refused. */
export function parseDateString(text: string): Day | undefined {
  const [, year, month = '01', day = '01'] = /^(\d{4})(?:-(\d\d)(?:-(\d\d))?)?$/.exec(text) ?? [];
  if (year === undefined) return undefined;
  // Every month has 28 days, and most dates are spared the calendar.
  const isPlain = month >= '01' && month <= '12' && day >= '01' && day <= '28';
  const exists = isPlain || DateTime.utc(Number(year), Number(month), Number(day), { locale }).isValid;
  return exists ? (`${year}-${month}-${day}` as Day) : undefined;
}

export function instantOf(date: Date): Instant {
  return date.toISOString() as Instant;
}

const twoDigits = (number: number) => String(number).padStart(2, '0');

/** The day on which `instant` falls in an IANA time zone, by default the system's. */
export function dayOf(instant: Instant, zone?: string): Day {
  const date = new Date(instant);
  // The system's zone needs no library, and each card of a first pull asks.
  if (zone === undefined && date.getFullYear() >= 1000 && date.getFullYear() <= 9999)
    return `${date.getFullYear()}-${twoDigits(date.getMonth() + 1)}-${twoDigits(date.getDate())}` as Day;
  return DateTime.fromMillis(date.getTime(), { zone, locale }).toISODate() as Day;
}

export function today(zone?: string): Day {
  return dayOf(instantOf(new Date()), zone);
}

export function addDays(day: Day, days: number): Day {
  // luxon's `plus` looks up the system's locale, whichever is named.
  return dayOf(instantOf(new Date(Date.parse(day) + days * DAY_MILLISECONDS)), 'utc');
}

/** An instant as a person in that time zone reads it, to the minute. */
export function formatInstant(instant: Instant, zone?: string): string {
  return DateTime.fromMillis(Date.parse(instant), { zone, locale }).toFormat('yyyy-MM-dd HH:mm');
}
