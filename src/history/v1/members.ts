import { parseServiceKind, type ServiceKind } from '../../schema/kinds.js';
import { always, makeRange, type Range } from '../../schema/temporal.js';
import { isPreferred, parameter, typesOf } from '../../vcard/card.js';
import { componentsOf, unescapeText } from '../../vcard/text.js';
import { type DatedItem, type Item, labelOf } from '../facts/item.js';
import { exactOf, isMarkedEmpty, markOf, withExact } from './marks.js';
import { orcidOf, profileOf } from './profiles.js';

/** TYPE values that say nothing of which service a profile is on. */
export const GENERAL_TYPES: ReadonlySet<string> = new Set(['pref', 'home', 'work', 'other', 'personal', 'internet']);

const KINDS_BY_SITE: ReadonlyMap<string, ServiceKind> = new Map([
  ['gitlab', 'git'],
  ['codeberg', 'git'],
  ['instagram', 'photo'],
  ['flickr', 'photo'],
  ['x', 'twitter'],
]);

/** PREF runs from 1 to 100. */
const UNRANKED = 101;

function nonBlank(text: string | undefined): string | undefined {
  return text?.trim() || undefined;
}

/** A parameter of free text, which the reader splits where its writer left a comma unquoted. */
function parameterText({ property }: Item, name: string): string | undefined {
  return nonBlank(property.params?.[name]?.join(','));
}

function joined(components: readonly string[]): string | undefined {
  return nonBlank(components.map(nonBlank).filter(Boolean).join(', '));
}

function plainValue(item: Item): string {
  const { name, value } = item.property;
  if (name === 'ADR') return joined(componentsOf(value)) ?? parameterText(item, 'LABEL') ?? '';
  return unescapeText(value).trim();
}

function username(item: Item): string | undefined {
  return parameterText(item, 'USERNAME') ?? parameterText(item, 'X-USER');
}

/** The two halves of an IMPP value such as `xmpp:ada@example.org`. */
function messenger(item: Item): { scheme?: string; address?: string } {
  const [, scheme, address] = (item.property.name === 'IMPP' && /^([\w+.-]+):([^/].*)/.exec(plainValue(item))) || [];
  return { scheme: scheme?.toLowerCase(), address };
}

function serviceKind(item: Item): string | undefined {
  const stated =
    parameterText(item, 'SERVICE-TYPE') ??
    parameterText(item, 'X-SERVICE-TYPE') ??
    (item.property.name === 'URL' ? undefined : typesOf(item.property).find((type) => !GENERAL_TYPES.has(type)));
  const site = stated?.toLowerCase();
  if (site) return KINDS_BY_SITE.get(site) ?? parseServiceKind(site);
  return profileOf(plainValue(item))?.kind ?? messenger(item).scheme;
}

const unset = () => undefined;

/** How each piece of V1 text is read from an item that carries no mark for it. */
const GUESSES = {
  value: plainValue,
  label: (item) => nonBlank(unescapeText(labelOf(item) ?? '').replace(/^_\$!<(.*)>!\$_$/, '$1')),
  name: (item) => componentsOf(item.property.value)[0]?.trim(),
  department: (item) => joined(componentsOf(item.property.value).slice(1)),
  kind: serviceKind,
  handle: (item) => username(item) ?? profileOf(plainValue(item))?.handle ?? messenger(item).address,
  orcid: (item) => orcidOf(plainValue(item)) ?? username(item) ?? plainValue(item),
  feed: (item) => parameterText(item, 'LABEL'),
  hint: (item) => parameterText(item, 'X-FEED-HINT'),
  identity: (item) => username(item) ?? plainValue(item).replace(/\/$/, '').split('/').at(-1),
  did: (item) => parameterText(item, 'X-ATPROTO-DID'),
  // An at:// value stands for the identity alone.
  type: (item) => parameterText(item, 'SERVICE-TYPE') ?? (plainValue(item).startsWith('at://') ? undefined : 'bluesky'),
  // These have lines of their own. When blank they have none, and are marked on their organisation's first line.
  title: unset,
  email: unset,
  url: unset,
  address: unset,
} satisfies Record<string, (item: Item) => string | undefined>;

export type Member = keyof typeof GUESSES;

export function read(item: Item, member: Member): string | undefined {
  const exact = exactOf(item, member);
  return exact ? exact.text : GUESSES[member](item);
}

export function textOf(item: Item): string {
  return read(item, 'value') ?? '';
}

/** Marks the item wherever `read` would otherwise give something else than is wanted. */
export function readingAs(item: Item, wanted: Readonly<Partial<Record<Member, string>>>): Item {
  return (Object.keys(wanted) as Member[])
    .filter((member) => read(item, member) !== wanted[member])
    .reduce((marked, member) => withExact(marked, member, wanted[member]), item);
}

export function rangeOf(item: DatedItem): Range | undefined {
  return makeRange(item.from, item.until) ?? (isMarkedEmpty(item, 'range') ? always : undefined);
}

function rankOf(item: Item): number {
  if (!isPreferred(item.property) || markOf(item, 'order') !== undefined) return UNRANKED;
  return Math.min(Number(parameter(item.property, 'PREF')) || 1, UNRANKED - 1);
}

/** The preferred items by rank, then the rest in their order. */
export function preferredFirst<Ranked extends Item>(items: readonly Ranked[]): readonly Ranked[] {
  if (items.length < 2 || !items.some(({ property }) => isPreferred(property))) return items;
  return items.toSorted((a, b) => rankOf(a) - rankOf(b));
}
