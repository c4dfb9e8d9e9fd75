import { createHash } from 'node:crypto';
import { groupBy } from '../../base/group-by.js';
import { parameter } from '../../vcard/card.js';
import { convertProperty, nameIn3 } from '../../vcard/versions.js';
import type { DatedItem, Item } from './item.js';
import { behaviourOf, type Context } from './properties.js';
import { traitsOf } from './traits.js';

/** The item's property name as 3.0 has it, which is the same in every version. */
export function nameOf(item: Item): string {
  return nameIn3(item.property);
}

/** What makes two items the same value, however they are spelled, typed or labelled. */
export function keyOf(item: Item, context: Context): string {
  const property = convertProperty(item.property, '3.0');
  return `${property.name}:${item.blob ?? behaviourOf(property.name).meaning(property, context)}`;
}

/** All that the item says: its key, and its types, parameters and label. */
export function meaningOf(item: Item, context: Context): string {
  return `${keyOf(item, context)}\0${traitsOf(item).join('\0')}`;
}

/** Equal for two cards exactly when they say the same. */
export function signatureOf(items: readonly Item[], context: Context): string {
  return [...new Set(items.map((item) => meaningOf(item, context)))].sort().join('\0\0');
}

/** The `orgN` group of an item that is part of one employment. */
export function employmentOf({ property: { group } }: Item): string | undefined {
  return group && /^org\d+$/i.test(group) ? group.toLowerCase() : undefined;
}

/**
 * Names the place that an item takes if people have only one such, as with a birthday. The same value in another
 * language or script has a place of its own only if ALTID says that it is that: Outlook gives every name a LANGUAGE.
 */
export function singleValueKey(item: Item): string | undefined {
  const name = nameOf(item);
  if (!behaviourOf(name).single || employmentOf(item)) return undefined;
  if (!item.property.params?.ALTID) return `${name};`;
  const variant = ['LANGUAGE', 'SCRIPT', 'PHONETIC'].flatMap((aspect) => parameter(item.property, aspect) ?? []);
  return `${name};${variant.join().toLowerCase()}`;
}

/** Up to this many labels, comparing each with each is quicker than counting them. */
const FEW_LABELS = 32;

/** The items that share their label with another. */
function notAlone<Kind>(items: readonly Kind[], labelOf: (item: Kind) => string): Kind[] {
  const labels = items.map(labelOf);
  if (labels.length <= FEW_LABELS) {
    const isShared = (label: string) => labels.indexOf(label) !== labels.lastIndexOf(label);
    return items.filter((_, index) => isShared(labels[index] as string));
  }
  const counts = new Map<string, number>();
  for (const label of labels) counts.set(label, (counts.get(label) ?? 0) + 1);
  return counts.size === items.length ? [] : items.filter((_, index) => counts.get(labels[index] as string) !== 1);
}

/** The items, less any that only repeats an earlier one. */
export function distinct<Kind extends Item>(
  items: readonly Kind[],
  context: Context,
  apart: (item: Kind) => string = () => '',
): readonly Kind[] {
  // Most items can be told apart by their names, or else their keys, which are cheaper than their meanings.
  const ofOneName = notAlone(items, nameOf);
  const ofOneKey = notAlone(ofOneName, (item) => keyOf(item, context));
  if (ofOneKey.length === 0) return items;
  const copies = groupBy(ofOneKey, (item) => `${apart(item)} ${employmentOf(item)} ${meaningOf(item, context)}`);
  const repeats = new Set([...copies.values()].flatMap((same) => same.slice(1)));
  return items.filter((item) => !repeats.has(item));
}

/** A short name for all that a card says, its stated ranges too. It does not depend on any setting. */
export function digestOf(items: readonly DatedItem[]): string {
  const meanings = items.map((item) => `${meaningOf(item, {})} ${item.from} ${item.until}`);
  return createHash('sha1')
    .update([...new Set(meanings)].sort().join('\0'))
    .digest('hex')
    .slice(0, 16);
}

/** Those of `removed` that no added item of the same property takes the place of. */
export function unreplaced(removed: readonly Item[], added: readonly Item[]): Item[] {
  const successors = groupBy(removed.length > 0 ? added : [], nameOf);
  return removed.filter((item) => !successors.get(nameOf(item))?.pop());
}

/** The line of a group that its label belongs to. Servers reorder lines, so the choice goes by meaning. */
export function ownerOfCompanions<Line extends Item>(lines: readonly Line[]): Line | undefined {
  return lines.length > 1 ? lines.toSorted((a, b) => (keyOf(a, {}) < keyOf(b, {}) ? -1 : 1))[0] : lines[0];
}
