import { shardOf } from './tables.js';

/** The items in an order in which getting their keys from a table reads each of its documents once. */
export function inStoreOrder<Item>(items: Iterable<Item>, keyOf: (item: Item) => string): Item[] {
  return Array.from(items, (item) => ({ item, shard: shardOf(keyOf(item), 24) }))
    .sort((a, b) => a.shard - b.shard)
    .map(({ item }) => item);
}
