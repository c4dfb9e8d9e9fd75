// iCalendar (RFC 5545). The same contacts always give the same bytes, so that a subscriber can go by an ETag.
import { createHash } from 'node:crypto';
import type { Instant } from '../../schema/day.js';
import { escapeText } from '../../vcard/text.js';
import { foldLine } from '../../vcard/write.js';
import { LEAP_YEAR, type Occasion } from './occasions.js';

export interface Celebrant {
  readonly uid: string;
  readonly name: string;
  readonly rev: Instant;
  readonly occasions: readonly Occasion[];
}

/** Calendar programs misplace or refuse days long ago, so an event from before this starts later. */
const EARLIEST_YEAR = '1900';
const DAY_MILLISECONDS = 86_400_000;
const HOW_OFTEN_TO_FETCH = 'PT12H';

/** A calendar must hold a component, and this one means nothing. */
const PLACEHOLDER = [
  'BEGIN:VTIMEZONE',
  'TZID:UTC',
  'BEGIN:STANDARD',
  'DTSTART:19700101T000000',
  'TZOFFSETFROM:+0000',
  'TZOFFSETTO:+0000',
  'END:STANDARD',
  'END:VTIMEZONE',
];

const text = (plain: string) => escapeText(plain.replace(/[\p{Cc}\p{Zl}\p{Zp}]+/gu, ' ').trim());
const stampOf = (time: number) => new Date(time).toISOString().replace(/[-:]|\.\d+/g, '');
const dateOf = (time: number) => stampOf(time).slice(0, 8);

/** It leaves the date out, so that a corrected birthday moves its event and does not add one. */
function uidOf({ uid, occasions }: Celebrant, occasion: Occasion): string {
  const position = occasions.filter(({ kind }) => kind === occasion.kind).indexOf(occasion);
  const digest = createHash('sha256').update(`${occasion.kind} ${position} ${uid}`).digest('hex');
  return `${occasion.kind}-${digest.slice(0, 32)}`;
}

function eventOf(celebrant: Celebrant, occasion: Occasion): string[] {
  const { kind, year, monthDay } = occasion;
  const stamp = stampOf(Date.parse(celebrant.rev));
  const isUsable = year !== undefined && year >= EARLIEST_YEAR && year < '9999';
  const start = Date.parse(`${isUsable ? year : LEAP_YEAR}-${monthDay}`);
  return [
    'BEGIN:VEVENT',
    `UID:${uidOf(celebrant, occasion)}`,
    `DTSTAMP:${stamp}`,
    `LAST-MODIFIED:${stamp}`,
    `DTSTART;VALUE=DATE:${dateOf(start)}`,
    `DTEND;VALUE=DATE:${dateOf(start + DAY_MILLISECONDS)}`,
    // A plain yearly rule would skip three years in four.
    monthDay === '02-29' ? 'RRULE:FREQ=YEARLY;BYMONTH=2;BYMONTHDAY=-1' : 'RRULE:FREQ=YEARLY',
    `SUMMARY:${text(celebrant.name)}'s ${kind}`,
    ...(year === undefined ? [] : [`DESCRIPTION:${kind === 'birthday' ? 'Born in' : 'Since'} ${year}.`]),
    `CATEGORIES:${kind === 'birthday' ? 'Birthday' : 'Anniversary'}`,
    'TRANSP:TRANSPARENT',
    'END:VEVENT',
  ];
}

/** One all-day, yearly event for each occasion. */
export function writeCalendar(title: string, celebrants: readonly Celebrant[]): string {
  const events = celebrants.flatMap((one) => one.occasions.flatMap((occasion) => eventOf(one, occasion)));
  const lines = [
    'BEGIN:VCALENDAR',
    'VERSION:2.0',
    'PRODID:-//tempodex//Birthdays//EN',
    // Of each pair, the first is RFC 7986's and the second is what most programs read.
    `NAME:${text(title)}`,
    `X-WR-CALNAME:${text(title)}`,
    `REFRESH-INTERVAL;VALUE=DURATION:${HOW_OFTEN_TO_FETCH}`,
    `X-PUBLISHED-TTL:${HOW_OFTEN_TO_FETCH}`,
    ...(events.length > 0 ? events : PLACEHOLDER),
    'END:VCALENDAR',
  ];
  return lines.map((line) => `${foldLine(line)}\r\n`).join('');
}
