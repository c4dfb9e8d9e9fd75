import type { Day } from '../../../schema/day.js';
import { type Column, GOOGLE_SEPARATOR, type Part, slotKey, splitCell } from '../columns.js';
import { type Entry, holdsDate } from '../entry.js';
import { plainCell } from '../formulas.js';
import {
  addsNothingTo,
  holdsUrl,
  isFillerWord,
  isMadeUpName,
  takesMadeUpName,
  withoutDirectionMarks,
} from '../mapping/content.js';
import type { MappedColumn } from '../mapping/mapping.js';
import { standardLabel } from '../mapping/words.js';
import { addressesIn, doubtAbout, isPlaceholder } from './addresses.js';
import { type DateOrder, isNoDate, joinedDate, type ReadDate } from './dates.js';

export interface RowContext {
  readonly columns: readonly MappedColumn[];
  readonly dateOrder: DateOrder;
  readonly readDate: ReadDate;
  readonly today: Day;
  warn(message: string): void;
}

/** A cell that has no place in a vCard, under its header. */
type Kept = readonly [header: string, cell: string];

/** The cells that together make one property, or several of a kind. */
interface Slot {
  readonly column: Column;
  readonly parts: Map<Part, string[]>;
  readonly cells: Kept[];
}

const PRIMARY_MARK = /^\*(?: |$)/;
const SPREADSHEET_ERROR = /^#(?:NAME\?|VALUE!|REF!|N\/A|DIV\/0!|NUM!|NULL!|ERROR!)$/;
const NEVER_A_PLACEHOLDER = /^(?:TEL|EMAIL|URL|BDAY|X-ABDATE)$/;

function dateOf(text: string, { readDate, dateOrder, today, warn }: RowContext): string | undefined {
  const readings = readDate(text);
  const date = readings[dateOrder] ?? readings.dmy ?? readings.mdy;
  if (date === undefined) warn(`"${text.slice(0, 60)}" is no date, and was kept as text.`);
  else if (readings.centuryGuessed) warn(`"${text}" has no century, and was read as ${date}.`);
  else if (readings.isSerial) warn(`"${text}" was read as a spreadsheet's number for ${date}.`);
  else if (date > today) warn(`${date} is in the future. A spreadsheet may have given it the wrong century.`);
  return date;
}

/** Nothing, if the cell is not what its column should hold. */
function valuesOf(cell: string, column: Column, context: RowContext): string[] | undefined {
  const { name, part, separator } = column;
  if (name === 'NOTE') return [cell];
  const values = splitCell(cell, separator).map((value) => value.trim());
  // Google's labels are the user's own words, or English already.
  if (part === 'label' && !/^[\w -]+ \d+ - Label$/.test(column.header))
    return values.map((label) => standardLabel(label) ?? label);
  if (part !== 'value') return values;
  if (name === 'PHOTO') return /^https?:\/\//i.test(cell.trim()) ? values : undefined;
  if (name === 'URL' && separator === undefined) {
    const urls = cell.trim().split(/[;,]?\s+/);
    return urls.every(holdsUrl) ? urls : values;
  }
  if (!holdsDate(name)) return values;
  const dates = values.map((value) => (value === '' || isNoDate(value) ? '' : dateOf(value, context)));
  return dates.every((date) => date !== undefined) ? dates : undefined;
}

/** Joins the parts that a vCard has no component for. A house number keeps the side of the street that its column has. */
function joinedParts(parts: Entry['parts']): Entry['parts'] {
  const { number, particle, family2, ...rest } = parts;
  const joined = (...texts: (string | undefined)[]) => texts.filter(Boolean).join(' ');
  if (particle || family2) rest.family = joined(particle, rest.family, family2);
  if (number) {
    const order = Object.keys(parts);
    rest.street =
      order.indexOf('number') < order.indexOf('street') ? joined(number, rest.street) : joined(rest.street, number);
  }
  return rest;
}

/** The cells of one slot may each hold several values, which pair up by position. */
function entriesOf({ column, parts: cells }: Slot): Entry[] {
  const labels = cells.get('label') ?? [column.label ?? ''];
  const count = Math.max(...[...cells.values()].map((values) => values.length));
  return Array.from({ length: count }, (_, index): Entry => {
    const label = labels[index] ?? labels[0] ?? '';
    const given = [...cells].filter(([part, values]) => part !== 'label' && values[index]);
    const parts = joinedParts(Object.fromEntries(given.map(([part, values]) => [part, values[index]])));
    if (column.name === 'CATEGORIES' && column.separator === GOOGLE_SEPARATOR) {
      // Google stars its own groups, and every contact is in myContacts.
      parts.value = parts.value?.replace(/^\*\s(?:my\s?contacts$)?/i, '');
    }
    const primary = index < labels.length && PRIMARY_MARK.test(label);
    return { name: column.name, parts, label: label.replace(PRIMARY_MARK, ''), primary, post: column.slot?.toString() };
  }).filter(({ parts }) => Object.values(parts).some(Boolean));
}

/** A birthday in three columns. Nothing, if they make no date. */
function birthdayOf({ parts }: Slot, context: RowContext): Entry[] | undefined {
  const [day, month, year] = (['day', 'month', 'year'] as const).map((part) => parts.get(part)?.[0]);
  const text = joinedDate(day, month, year);
  if (text === '') context.warn('The birthday lacks a day or a month, and was kept as text.');
  const value = text === '' ? undefined : dateOf(text, context);
  return value === undefined ? undefined : [{ name: 'BDAY', parts: { value }, label: '', primary: false }];
}

/** The phones and emails in one entry's value, and the names that came with them. */
function takenApart(entry: Entry, owners: string[]): Entry[] {
  const value = entry.parts.value ?? '';
  const addresses = addressesIn(value);
  if (addresses === undefined) return [{ ...entry, parts: { value: withoutDirectionMarks(value) } }];
  return addresses.map(({ name, value, label, owner }, index) => {
    if (owner) owners.push(owner);
    const implied = name === entry.name || standardLabel(entry.label) === undefined ? entry.label : '';
    return { name, parts: { value }, label: label ?? implied, primary: entry.primary && index === 0 };
  });
}

/** A label with no value is nothing to keep if it is only "Home". */
function hasOwnLabel({ parts }: Slot): boolean {
  const labels = (parts.get('label') ?? []).map((label) => label.replace(PRIMARY_MARK, ''));
  return labels.some((label) => label !== '' && standardLabel(label) === undefined);
}

function isFiller(
  cell: string,
  { header, column, takesFiller }: MappedColumn,
  row: readonly string[],
  index: number,
): boolean {
  if (takesFiller && isFillerWord(cell)) return true;
  if (column === undefined) return takesMadeUpName(header) && isMadeUpName(cell, row, index);
  if (column.part === 'label' || !NEVER_A_PLACEHOLDER.test(column.name)) return false;
  return isPlaceholder(cell) || (holdsDate(column.name) && isNoDate(cell));
}

function slotsOf(cells: readonly string[], context: RowContext, kept: Kept[]): Iterable<Slot> {
  const slots = new Map<string, Slot>();
  for (const [index, written] of cells.entries()) {
    const mapped = context.columns[index];
    if (written.trim() === '' || mapped === undefined || mapped.isIgnored) continue;
    const { header, column } = mapped;
    const cell = plainCell(written);
    if (isFiller(cell, mapped, cells, index)) continue;
    const isLost = SPREADSHEET_ERROR.test(cell);
    if (isLost) context.warn(`"${header}" holds the spreadsheet error ${cell}, and not its value.`);
    const values = column && !isLost ? valuesOf(cell, column, context) : undefined;
    if (column === undefined || values === undefined) {
      kept.push([header, cell]);
      continue;
    }
    // A whole birthday stands apart from one in three columns.
    const key = slotKey(column) + (column.name === 'BDAY' && column.part === 'value' ? ' whole' : '');
    const slot: Slot = slots.get(key) ?? { column, parts: new Map(), cells: [] };
    slots.set(key, slot);
    slot.parts.set(column.part, values);
    slot.cells.push([header, cell]);
  }
  return slots.values();
}

/** What the cells of a row say, and those of them that have no place in a vCard. */
export function readCells(cells: readonly string[], context: RowContext): { entries: Entry[]; kept: Kept[] } {
  const entries: Entry[] = [];
  const kept: Kept[] = [];
  const owners: string[] = [];
  for (const slot of slotsOf(cells, context, kept)) {
    const { name, part, separator } = slot.column;
    const found = name === 'BDAY' && part !== 'value' ? birthdayOf(slot, context) : entriesOf(slot);
    if (found === undefined || (found.length === 0 && hasOwnLabel(slot))) kept.push(...slot.cells);
    // Google writes one value in each place, however that looks.
    const isTyped = (name === 'TEL' || name === 'EMAIL') && separator === undefined;
    for (const entry of (found ?? []).flatMap((one) => (isTyped ? takenApart(one, owners) : one))) {
      const doubt = doubtAbout(entry);
      if (doubt) context.warn(doubt);
      entries.push(entry);
    }
  }
  for (const owner of new Set(owners)) {
    const names = entries.flatMap(({ name, parts }) => (name === 'FN' || name === 'N' ? Object.values(parts) : []));
    if (names.length === 0) entries.push({ name: 'FN', parts: { value: owner }, label: '', primary: false });
    else if (!addsNothingTo(names, owner)) kept.push(['E-mail Display Name', owner]);
  }
  return { entries, kept };
}
