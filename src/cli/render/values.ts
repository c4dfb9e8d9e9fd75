import { holdsOn as holds, neverHeld } from '../../history/facts/fact.js';
import type { DatedValue, FieldValue, KnownDay } from '../../operations/results.js';
import type { Day } from '../../schema/day.js';
import { paint, safe } from '../terminal.js';

const LONGEST_VALUE = 200;
const BASIS = { stated: 'stated', rev: 'REV', observed: 'observed' } as const;

/** @example valueText(value) // 'phone +44 113 496 0001 (work)' */
export function valueText({ field, value, label }: FieldValue): string {
  const shown = value.length > LONGEST_VALUE ? `${value.slice(0, LONGEST_VALUE)}…` : value;
  return safe(`${field} ${shown}${label ? ` (${label})` : ''}`);
}

/** A line for each value that goes, then for each that comes. */
export function differenceLines(
  { removed, added }: { removed: readonly FieldValue[]; added: readonly FieldValue[] },
  indent: string,
): string[] {
  return [
    ...removed.map((value) => indent + paint('red', `- ${valueText(value)}`)),
    ...added.map((value) => indent + paint('green', `+ ${valueText(value)}`)),
  ];
}

export function holdsOn({ from, until }: DatedValue, day: Day): boolean {
  return holds({ from: from ?? undefined, until: until ?? undefined }, day);
}

/** It lost a conflict on the day on which it came. */
export function wasOverruled({ from, until }: DatedValue): boolean {
  return neverHeld({ from: from ?? undefined, until: until ?? undefined });
}

/** @example rangeText(value) // '2021-03-15 to 2023-09-04 (REV)' */
export function rangeText(value: DatedValue): string {
  const { from, until } = value;
  const dated = ({ day, basis }: KnownDay) => `${day} (${BASIS[basis]})`;
  if (!from) return until ? `until ${dated(until)}` : '';
  if (!until) return `from ${dated(from)}`;
  if (wasOverruled(value)) return `overruled ${dated(until)}`;
  return `${from.basis === until.basis ? from.day : dated(from)} to ${dated(until)}`;
}
