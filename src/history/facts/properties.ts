import { withAsciiDigits } from '../../schema/values/digits.js';
import { numberReachedBy } from '../../schema/values/phone-number.js';
import type { Property } from '../../vcard/card.js';
import { convertDate } from '../../vcard/dates.js';
import { componentsOf, unescapeText } from '../../vcard/text.js';

/** What a value's meaning depends on, besides itself. */
export interface Context {
  /** The country in which national phone numbers are read. */
  readonly region?: string | undefined;
  /** Record ids by `bareUid`. Two sides may know one member of a group by different UIDs. */
  readonly members?: ReadonlyMap<string, string>;
}

interface Behaviour {
  /** The value with its spelling taken out. */
  readonly meaning: (property: Property, context: Context) => string;
  /** People have one of these, so two changes to it conflict. */
  readonly single?: true;
  /** A comma-separated list, of which each value is a fact. */
  readonly list?: true;
  readonly structured?: true;
  /** It may hold inline binary data. */
  readonly binary?: true;
}

export const MEMBER = 'X-ADDRESSBOOKSERVER-MEMBER';
export const KIND = 'X-ADDRESSBOOKSERVER-KIND';

/** Plain text, apart from the white space and control characters that servers add and remove. */
export function tidy(text: string): string {
  if (/^[!-~]+(?: [!-~]+)*$/.test(text)) return text;
  const spaced = text.normalize().replace(/(?:(?!\n)[\s\p{Cc}\ufffe\uffff])+/gu, ' ');
  return spaced.replace(/ ?\n ?/g, '\n').trim();
}

export function bareUid(uid: string): string {
  return uid
    .trim()
    .replace(/^urn\\?:uuid\\?:/i, '')
    .toLowerCase();
}

const text = ({ value }: Property) => tidy(unescapeText(value));
const caseless = (property: Property) => text(property).toLowerCase();

function structured({ value }: Property): string {
  const components = componentsOf(value).map(tidy);
  while (components.at(-1) === '') components.pop();
  return components.join(';');
}

function dialledPartOf(property: Property): string {
  if (/^[\d +-]*$/.test(property.value)) return property.value.replace(/[ -]/g, '');
  return withAsciiDigits(caseless(property))
    .replace(/^(\+[\d .-]{1,5})\(0\)/, '$1')
    .replace(/;?\s?ext[.=]?(?=\s?\d)/, 'x')
    .replace(/[^\p{L}\p{N}+*#,;]/gu, '');
}

/** What is dialled, which punctuation does not change. A pause, a wait and an extension do. */
function phone(property: Property, { region }: Context): string {
  const dialled = dialledPartOf(property);
  return (region && /^\d+$/.test(dialled) && numberReachedBy(dialled, region)) || dialled || text(property);
}

function uri(property: Property): string {
  return text(property).replace(/^([a-z][\w+.-]*:\/\/[^/?#]*)(?:\/$)?/i, (_, origin: string) => origin.toLowerCase());
}

function date(property: Property): string {
  return text(convertDate(property, '3.0')).replace(/T00:00:00Z?$/, '');
}

function member(property: Property, { members }: Context): string {
  const uid = bareUid(property.value);
  return members?.get(uid) ?? uid;
}

/** By 3.0 name. */
const BEHAVIOURS = new Map(
  Object.entries<Behaviour>({
    FN: { meaning: text, single: true },
    N: { meaning: structured, single: true, structured: true },
    NICKNAME: { meaning: text, list: true },
    CATEGORIES: { meaning: text, list: true },
    BDAY: { meaning: date, single: true },
    ANNIVERSARY: { meaning: date, single: true },
    'X-ABDATE': { meaning: date },
    GENDER: { meaning: structured, single: true },
    ORG: { meaning: structured, single: true, structured: true },
    TITLE: { meaning: text, single: true },
    ROLE: { meaning: text },
    NOTE: { meaning: text },
    ADR: { meaning: structured, structured: true },
    EMAIL: { meaning: caseless },
    TEL: { meaning: phone },
    URL: { meaning: uri },
    PHOTO: { meaning: uri, single: true, binary: true },
    LOGO: { meaning: uri, binary: true },
    SOUND: { meaning: uri, binary: true },
    KEY: { meaning: uri, binary: true },
    'X-ABLABEL': { meaning: text },
    'X-ABSHOWAS': { meaning: caseless, single: true },
    [KIND]: { meaning: caseless, single: true },
    [MEMBER]: { meaning: member },
  }),
);

const UNKNOWN: Behaviour = { meaning: text };

export function behaviourOf(name: string): Behaviour {
  return BEHAVIOURS.get(name) ?? UNKNOWN;
}

/** Whether the line says nothing, as in `NOTE:` or `N:;;;;`. An unknown property may say something by being there. */
export function isBlank({ name, value, params }: Property): boolean {
  const behaviour = BEHAVIOURS.get(name);
  return behaviour !== undefined && !params?.LABEL && (behaviour.structured ? /^[\s;]*$/ : /^\s*$/).test(value);
}
