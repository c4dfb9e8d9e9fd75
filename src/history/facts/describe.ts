import { parameter, typesOf } from '../../vcard/card.js';
import { componentsOf, unescapeText } from '../../vcard/text.js';
import { convertProperty } from '../../vcard/versions.js';
import { type Item, labelOf } from './item.js';
import { behaviourOf, KIND, MEMBER } from './properties.js';

/** An item in a person's words. */
export interface Description {
  /** `phone`, `email` and so on; for a property that has no such word, its name in lower case. */
  readonly field: string;
  readonly value: string;
  /** Its label, the name of its CSV column, or else its types. */
  readonly label?: string;
}

/** The word for each property, by 3.0 name, in the order in which a contact is shown. */
export const FIELDS: Readonly<Record<string, string>> = {
  FN: 'name',
  N: 'name-parts',
  NICKNAME: 'nickname',
  ORG: 'org',
  TITLE: 'title',
  ROLE: 'role',
  EMAIL: 'email',
  TEL: 'phone',
  ADR: 'address',
  URL: 'url',
  'X-SOCIALPROFILE': 'service',
  IMPP: 'chat',
  'X-FEED': 'feed',
  'X-ATPROTO': 'atproto',
  BDAY: 'birthday',
  ANNIVERSARY: 'anniversary',
  CATEGORIES: 'category',
  NOTE: 'note',
  PHOTO: 'photo',
  [KIND]: 'kind',
  'X-ABSHOWAS': 'kind',
  [MEMBER]: 'member',
};

const UNTELLING_TYPES = new Set(['internet', 'voice', 'pref']);

export function plainValueOf(item: Item): string {
  if (item.blob) return `blobs/${item.blob}`;
  const { name, value, params } = convertProperty(item.property, '3.0');
  const text = behaviourOf(name).structured
    ? componentsOf(value)
        .filter((part) => part.trim())
        .join(', ')
    : unescapeText(value);
  return params?.['X-APPLE-OMIT-YEAR'] ? text.replace(/^1604-/, '--') : text;
}

export function describe(item: Item): Description {
  const property = convertProperty(item.property, '3.0');
  const types = behaviourOf(property.name).binary ? [] : typesOf(property).filter((type) => !UNTELLING_TYPES.has(type));
  const label =
    unescapeText(labelOf(item) ?? '').replace(/^_\$!<(.*)>!\$_$/, '$1') ||
    parameter(property, 'X-NAME') ||
    types.join(', ');
  return {
    field: FIELDS[property.name] ?? property.name.toLowerCase(),
    value: plainValueOf(item),
    ...(label && { label }),
  };
}
