import { groupBy } from '../../base/group-by.js';
import type { Item } from './item.js';
import { keyOf } from './key.js';
import type { Context } from './properties.js';
import { traitsOf } from './traits.js';

/** Tests of likeness, strictest first, for telling apart items of one key: a number listed as both home and work. */
const LIKENESSES: readonly ((item: Item) => string)[] = [
  (item) => `${item.property.group} ${traitsOf(item).join()}`,
  (item) => traitsOf(item).join(),
  (item) => traitsOf(item).find((trait) => trait.startsWith('type') && !trait.includes('pref')) ?? '',
  () => '',
];

/** Pairs each of `left` with at most one of `right` that has its key. */
export function matchByKey<Left extends Item, Right extends Item>(
  left: readonly Left[],
  right: readonly Right[],
  context: Context,
): Map<Left, Right> {
  const pairs = new Map<Left, Right>();
  if (left.length === 0 || right.length === 0) return pairs;
  const candidates = groupBy(right, (item) => keyOf(item, context));
  for (const [key, seekers] of groupBy(left, (item) => keyOf(item, context))) {
    let free = candidates.get(key) ?? [];
    for (const likeness of seekers.length === 1 && free.length === 1 ? LIKENESSES.slice(-1) : LIKENESSES) {
      const alike = groupBy(free, likeness);
      for (const seeker of seekers) {
        const partner = pairs.has(seeker) ? undefined : alike.get(likeness(seeker))?.shift();
        if (partner) pairs.set(seeker, partner);
      }
      free = [...alike.values()].flat();
    }
  }
  return pairs;
}

/** Those of `items` that are in neither of the collections. */
export function without<Kind>(items: readonly Kind[], ...taken: Iterable<unknown>[]): Kind[] {
  const set = new Set(taken.flatMap((some) => [...some]));
  return items.filter((item) => !set.has(item));
}
