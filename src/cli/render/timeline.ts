import { FIELDS } from '../../history/facts/describe.js';
import { fold } from '../../history/facts/fold.js';
import { isMark } from '../../history/facts/traits.js';
import type { Person, PersonFact } from '../../operations/contacts/results.js';
import type { Day } from '../../schema/day.js';
import { paint, safe } from '../terminal.js';
import { pad, widthOf, wrap } from './columns.js';
import { holdsOn, rangeText, wasOverruled } from './values.js';

const FIELD_ORDER = Object.values(FIELDS);
const WIDEST_VALUE = 32;

interface TimelineOptions {
  readonly today: Day;
  /** The day that the person was asked for, if any. */
  readonly at?: Day | undefined;
  readonly columns: number;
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

function barOf(fact: PersonFact, { width, cellOf }: Axis, today: Day, end: Day | undefined): string {
  if (wasOverruled(fact)) return ' '.repeat(width);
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

/** The facts worth a row, in order. The parts of a name are not, when they only repeat it. */
function rowsOf({ facts }: Person): PersonFact[] {
  const words = (fact: PersonFact) => fold(fact.value).split(/[ ,]+/);
  const named = new Set(facts.filter(({ field }) => field === 'name').flatMap(words));
  const isRepeat = (fact: PersonFact) => fact.field === 'name-parts' && words(fact).every((word) => named.has(word));
  const rank = (fact: PersonFact) => {
    const { field } = fact;
    const index = FIELD_ORDER.indexOf(field);
    return `${String(index < 0 ? FIELD_ORDER.length : index).padStart(2, '0')} ${field} ${fact.from?.day ?? ''} ${fact.until?.day ?? '~'}`;
  };
  const rows = facts.filter((fact) => !isRepeat(fact) && !isMark(fact.field.toUpperCase()));
  return rows
    .map((fact) => [rank(fact), fact] as const)
    .sort(([a], [b]) => (a < b ? -1 : Number(a > b)))
    .map(([, fact]) => fact);
}

/** A contact's history, each value a bar over the years. */
export function timelineOf(person: Person, { today, at, columns }: TimelineOptions): string[] {
  const deletedOn = person.deletedOn ?? undefined;
  const rows = rowsOf(person).map((fact) => {
    const { field, value, label } = fact;
    const text = `${fact.memberName ?? value}${label ? ` (${label})` : ''}`;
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
    [...days, person.firstSeenOn ?? today, today, ...(deletedOn ? [deletedOn] : [])],
    Math.max(Math.min(room, 48), 10),
  );

  const about = [
    person.handle,
    `in ${person.books.join(', ')}`,
    deletedOn && `deleted on ${deletedOn}`,
    at && `as of ${at}`,
  ];
  const lines = [
    `${paint('bold', safe(person.name))}  ${paint('dim', safe(about.filter(Boolean).join(' · ')))}`,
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
