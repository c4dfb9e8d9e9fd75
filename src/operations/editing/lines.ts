import { TempodexError } from '../../base/errors.js';
import { describe } from '../../history/facts/describe.js';
import type { DatedItem, Item } from '../../history/facts/item.js';
import { employmentOf, keyOf } from '../../history/facts/key.js';
import { behaviourOf } from '../../history/facts/properties.js';
import { isMark } from '../../history/facts/traits.js';
import { fieldOf } from '../../history/v1/fields.js';
import { read } from '../../history/v1/members.js';
import { isTypeWord } from '../../osid/details.js';
import { parseDateString } from '../../schema/day.js';
import { withParameters } from '../../vcard/card.js';
import { componentsOf, escapeText, unescapeText } from '../../vcard/text.js';
import { convertProperty } from '../../vcard/versions.js';
import { parseField, parseValue, type Reading } from './fields.js';

// One dated item as a line for a person to edit: `email: ada@example.org | work | label=Office | from=2019-03-01`.

const SPELLING = new Set(['VALUE', 'ENCODING', 'CHARSET', 'X-APPLE-OMIT-YEAR']);

const encode = (text: string) =>
  text
    .replace(/\\(?=[\\n|\n]|$)|\|/g, '\\$&')
    .replace(/\r?\n/g, '\\n')
    .replace(/[\p{Cc}]/gu, ' ');
const decode = (text: string) => text.trim().replace(/\\([\\n|])/g, (_, escaped) => (escaped === 'n' ? '\n' : escaped));
const in3 = (item: Item): Item => ({ ...item, property: convertProperty(item.property, '3.0') });

function friendlyText(item: Item): string {
  const { name, value } = item.property;
  if (fieldOf(item) === 'orcid') return read(item, 'orcid') ?? '';
  if (!behaviourOf(name).structured) return describe(item).value;
  const parts = componentsOf(value);
  if (name !== 'ADR') return parts.join('; ').replace(/[; ]+$/, '');
  const [box, extended, street, city, region, zip, country] = parts;
  return (box || extended ? parts : [street, city, ...(region ? [region] : []), zip, country]).join('; ');
}

/** Its field and value in a person's words if they read back the same, and otherwise as the vCard has them. */
function headOf(item: Item, reading: Reading): { field: string; text: string; implied: Item | undefined } {
  const { name, value } = item.property;
  const text = friendlyText(item);
  // What a card calls a photo must not be taken for the name of a file.
  const isSafe = name !== 'PHOTO' || item.blob !== undefined || /^https?:/i.test(text);
  try {
    const field = parseField(fieldOf(item) === 'orcid' ? 'orcid' : describe(item).field);
    const implied = isSafe ? parseValue(field, text, reading) : undefined;
    if (implied && keyOf(implied, reading.context) === keyOf(item, reading.context))
      return { field, text, implied: in3(implied) };
  } catch (error) {
    if (!(error instanceof TempodexError)) throw error;
  }
  const isRaw = behaviourOf(name).structured || name === 'GEO';
  return {
    field: name,
    text: item.blob ? `blobs/${item.blob}` : isRaw ? value : unescapeText(value),
    implied: undefined,
  };
}

export function formatLine(dated: DatedItem, reading: Reading): string {
  const item = in3(dated);
  const { field, text, implied } = headOf(item, reading);
  const parameters = Object.entries(item.property.params ?? {}).flatMap(([name, all]) => {
    const values = all.filter((value) => !implied?.property.params?.[name]?.includes(value));
    if (SPELLING.has(name) || isMark(name) || values.length === 0) return [];
    if (name !== 'TYPE' || !values.every(isTypeWord)) return `${name}=${all.join()}`;
    return values.map((type) => type.toLowerCase()).filter((type) => type !== 'internet' && type !== 'voice');
  });
  const notes = { label: read(item, 'label'), group: employmentOf(item), from: dated.from, until: dated.until };
  const said = Object.entries(notes).flatMap(([name, value]) => (value ? `${name}=${value}` : []));
  return `${`${field}:`.padEnd(11)} ${[text, ...parameters, ...said].map(encode).join(' | ')}`;
}

function mistake(message: string, hint?: string): TempodexError {
  return new TempodexError('invalid-input', message, { hint });
}

function withNote(item: DatedItem, note: string): DatedItem {
  const { property } = item;
  const [, name = '', value] = /^([^=]*?)\s*(?:=\s*(.*))?$/s.exec(note) ?? [];
  const types = property.params?.TYPE ?? [];
  if (value === undefined && isTypeWord(name)) {
    return { ...item, property: withParameters(property, { TYPE: [...new Set([...types, name])] }) };
  }
  if (value === '' || note === '') return item;
  if (value && (name === 'from' || name === 'until')) {
    const day = parseDateString(value);
    if (!day) throw mistake(`${JSON.stringify(value)} is not a date.`, 'Write YYYY-MM-DD, YYYY-MM or YYYY.');
    return { ...item, [name]: day };
  }
  if (value && name === 'label') return { ...item, companions: [{ name: 'X-ABLABEL', value: escapeText(value) }] };
  if (value && name === 'group' && /^org\d+$/.test(value)) return { ...item, property: { ...property, group: value } };
  if (value && /^[A-Z][A-Z\d-]*$/.test(name) && !SPELLING.has(name) && !name.startsWith('X-VALID-')) {
    return { ...item, property: withParameters(property, { [name]: value.split(',') }) };
  }
  throw mistake(
    `${JSON.stringify(note)} cannot follow a "|".`,
    'Write a type such as work, label=TEXT, from=DATE, until=DATE, group=org1 or PARAMETER=VALUE. In a value, write \\| for a bar.',
  );
}

export function parseLine(line: string, reading: Reading): DatedItem {
  const [, field, rest = ''] = /^([^\s:]+)\s*:(.*)$/s.exec(line) ?? [];
  if (!field)
    throw mistake('This is not a line of the form "field: value".', 'Within a value, write \\n for a line break.');
  const [text = '', ...notes] = Array.from(`${rest}|`.matchAll(/((?:\\[\\|]|[^|])*?)\|/gs), ([, part = '']) =>
    decode(part),
  );
  const item = notes.reduce(withNote, in3(parseValue(parseField(field), text, reading)));
  const { from, until } = item as DatedItem;
  if (from && until && until <= from) throw mistake(`until (${until}) must come after from (${from}).`);
  return item;
}
