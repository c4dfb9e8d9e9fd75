import { type ContactRecord, nameOn } from '../../books/records/record.js';
import { describe, FIELDS } from '../../history/facts/describe.js';
import { type Bound, type Fact, holdsOn, neverHeld } from '../../history/facts/fact.js';
import { fold } from '../../history/facts/fold.js';
import { isMark } from '../../history/facts/traits.js';
import { formatBookPath } from '../../schema/book-path.js';
import type { Day } from '../../schema/day.js';
import { paint, safe } from '../terminal.js';
import { pad, widthOf, wrap } from './columns.js';

const BASIS = { stated: 'stated', rev: 'REV', observed: 'observed' } as const;
const FIELD_ORDER = Object.values(FIELDS);
const WIDEST_VALUE = 32;

interface TimelineOptions {
  readonly today: Day;
  /** Draw only what held on this day. */
  readonly at?: Day | undefined;
  readonly columns: number;
  /** Words for a value that is only an id, as a group's members are. */
  readonly nameFor?: (fact: Fact) => string | undefined;
}

/** Maps days to the cells of a bar. */
interface Axis {
  readonly width: number;
  readonly years: readonly number[];
  cellOf(day: string): number;
}

function axisOf(days: readonly Day[], width: number): Axis {
  const years = days.map((day) => Number(day.slice(0, 4))).sort((a, b) => a - b);
  // A year before the first date leaves room to show what began we do not know when.
  const [first, end] = [(years[0] ?? 0) - 1, (years.at(-1) ?? 0) + 1];
  const cellOf = (day: string) => {
    const [year = 0, month = 1, date = 1] = day.split('-').map(Number);
    return Math.floor(((year + (month - 1 + (date - 1) / 31) / 12 - first) / (end - first)) * width);
  };
  const step = Math.ceil((6 * (end - first)) / width);
  return {
    width,
    cellOf,
    years: Array.from({ length: Math.ceil((end - first) / step) }, (_, index) => first + index * step),
  };
}

function axisLine({ width, years, cellOf }: Axis): string {
  return years.reduce(
    (line, year) => (cellOf(`${year}`) + 4 <= width ? line.padEnd(cellOf(`${year}`)) + year : line),
    '',
  );
}

function barOf(fact: Fact, { width, cellOf }: Axis, today: Day, end: Day | undefined): string {
  if (neverHeld(fact)) return ' '.repeat(width);
  const until = [fact.until?.day, end].filter((day) => day !== undefined).sort()[0];
  const start = fact.from ? cellOf(fact.from.day) : 0;
  const stop = Math.max(until ? cellOf(until) : width, start + 1);
  const cellAt = (cell: number) => {
    if (cell < start || cell >= stop) return ' ';
    if (!fact.from && cell < Math.min(2, stop - 1)) return '┄';
    return cell > cellOf(today) && (until !== undefined || !holdsOn(fact, today)) ? '─' : '━';
  };
  return Array.from({ length: width }, (_, cell) => cellAt(cell)).join('');
}

/** @example rangeText(fact) // '2021-03-15 to 2023-09-04 (REV)' */
export function rangeText({ from, until }: Pick<Fact, 'from' | 'until'>): string {
  const dated = ({ day, basis }: Bound) => `${day} (${BASIS[basis]})`;
  if (!from) return until ? `until ${dated(until)}` : '';
  if (!until) return `from ${dated(from)}`;
  if (neverHeld({ from, until })) return `overruled ${dated(until)}`;
  return `${from.basis === until.basis ? from.day : dated(from)} to ${dated(until)}`;
}

/** The facts worth a row, in order. The parts of a name are not, when they only repeat it. */
function rowsOf({ facts }: ContactRecord, at: Day | undefined): Fact[] {
  const words = (fact: Fact) => fold(describe(fact).value).split(/[ ,]+/);
  const named = new Set(facts.filter(({ property }) => property.name === 'FN').flatMap(words));
  const isRepeat = (fact: Fact) => fact.property.name === 'N' && words(fact).every((word) => named.has(word));
  const rank = (fact: Fact) => {
    const { field } = describe(fact);
    const index = FIELD_ORDER.indexOf(field);
    return `${String(index < 0 ? FIELD_ORDER.length : index).padStart(2, '0')} ${field} ${fact.from?.day ?? ''} ${fact.until?.day ?? '~'}`;
  };
  const rows = facts.filter((fact) => !isRepeat(fact) && !isMark(fact.property.name) && (!at || holdsOn(fact, at)));
  return rows
    .map((fact) => [rank(fact), fact] as const)
    .sort(([a], [b]) => (a < b ? -1 : Number(a > b)))
    .map(([, fact]) => fact);
}

/** A contact's history, each value a bar over the years. */
export function timelineOf(record: ContactRecord, { today, at, columns, nameFor }: TimelineOptions): string[] {
  const deletedOn = record.effective.until;
  const rows = rowsOf(record, at).map((fact) => {
    const { field, value, label } = describe(fact);
    const text = `${nameFor?.(fact) ?? value}${label ? ` (${label})` : ''}`;
    return { fact, field: safe(field), lines: text.split('\n').map(safe), range: rangeText(fact) };
  });
  const widest = (texts: readonly string[], limit: number) =>
    texts.reduce((width, text) => Math.max(width, Math.min(widthOf(text), limit)), 0);
  const fieldWidth = widest(
    rows.map(({ field }) => field),
    16,
  );
  const valueWidth = widest(
    rows.flatMap(({ lines }) => lines),
    columns < 100 ? 24 : WIDEST_VALUE,
  );
  const room =
    columns -
    fieldWidth -
    valueWidth -
    widest(
      rows.map(({ range }) => range),
      30,
    ) -
    6;
  const days = rows.flatMap(({ fact }) => [fact.from?.day ?? [], fact.until?.day ?? []].flat());
  const axis = axisOf(
    [...days, record.revisions[0]?.day ?? today, today, ...(deletedOn ? [deletedOn] : [])],
    Math.max(Math.min(room, 48), 10),
  );

  const about = [
    record.handle,
    `in ${record.books.map(formatBookPath).join(', ')}`,
    deletedOn && `deleted on ${deletedOn}`,
    at && `as of ${at}`,
  ];
  const lines = [
    `${paint('bold', safe(nameOn(record, at ?? today)))}  ${paint('dim', safe(about.filter(Boolean).join(' · ')))}`,
    ' '.repeat(fieldWidth + valueWidth + 4) + paint('dim', axisLine(axis)),
  ];
  for (const [index, { fact, field, lines: text, range }] of rows.entries()) {
    const isCurrent = holdsOn(fact, at ?? today) && (at !== undefined || !deletedOn);
    const label = field === rows[index - 1]?.field ? '' : field;
    const left = text
      .flatMap((line) => wrap(line, valueWidth))
      .map((line, number) => `${pad(number === 0 ? label : '', fieldWidth)}  ${line}`);
    // The bar stands beside the first line that leaves room for it.
    const beside = left.findIndex((line) => widthOf(line) <= fieldWidth + valueWidth + 2);
    const bar = barOf(fact, axis, today, deletedOn);
    for (const [number, line] of [...left, ...(beside < 0 ? [''] : [])].entries()) {
      const hasBar = number === (beside < 0 ? left.length : beside);
      const shown = hasBar ? pad(line, fieldWidth + valueWidth + 4) : line;
      const drawn = hasBar
        ? paint(isCurrent ? 'cyan' : 'dim', range ? bar : bar.trimEnd()) + (range && `  ${paint('dim', range)}`)
        : '';
      lines.push((isCurrent ? shown : paint('dim', shown)) + drawn);
    }
  }
  return lines;
}
