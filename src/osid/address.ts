import type { Item } from '../history/facts/item.js';
import { keyOf, nameOf } from '../history/facts/key.js';
import type { Context } from '../history/facts/properties.js';
import { fieldOf } from '../history/v1/fields.js';
import { fromContact } from '../history/v1/from-contact.js';
import { profileOf } from '../history/v1/profiles.js';
import { type Contact, makeContact, makeService, makeUrl } from '../schema/contact.js';
import { parseCountryCode } from '../schema/values/country-code.js';
import { withAsciiDigits } from '../schema/values/digits.js';
import { parseEmailAddress } from '../schema/values/email-address.js';
import { toE164 } from '../schema/values/phone-number.js';
import { parsePostalAddress } from '../schema/values/postal-address.js';
import { trimmedNonEmpty, ValidationError } from '../schema/values/validation-error.js';
import { parseWebsite } from '../schema/values/website.js';
import { escapeText, escapeUri, joinComponents } from '../vcard/text.js';
import type { AddressKind } from './types.js';

const KINDS: ReadonlyMap<string, AddressKind> = new Map([
  ['EMAIL', 'email'],
  ['TEL', 'phone'],
  ['ADR', 'postal'],
  ['URL', 'url'],
  ['X-SOCIALPROFILE', 'service'],
  ['IMPP', 'service'],
]);
const MESSENGER = /^(?:xmpp|matrix|sips?|skype|ircs?):[^\s]+$/i;
const PHONE_HINT = 'Write it with its calling code, as +44 113 496 0001, or as 4 to 14 digits.';
const POSTAL_HINT = 'Write "STREET, CITY, ZIP, COUNTRY", or with a region "STREET; CITY; REGION; ZIP; COUNTRY".';

export function addressKindOf(item: Item): AddressKind | undefined {
  const kind = KINDS.get(nameOf(item));
  return kind === 'url' && fieldOf(item) !== 'url' ? 'service' : kind;
}

/** The item's value with its spelling taken out. */
export function normalFormOf(item: Item, context: Context): string {
  return keyOf(item, context).slice(nameOf(item).length + 1);
}

export function addressIdOf(item: Item, context: Context): string {
  return `${addressKindOf(item)}:${normalFormOf(item, context)}`;
}

export function splitAddressId(id: string): { kind: AddressKind; text: string } | undefined {
  const kind = [...KINDS.values()].find((known) => id.startsWith(`${known}:`));
  return kind && { kind, text: id.slice(kind.length + 1) };
}

/** The items by which the V1 mapping says these members. */
export function itemsFor(members: Partial<Contact>): [Item, ...Item[]] {
  return fromContact(makeContact({ ...members, handle: '', names: ['-'] })).slice(1) as [Item, ...Item[]];
}

/** E.164 where that can be known. Otherwise the digits as they are dialled, as for an office's short numbers. */
function phoneOf(text: string, { region }: Context): string {
  const typed = trimmedNonEmpty(text, 'phone number', PHONE_HINT);
  const [, number = '', extension] =
    /^(?:tel:)?(\(?\+?[\d\s()./-]+);?(?:(?:x|ext[.=]?) ?(\d+))?$/i.exec(withAsciiDigits(typed)) ?? [];
  const dialled = number.replace(/^(\+[\d .-]{1,5})\(0\)/, '$1').replace(/[^\d+]/g, '');
  const value = toE164(dialled, region) ?? /^(?:\+[1-9]\d{6,14}|\d{4,14})$/.exec(dialled)?.[0];
  if (!value) throw new ValidationError('invalid-format', 'phone number', text, PHONE_HINT);
  return extension ? `${value} x${extension}` : value;
}

function postalOf(text: string): string {
  const parts = text.split(text.includes(';') ? ';' : ',').map((part) => part.trim());
  // Between commas, all before the city is the street. A region is told from a city only as a code, such as IL or NSW.
  const afterStreet = /^[A-Z]{2,3}$/.test(parts.at(-3) ?? '') && !/\d/.test(parts.at(-4) ?? '') ? 4 : 3;
  if (!text.includes(';') && parts.length > 4) parts.unshift(parts.splice(0, parts.length - afterStreet).join(', '));
  if (parts.length === 4) parts.splice(2, 0, '');
  if (parts.length === 5) parts.unshift('', '');
  if (parts.length !== 7) throw new ValidationError('invalid-format', 'postal address', text, POSTAL_HINT);
  const [box = '', extended = '', street = '', city = '', region = '', zip = '', code = ''] = parts;
  const { country } = parsePostalAddress({ street, city, zip, country: parseCountryCode(code) });
  return joinComponents([box, extended, street, city, region, zip, country]);
}

/** A checked URL. Its path stays as it was typed, which is how a person will look for it. */
export function websiteOf(text: string): string {
  const { value } = parseWebsite(text);
  return /[\s\\]/.test(text.trim()) ? value : text.trim().replace(/^\w+:\/\/[^/?#]*/, (origin) => origin.toLowerCase());
}

function serviceOf(text: string): Item {
  if (MESSENGER.test(text.trim())) return { property: { name: 'IMPP', value: escapeUri(text.trim()) } };
  const url = websiteOf(text);
  return itemsFor({ services: [makeService(url, profileOf(url))] })[0];
}

const READERS: Readonly<Record<AddressKind, (text: string, context: Context) => Item>> = {
  email: (text) => ({ property: { name: 'EMAIL', value: escapeText(parseEmailAddress(text).value) } }),
  phone: (text, context) => ({ property: { name: 'TEL', value: phoneOf(text, context) } }),
  postal: (text) => ({ property: { name: 'ADR', value: postalOf(text) } }),
  url: (text) => itemsFor({ urls: [makeUrl(websiteOf(text))] })[0],
  service: serviceOf,
};

/** The item for an address that a person typed. The value objects refuse one that is wrong. */
export function parseAddress(kind: AddressKind, text: string, context: Context): Item {
  if (Object.hasOwn(READERS, kind)) return READERS[kind](text, context);
  throw new ValidationError(
    'invalid-format',
    'kind of address',
    kind,
    `The kinds are ${Object.keys(READERS).join(', ')}.`,
  );
}
