// A line that would make a card invalid, such as a second N, is written as text under an extension's name, and read
// back as what it was. So the card is accepted, and nothing in it is lost.

import { type Property, parameter, type Version, withParameters } from './card.js';
import { BINARY_NAMES, escapeLineBreaks } from './escaping.js';
import { escapeText, unescapeText } from './text.js';
import { convertProperty } from './versions.js';

const PREFIX = 'X-TEMPODEX-EXTRA-';
const ONE_IN_ANY_VERSION = ['N', 'BDAY', 'ANNIVERSARY', 'GENDER'];

/** The properties of which a card may have one. RFC 2426 is silent on it, but Radicale and Cyrus are not. */
const AT_MOST_ONE: Readonly<Record<Version, ReadonlySet<string>>> = {
  '3.0': new Set([...ONE_IN_ANY_VERSION, 'FN', 'X-ADDRESSBOOKSERVER-KIND']),
  '4.0': new Set([...ONE_IN_ANY_VERSION, 'KIND', 'BIRTHPLACE', 'DEATHPLACE', 'DEATHDATE']),
};

const MAY_BE_EXTRA = new Set([...AT_MOST_ONE['3.0'], ...AT_MOST_ONE['4.0'], ...BINARY_NAMES, 'MEMBER']);
/** Of several kinds, the one that says most comes first. */
const KINDS = ['group', 'org'];

function asExtra(property: Property): Property {
  const extra = { ...property, name: PREFIX + property.name, value: escapeText(property.value) };
  return withParameters(extra, { ENCODING: undefined, 'X-VCARD3-ENCODING': property.params?.ENCODING });
}

/** The line that an extra stands for. Any other is given back as it is. */
export function fromExtra(property: Property): Property {
  if (!property.name.startsWith(PREFIX)) return property;
  const name = property.name.slice(PREFIX.length);
  if (!MAY_BE_EXTRA.has(name)) return property;
  const line = { ...property, name, value: escapeLineBreaks(unescapeText(property.value)) };
  return withParameters(line, { ENCODING: property.params?.['X-VCARD3-ENCODING'], 'X-VCARD3-ENCODING': undefined });
}

function rankOf({ name, value, params }: Property): number {
  const kind = name.endsWith('KIND') ? KINDS.indexOf(value.trim().toLowerCase()) : -1;
  if (kind >= 0) return kind;
  return KINDS.length + (params?.PHONETIC ? 1 : 0);
}

/** 4.0 counts the lines that share an ALTID, such as one name in two scripts, as one. */
function isAlternativeOf(property: Property, main: Property): boolean {
  const id = parameter(main, 'ALTID');
  return id !== undefined && property.name !== 'KIND' && parameter(property, 'ALTID') === id;
}

/** These lines of one card, with those made extras that `version` has no room for. */
export function withoutRepeats(properties: readonly Property[], version: Version): Property[] {
  const mains = new Map<string, Property>();
  for (const property of properties) {
    if (!AT_MOST_ONE[version].has(property.name)) continue;
    const main = mains.get(property.name);
    if (!main || rankOf(property) < rankOf(main)) mains.set(property.name, property);
  }
  const isGroup = mains.get('KIND')?.value.trim().toLowerCase() === 'group';
  const hasRoom = (property: Property) => {
    if (property.name === 'MEMBER') return isGroup;
    const main = mains.get(property.name) ?? property;
    return property === main || (version === '4.0' && isAlternativeOf(property, main));
  };
  return properties.map((property) => (hasRoom(property) ? property : asExtra(property)));
}

/** Whether these lines hold alternatives of a property of which strict servers take one, even in 4.0. */
export function hasAlternatives(properties: readonly Property[]): boolean {
  const names = properties.filter(({ name, params }) => params?.ALTID && AT_MOST_ONE['4.0'].has(name));
  return new Set(names.map(({ name }) => name)).size < names.length;
}

const isBase64 = (text: string) => text.length % 4 === 0 && !/[^A-Za-z0-9+/]/.test(text.replace(/==?$/, ''));

/** A line that a server can decode. Radicale refuses a whole card for a photo whose base64 is cut short or garbled. */
export function withoutBrokenData(property: Property): Property {
  const isBinary = BINARY_NAMES.has(property.name);
  const inline = isBinary ? convertProperty(property, '3.0') : property;
  const encoding = inline.params?.ENCODING;
  if (!encoding || (encoding.join().toLowerCase() === 'b' && isBase64(inline.value))) return property;
  return isBinary ? asExtra(inline) : withParameters(property, { ENCODING: undefined });
}
