import { TempodexError } from '../../base/errors.js';
import { contentsOf } from '../../history/cards/from-card.js';
import { FIELDS } from '../../history/facts/describe.js';
import { itemOf } from '../../history/facts/fact.js';
import type { Item } from '../../history/facts/item.js';
import { behaviourOf, type Context } from '../../history/facts/properties.js';
import { carried } from '../../history/v1/lines.js';
import { orcidOf } from '../../history/v1/profiles.js';
import { itemsFor, parseAddress, websiteOf } from '../../osid/address.js';
import type { AddressKind } from '../../osid/types.js';
import { makeFeed } from '../../schema/contact.js';
import { parseDateString } from '../../schema/day.js';
import { FEED_TYPES, parseFeedType } from '../../schema/kinds.js';
import { trimmedNonEmpty, ValidationError } from '../../schema/values/validation-error.js';
import { convertDate } from '../../vcard/dates.js';
import { componentsOf, escapeText, escapeUri, joinComponents } from '../../vcard/text.js';
import { atprotoItems } from './atproto.js';
import { photoItem } from './photo.js';

/** What it takes to read the values that a person types. */
export interface Reading {
  readonly context: Context;
  /** The contact's items, whose inline data can be named as `blobs/NAME`. */
  readonly known: readonly Item[];
  /** Receives the data of the photos that are read from files. */
  readonly blobs: Map<string, Uint8Array>;
}

/** The fields whose values are contact points. */
export const ADDRESS_KINDS: ReadonlyMap<string, AddressKind> = new Map([
  ['email', 'email'],
  ['phone', 'phone'],
  ['address', 'postal'],
  ['url', 'url'],
  ['service', 'service'],
  ['chat', 'service'],
]);

const STANDARD =
  /^(?:x-.+|geo|tz|gender|lang|related|key|logo|sound|source|label|mailer|sort-string|fburl|caluri|caladruri)$/;
const invalid = (field: string, text: string, hint: string) => new ValidationError('invalid-format', field, text, hint);

function dateItem(name: string, field: string, text: string): Item {
  const [, year, rest] = /^(?:(\d{4})-?|--)?(\d\d-?\d\d)$/.exec(text) ?? [];
  const monthAndDay = rest?.replace(/^(\d\d)-?/, '$1-');
  // Four digits alone are a year, and a leap year has every day.
  if (/^\d{4}$/.test(text) || !parseDateString(`${year ?? 2000}-${monthAndDay}`)) {
    throw invalid(field, text, 'Write a day that exists as YYYY-MM-DD, or as MM-DD if the year is not known.');
  }
  return { property: convertDate({ name, value: `${year ?? '-'}-${monthAndDay}` }, '3.0') };
}

function orcidItem(text: string): Item {
  const orcid = (orcidOf(text) ?? orcidOf(`orcid.org/${text}`))?.toUpperCase() ?? '';
  // ISO 7064 MOD 11-2: the last character makes the weighted sum leave 1.
  const sum = [...orcid.replaceAll('-', '')].reduce(
    (total, digit) => total * 2 + (digit === 'X' ? 10 : Number(digit)),
    0,
  );
  if (sum % 11 !== 1)
    throw invalid('ORCID iD', text, 'Write it as 0000-0002-1825-0097; its last character checks the rest.');
  return itemsFor({ orcid })[0];
}

export function feedItem(text: string, typed?: string, name?: string): Item {
  const url = websiteOf(text);
  const guess = /(atom|rss|json)(?!.*(?:atom|rss|json))/i.exec(url.replace(/^\w+:\/\/[^/]*/, ''))?.[1];
  const type = parseFeedType(typed ?? guess ?? 'manual');
  if (!type) throw invalid('feed type', typed ?? '', `The types are ${FEED_TYPES.join(', ')}.`);
  return itemsFor({ feeds: [makeFeed(type, url, { name })] })[0];
}

function kindItem(text: string): Item {
  if (/^(?:org|organi[sz]ation|company)$/i.test(text)) return itemsFor({ kind: 'organization' })[0];
  throw invalid('kind', text, 'It can be "organization". A contact with no kind is a person.');
}

function partsItem(name: string, text: string, length = 0): Item {
  const parts = componentsOf(text).map((part) => part.trim());
  const padding = Array.from({ length: length - parts.length }, () => '');
  return { property: { name, value: joinComponents([...parts, ...padding]) } };
}

const READERS = new Map<string, (text: string, reading: Reading) => Item>([
  ['name-parts', (text) => partsItem('N', text, 5)],
  ['org', (text) => partsItem('ORG', text)],
  ['birthday', (text) => dateItem('BDAY', 'birthday', text)],
  ['anniversary', (text) => dateItem('ANNIVERSARY', 'anniversary', text)],
  ['orcid', orcidItem],
  ['feed', (text) => feedItem(text)],
  ['atproto', (text) => atprotoItems(text)[0]],
  ['photo', (text, { blobs }) => photoItem(text, blobs)],
  ['kind', kindItem],
]);

const isCapitals = (name: string) => name === name.toUpperCase();

/** A field as we spell it: a word of `FIELDS` in lower case, or a vCard property's name in capitals. */
export function parseField(typed: string): string {
  const word = typed.toLowerCase();
  const words = new Set([...Object.values(FIELDS), 'department', 'orcid']);
  if (words.has(word) && !isCapitals(typed)) return word;
  const name = typed.toUpperCase();
  const isProperty = /^[A-Z][A-Z\d-]*$/.test(name) && (isCapitals(typed) || STANDARD.test(word));
  const isFact = contentsOf({ version: '3.0', properties: [{ name, value: '-' }] }).items.length > 0;
  if (isProperty && isFact && !/^(?:BEGIN|END|VERSION)$/.test(name)) return name;
  throw new TempodexError('usage', `${JSON.stringify(typed)} is not a field that can be changed.`, {
    hint: `The fields are ${[...words].join(', ')}, and any other vCard property by its name in capitals.`,
  });
}

/** A property that is named in capitals takes any text: `*31#` is a number in real books. */
function propertyItem(name: string, text: string): Item {
  if (behaviourOf(name).structured || name === 'GEO')
    return { property: { name, value: text.replaceAll('\n', '\\n') } };
  const isUri = !/^(?:FN|NOTE|TITLE|ROLE|NICKNAME|CATEGORIES)$/.test(name) && /^[a-z][\w+.-]*:\S+$/.test(text);
  return { property: { name, value: isUri ? escapeUri(text) : escapeText(text) } };
}

/** The item for a value of a field from `parseField`. The value objects refuse one that is wrong. */
export function parseValue(field: string, typed: string, reading: Reading): Item {
  const name = Object.keys(FIELDS).find((property) => FIELDS[property] === field) ?? field;
  const stored = reading.known.find(
    ({ blob, property }) => blob && typed === `blobs/${blob}` && property.name === name,
  );
  if (stored) return itemOf(stored);
  const kind = ADDRESS_KINDS.get(field);
  if (kind) return parseAddress(kind, typed, reading.context);
  const text = trimmedNonEmpty(carried(typed), field, 'Give a value. To take one away, end it or remove it.');
  if (field === 'department') throw invalid(field, text, 'Write it after its organisation, as "org: Acme; Research".');
  return READERS.get(field)?.(text, reading) ?? propertyItem(name, text);
}
