import { type Card, type Property, withParameters } from '../../vcard/card.js';
import { escapeText, escapeUri, joinComponents } from '../../vcard/text.js';
import { type Column, GOOGLE_SEPARATOR, headerKey, type Part, slotKey, splitCell } from './columns.js';
import { type DateOrder, isNoDate, type ReadDate } from './dates.js';
import { composedName, type Entry, holdsDate, KEPT_COLUMN, pairedByPlace, partsOf } from './entry.js';
import { plainCell } from './formulas.js';
import type { Header } from './header.js';
import { toAppleLabel, typesOfLabel } from './labels.js';

interface RowContext {
  readonly header: Header;
  readonly dateOrder: DateOrder;
  readonly readDate: ReadDate;
  warn(message: string): void;
}

/** What Outlook writes in a column that nobody filled in, by header key. */
const FILLER: readonly (readonly [header: RegExp, cell: RegExp])[] = [
  [/^gender$/, /^unspecified$/i],
  [/^(?:priority|sensitivity)$/, /^normal$/i],
  [/^private$/, /^false$/i],
  [/^email\d?type$/, /^smtp$/i],
];

const SCIENTIFIC_NOTATION = /^\+?\d(?:[.,]\d+)?E\+\d+$/i;
const PRIMARY_MARK = /^\*(?: |$)/;
const LISTS: ReadonlySet<string> = new Set(['NICKNAME', 'CATEGORIES']);

export function cardOf(cells: readonly string[], context: RowContext): Card {
  const slots = new Map<string, { column: Column; parts: Map<Part, string[]> }>();
  const kept: Property[] = [];
  for (const [index, written] of cells.entries()) {
    if (written.trim() === '') continue;
    const cell = plainCell(written);
    const header = context.header.names[index] || `Column ${index + 1}`;
    const column = context.header.columns[index];
    if (isFiller(header, cell, cells)) continue;
    const values = column && valuesOf(cell, column, context);
    if (column === undefined || values === undefined) {
      kept.push({ name: KEPT_COLUMN, params: { 'X-NAME': [header] }, value: escapeText(cell) });
      continue;
    }
    const slot = slots.get(slotKey(column)) ?? { column, parts: new Map() };
    slots.set(slotKey(column), slot);
    slot.parts.set(column.part, values);
  }
  const entries = [...slots.values()].flatMap(({ column, parts }) => entriesOf(column, parts));
  return { version: '3.0', properties: [...propertiesOf(pairedByPlace(withName(entries))), ...kept] };
}

function isFiller(header: string, cell: string, row: readonly string[]): boolean {
  const key = headerKey(header);
  if (!/^email\d?displayname$/.test(key)) return FILLER.some(([name, text]) => name.test(key) && text.test(cell));
  // Outlook makes this one up from the name and the address, as "Ada Lovelace (ada@example.org)".
  return row.includes(/\(([^()]+@[^()]+)\)$/.exec(cell.slice(-300))?.[1] ?? '\n');
}

/** Nothing, if the cell is not what its column should hold. */
function valuesOf(cell: string, column: Column, context: RowContext): string[] | undefined {
  if (column.name === 'NOTE') return [cell];
  const values = splitCell(cell, column.separator).map((value) => value.trim());
  if (column.part !== 'value') return values;
  if (column.name === 'PHOTO') return /^https?:\/\//i.test(cell.trim()) ? values : undefined;
  if (column.name === 'TEL' && values.some((value) => SCIENTIFIC_NOTATION.test(value))) {
    context.warn(`A spreadsheet has turned a phone number into ${cell}, and its last digits may be lost.`);
  }
  if (!holdsDate(column.name)) return values;
  const dates = values.map((value) => (value === '' || isNoDate(value) ? '' : dateOf(value, context)));
  return dates.every((date) => date !== undefined) ? dates : undefined;
}

function dateOf(text: string, { readDate, dateOrder, warn }: RowContext): string | undefined {
  const readings = readDate(text);
  const date = readings[dateOrder] ?? readings.dmy ?? readings.mdy;
  if (date === undefined) warn(`"${text.slice(0, 60)}" is no date, and was kept as text.`);
  else if (readings.centuryGuessed) warn(`"${text}" has no century, and was read as ${date}.`);
  return date;
}

/** The cells of one slot may each hold several values, which pair up by position. */
function entriesOf(column: Column, cells: ReadonlyMap<Part, readonly string[]>): Entry[] {
  const labels = cells.get('label') ?? [column.label ?? ''];
  const count = Math.max(...[...cells.values()].map((values) => values.length));
  return Array.from({ length: count }, (_, index): Entry => {
    const label = labels[index] ?? labels[0] ?? '';
    const given = [...cells].filter(([part, values]) => part !== 'label' && values[index]);
    const parts: Entry['parts'] = Object.fromEntries(given.map(([part, values]) => [part, values[index]]));
    if (column.name === 'CATEGORIES' && column.separator === GOOGLE_SEPARATOR) {
      // Google stars its own groups, and every contact is in myContacts.
      parts.value = parts.value?.replace(/^\*\s(?:my\s?contacts$)?/i, '');
    }
    const primary = index < labels.length && PRIMARY_MARK.test(label);
    return { name: column.name, parts, label: label.replace(PRIMARY_MARK, ''), primary, post: column.slot?.toString() };
  }).filter(({ parts }) => Object.values(parts).some(Boolean));
}

function withName(entries: readonly Entry[]): Entry[] {
  const shown = entries.find(({ name }) => name === 'FN');
  const value = shown?.parts.value ?? composedName(entries);
  // Our export repeats a name that has no parts as the first name, where Google and Outlook look for it.
  const repeats = ({ name, parts }: Entry) =>
    name === 'N' && shown !== undefined && parts.given === value && Object.keys(parts).length === 1;
  const others = entries.filter((entry) => entry !== shown && !repeats(entry));
  return value === '' ? others : [{ name: 'FN', parts: { value }, label: '', primary: false }, ...others];
}

function propertiesOf(entries: readonly Entry[]): Property[] {
  const properties: Property[] = [];
  let groups = 0;
  for (const entry of entries) {
    const { name, label, primary } = entry;
    const value = propertyValue(entry);
    const last = properties.at(-1);
    if (LISTS.has(name) && last?.name === name) {
      properties[properties.length - 1] = { name, value: `${last.value},${value}` };
      continue;
    }
    const types = label === '' ? [] : typesOfLabel(name, label);
    const TYPE = [...(types ?? []), ...(primary ? ['PREF'] : [])];
    const property = withParameters({ name, value }, { TYPE, VALUE: name === 'PHOTO' ? 'uri' : undefined });
    if (types !== undefined) properties.push(property);
    else {
      const group = `item${++groups}`;
      properties.push(
        { group, ...property },
        { group, name: 'X-ABLABEL', value: escapeText(toAppleLabel(name, label)) },
      );
    }
    const postal = postalLabel(entry);
    if (postal !== undefined) properties.push(withParameters({ name: 'LABEL', value: escapeText(postal) }, { TYPE }));
  }
  return properties;
}

function propertyValue({ name, parts }: Entry): string {
  if (name === 'URL' || name === 'PHOTO' || name === 'TEL') return escapeUri(parts.value ?? '');
  if (name === 'ORG' && parts.department === undefined) return escapeText(parts.value ?? '');
  const lines =
    Object.keys(parts).length === 1 && parts.formatted
      ? [parts.formatted]
      : [parts.street, parts.street2, parts.street3];
  const components = { ...parts, street: lines.filter(Boolean).join('\n') };
  return joinComponents(partsOf(name).map((part) => components[part] ?? ''));
}

/** Google's formatted address, if it says something that the parts beside it do not. */
function postalLabel({ parts: { formatted, ...parts } }: Entry): string | undefined {
  if (formatted === undefined || Object.keys(parts).length === 0) return undefined;
  const wordsOf = (text: string) => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  const known = new Set(wordsOf(Object.values(parts).join(' ')));
  return wordsOf(formatted).every((word) => known.has(word)) ? undefined : formatted;
}
