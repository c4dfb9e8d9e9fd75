import type { Item } from '../facts/item.js';
import { meaningOf } from '../facts/key.js';
import type { Context } from '../facts/properties.js';

/** What one card says and the other does not. A value whose label changed is in both lists. */
export function difference(before: readonly Item[], after: readonly Item[], context: Context) {
  const lacking = (items: readonly Item[], others: readonly Item[]) => {
    const meanings = new Set(others.map((item) => meaningOf(item, context)));
    return items.filter((item) => !meanings.has(meaningOf(item, context)));
  };
  return { added: lacking(after, before), removed: lacking(before, after) };
}
