import type { Item } from '../history/facts/item.js';
import { carried } from '../history/v1/lines.js';
import { read } from '../history/v1/members.js';
import { activityPubVariantOf, parseServiceKind } from '../schema/kinds.js';
import { isPreferred, type Property, typesOf, withParameters } from '../vcard/card.js';
import { escapeText } from '../vcard/text.js';
import { convertProperty } from '../vcard/versions.js';
import { addressKindOf } from './address.js';

const UNTELLING = new Set(['', 'internet', 'voice', 'pref']);
const SYNONYMS: ReadonlyMap<string, string> = new Map([
  ['mobile', 'cell'],
  ['personal', 'home'],
]);

/** One spelling for a set of types: where it is used comes first, and then the rest in order. */
function tidyTypes(types: readonly string[]): string[] {
  const words = types.map((type) => type.trim().toLowerCase()).map((type) => SYNONYMS.get(type) ?? type);
  const rank = (type: string) => (type === 'work' || type === 'home' ? ` ${type}` : type);
  return [...new Set(words)].filter((type) => !UNTELLING.has(type)).sort((a, b) => (rank(a) < rank(b) ? -1 : 1));
}

/** A genus type as its kind and then its types. */
export function splitGenus(genusType: string): string[] {
  const [kind = '', ...types] = genusType.toLowerCase().split('/');
  return [kind, ...(kind === 'service' ? types.flatMap((type) => parseServiceKind(type) ?? []) : tidyTypes(types))];
}

export function genusOf(item: Item): string {
  const kind = addressKindOf(item);
  return splitGenus([kind, ...(kind === 'service' ? [read(item, 'kind')] : typesOf(item.property))].join('/')).join(
    '/',
  );
}

export const isTypeWord = (word: string) => /^[\p{L}\p{N}][\p{L}\p{N}_.:-]*$/u.test(word);

/** What can be said about a value. One that is unset stays as it is. */
export interface Details {
  readonly types?: readonly string[] | undefined;
  readonly label?: string | null | undefined;
  readonly preferred?: boolean | undefined;
  readonly username?: string | null | undefined;
}

/** The V1 mapping may have marked what a member read as, which would hide its new value. */
function unmarked(property: Property, member: string): Property {
  const marks = property.params?.['X-SORTAL-EXACT']?.filter((mark) => mark.split(':')[0] !== member);
  return withParameters(property, { 'X-SORTAL-EXACT': marks });
}

function withTypes(item: Item, types: readonly string[]): Property {
  const property = convertProperty(item.property, '4.0');
  if (addressKindOf(item) !== 'service') return withParameters(property, { TYPE: tidyTypes(types) });
  const kind = types[0] && (activityPubVariantOf(types[0]) ?? types[0]);
  return withParameters(unmarked(property, 'kind'), { 'SERVICE-TYPE': kind, 'X-SERVICE-TYPE': undefined });
}

export function withDetails<Kind extends Item>(item: Kind, { types, label, preferred, username }: Details): Kind {
  const isRetyped = types && genusOf(item) !== genusOf({ property: withTypes(item, types) });
  let property = isRetyped ? withTypes(item, types) : item.property;
  if (preferred !== undefined && preferred !== isPreferred(property)) {
    property = withParameters(convertProperty(property, '4.0'), { PREF: preferred ? '1' : undefined });
  }
  if (username !== undefined) {
    const names = { USERNAME: carried(username ?? '') || undefined, 'X-USER': undefined };
    property = withParameters(unmarked(property, 'handle'), names);
  }
  if (label === undefined) return { ...item, property };
  const value = escapeText(carried(label ?? ''));
  const others = item.companions?.filter(({ name }) => name !== 'X-ABLABEL') ?? [];
  const companions = value ? [{ name: 'X-ABLABEL', value }, ...others] : others;
  return { ...item, property: unmarked(property, 'label'), companions: companions.length > 0 ? companions : undefined };
}
