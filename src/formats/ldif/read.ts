import { isUtf8 } from 'node:buffer';
import type { Property } from '../../vcard/card.js';
import { LIMITS, mebibytes } from '../../vcard/limits.js';
import { decodeText } from '../../vcard/reading/encoding.js';
import type { ReadResult } from '../../vcard/reading/read.js';
import { escapeText } from '../../vcard/text.js';
import { KEPT_COLUMN } from '../csv/entry.js';
import { defuse } from '../csv/formulas.js';
import { addsNothingTo } from '../csv/mapping/content.js';
import type { Draft } from '../csv/mapping/draft.js';
import { columnOfField } from '../csv/mapping/fields.js';
import { assignSlots } from '../csv/mapping/slots.js';
import { dateReader } from '../csv/reading/dates.js';
import type { TableOptions } from '../csv/reading/table.js';
import { cardOfCells } from '../csv/reading/to-card.js';
import type { ReadOptions } from '../types.js';
import { BOOKKEEPING, fieldOfAttribute, SECRET } from './attributes.js';
import { type Attribute, type LdifRecord, recordsOf } from './records.js';

// An entry is read as a row whose headers are its attributes. A mailing list becomes a category of its members.

type Options = Pick<TableOptions, 'today' | 'onWarning'> & Pick<ReadOptions, 'encoding'>;

/** The attributes of a file that found no field, or were left out. */
interface Unplaced {
  readonly kept: Set<string>;
  readonly leftOut: Set<string>;
}

const LIST_CLASS = /^groupof(?:unique)?names$/i;
const CONTAINER_CLASS = /^(?:organizationalunit|dcobject|domain|country|locality)$/i;
const MEMBER = /^(?:unique)?member$/;

const typeOf = ({ name }: Attribute) => name.toLowerCase().split(';')[0] ?? '';
const dnKey = (dn: string) => dn.toLowerCase().replace(/\s*([,=])\s*/g, '$1');

/** A class or a time is one word. With more, another line has run into it. */
function isBookkeeping(attribute: Attribute): boolean {
  const type = typeOf(attribute);
  return BOOKKEEPING.test(type) && (/dn$|name$/.test(type) || /^[\w.#:+-]*\s*$/.test(`${attribute.value}`));
}

/** Old programs put their own code page into base64, where the standard wants UTF-8. */
function textOf({ value }: Attribute, { encoding }: Options): string {
  if (typeof value === 'string') return value;
  return isUtf8(value) ? value.toString() : decodeText(value, { encoding });
}

function valuesOf({ attributes }: LdifRecord, type: RegExp, options: Options): string[] {
  return attributes.filter((attribute) => type.test(typeOf(attribute))).map((attribute) => textOf(attribute, options));
}

/**
 * The name and email in a `dn`, and any part of it that is no attribute. The others only place the entry in its
 * directory. Thunderbird does not escape a comma in the name.
 */
function attributesOfDn(dn: string): Attribute[] {
  return dn.split(/,\s*(?=[a-z]+=)/i).flatMap((part) => {
    const [, name = 'dn', value = part] = /^([a-z]+)=(.*)$/is.exec(part.trim()) ?? [];
    return /^(?:cn|mail|dn)$/i.test(name) ? { name, value: value.replace(/\\([,+"])/g, '$1') } : [];
  });
}

function cellOf(attribute: Attribute, options: Options): string {
  const text = textOf(attribute, options);
  if (!typeOf(attribute).endsWith('postaladdress')) return text;
  return text.replace(/ ?\$ ?/g, '\n').replace(/\\24/g, '$');
}

/** The attributes that are text. Photos go to `properties`. */
function textAttributes(record: LdifRecord, properties: Property[], unplaced: Unplaced, options: Options): Attribute[] {
  const texts: Attribute[] = [];
  for (const attribute of record.attributes) {
    const { name, value } = attribute;
    const type = typeOf(attribute);
    if (isBookkeeping(attribute)) continue;
    const isBinary = typeof value !== 'string' && (value.includes(0) || /;binary/i.test(name));
    if (typeof value !== 'string' && /^(?:jpeg|thumbnail)?photo$/.test(type))
      properties.push({ name: 'PHOTO', params: { ENCODING: ['b'] }, value: value.toString('base64') });
    else if (isBinary || SECRET.test(type)) unplaced.leftOut.add(name);
    else texts.push(attribute);
  }
  const said = texts.map((attribute) => textOf(attribute, options));
  const names = texts.filter((attribute) => typeOf(attribute) === 'cn').map((attribute) => textOf(attribute, options));
  const [dn = ''] = valuesOf(record, /^dn$/, options);
  const unsaid = attributesOfDn(dn).filter(({ value }) => !addsNothingTo(said, `${value}`));
  return [
    ...texts.filter((attribute) => typeOf(attribute) !== 'displayname' || !names.includes(textOf(attribute, options))),
    ...unsaid,
  ];
}

function contactOf(record: LdifRecord, lists: readonly string[], unplaced: Unplaced, options: Options): ReadResult {
  const { line } = record;
  const size = record.attributes.reduce((sum, { value }) => sum + value.length, 0);
  if (size > LIMITS.cardBytes || record.attributes.length > LIMITS.columns)
    return {
      line,
      error: `The entry is over the limit of ${mebibytes(LIMITS.cardBytes)} or ${LIMITS.columns} attributes.`,
    };
  const warnings: string[] = [];
  const extra: Property[] = lists.map((name) => ({ name: 'CATEGORIES', value: escapeText(name) }));
  const attributes = textAttributes(record, extra, unplaced, options);
  const cells = attributes.map((attribute) => defuse(cellOf(attribute, options)));
  const drafts = attributes.map((attribute): Draft => {
    const field = typeOf(attribute) === 'displayname' ? 'name' : fieldOfAttribute(typeOf(attribute));
    const column = field === undefined ? undefined : columnOfField(field, attribute.name);
    return { header: attribute.name, column, phrase: undefined, samples: [], top: [], isSettled: true, by: 'header' };
  });
  assignSlots(drafts);
  for (const { header, column } of drafts) if (!column) unplaced.kept.add(header);
  for (const { line, text } of record.unparsed) {
    warnings.push(`Line ${line}: The line is no attribute, and was kept as text.`);
    extra.push({ name: 'X-TEMPODEX-UNPARSED', value: escapeText(text) });
  }
  const { today } = options;
  const warn = (message: string) => warnings.push(message);
  const { properties } = cardOfCells(cells, {
    columns: drafts,
    dateOrder: 'dmy',
    readDate: dateReader(today),
    today,
    warn,
  });
  if (properties.every(({ name }) => name === KEPT_COLUMN)) return { line, error: 'The entry names nobody.' };
  return { line, card: { version: '3.0', properties: [...properties, ...extra] }, warnings };
}

/** The names of the lists that each `dn` is in, and a record for each member that has none of its own. */
function membershipsOf(lists: readonly LdifRecord[], known: ReadonlySet<string>, options: Options) {
  const byMember = new Map<string, string[]>();
  const unlisted: LdifRecord[] = [];
  for (const list of lists) {
    const name = valuesOf(list, /^cn$/, options)[0] ?? valuesOf(list, /^dn$/, options)[0] ?? 'List';
    const members = valuesOf(list, MEMBER, options);
    for (const dn of members) {
      const key = dnKey(dn);
      if (!known.has(key) && !byMember.has(key))
        unlisted.push({ line: list.line, attributes: [{ name: 'dn', value: dn }], unparsed: [] });
      byMember.set(key, [...(byMember.get(key) ?? []), name]);
    }
    const others = list.attributes.filter((one) => !isBookkeeping(one) && !MEMBER.test(typeOf(one)));
    const lost = [
      ...others.filter((one) => textOf(one, options) !== name).map((one) => one.name),
      ...list.unparsed.map(({ line }) => `line ${line}`),
    ];
    if (members.length === 0) options.onWarning?.(`The list "${name}" has no members, and was left out.`, list.line);
    else if (lost.length > 0)
      options.onWarning?.(`The list "${name}" became a category, without its ${lost.join(', ')}.`, list.line);
  }
  return { byMember, unlisted };
}

/** Reads the people of an LDIF file as 3.0 cards. A broken entry is a result like the others. */
export function* readLdif(text: string, options: Options): Generator<ReadResult> {
  const records = [...recordsOf(text)];
  const isOfClass = (record: LdifRecord, kind: RegExp) =>
    valuesOf(record, /^objectclass$/, options).some((name) => kind.test(name.trim()));
  const keyOf = (record: LdifRecord) => dnKey(valuesOf(record, /^dn$/, options)[0] ?? '');
  const lists = records.filter((record) => isOfClass(record, LIST_CLASS));
  const { byMember, unlisted } = membershipsOf(lists, new Set(records.map(keyOf)), options);
  const unplaced: Unplaced = { kept: new Set(), leftOut: new Set() };

  for (const record of [...records, ...unlisted]) {
    const { line } = record;
    if (isOfClass(record, LIST_CLASS)) continue;
    if (isOfClass(record, CONTAINER_CLASS))
      options.onWarning?.('The entry is a part of the directory, and was left out.', line);
    else if (valuesOf(record, /^changetype$/, options).some((type) => type.trim().toLowerCase() !== 'add'))
      yield { line, error: 'The entry is a change to a directory, and no contact.' };
    else yield contactOf(record, byMember.get(keyOf(record)) ?? [], unplaced, options);
  }
  const { kept, leftOut } = unplaced;
  if (kept.size > 0) options.onWarning?.(`Not understood, and kept only as text: ${[...kept].join(', ')}.`, null);
  if (leftOut.size > 0) options.onWarning?.(`Left out as passwords or binary data: ${[...leftOut].join(', ')}.`, null);
}
