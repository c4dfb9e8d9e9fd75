import { type Day, dayOf, type Instant, instantOf, parseDateString } from '../../schema/day.js';
import type { Bound } from './fact.js';

/** The present, and the time zone in which instants become days. */
export interface Moment {
  readonly now: Instant;
  readonly today: Day;
  readonly zone?: string | undefined;
}

export function momentOf(date: Date, zone?: string): Moment {
  const now = instantOf(date);
  return { now, today: dayOf(now, zone), zone };
}

/** A card's REV. One that is only a date, or names no zone, means that day wherever it is read. */
export interface Rev {
  readonly at: Instant;
  readonly day?: Day;
}

export const dayOfRev = ({ at, day }: Rev, { zone }: Moment) => day ?? dayOf(at, zone);

const REV = /^(\d{4})-?(\d\d)-?(\d\d)(?:[T ](\d\d)(?::?(\d\d)(?::?(\d\d)(?:[.,]\d+)?)?)?(Z|([+-]\d\d):?(\d\d)?)?)?$/i;

export function parseRev(value: string): Rev | undefined {
  const [, year, month, date, hour = '12', minute = '00', second = '00', zone, offset, minutes = '00'] =
    REV.exec(value.trim().replaceAll('\\', '')) ?? [];
  const day = year === undefined ? undefined : parseDateString(`${year}-${month}-${date}`);
  const time = Date.parse(`${day}T${hour}:${minute}:${second}${offset ? `${offset}:${minutes}` : 'Z'}`);
  // Some clients write the start of the Unix epoch, or year 1, for "never".
  if (!day || !(time > 86_400_000)) return undefined;
  const at = instantOf(new Date(time));
  return zone ? { at } : { at, day };
}

export function formatRev(at: Instant, version: '3.0' | '4.0'): string {
  const extended = `${at.slice(0, 19)}Z`;
  return version === '3.0' ? extended : extended.replace(/[-:]/g, '');
}

/** The date of a revision, and the REV that gave it if one did. */
export interface Dating {
  readonly date: Bound;
  readonly rev?: Instant | undefined;
}

/** What a side's last revision was: its REV, believed or not, and its date. */
export interface PreviousRevision {
  readonly rev?: Instant | undefined;
  readonly day?: Day | undefined;
}

/** A REV dates a revision if it is new, is not before the side's previous revision, and is not in the future. */
export function dateRevision(rev: Rev | undefined, previous: PreviousRevision, moment: Moment): Dating {
  const observed: Dating = { date: { day: moment.today, basis: 'observed' } };
  if (!rev || rev.at === previous.rev) return observed;
  const day = dayOfRev(rev, moment);
  if (day > moment.today || (previous.day && day < previous.day)) return observed;
  return { date: { day, basis: 'rev' }, rev: rev.at };
}
