// A table is split into documents by the leading bits of its keys' hashes.

/** FNV-1a, then mixed. */
function hashOf(key: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < key.length; index++) hash = Math.imul(hash ^ key.charCodeAt(index), 0x01000193);
  return Math.imul(hash ^ (hash >>> 15), 0x85ebca6b) >>> 0;
}

/** Which of a table's `2 ** depth` documents holds `key`. */
export function shardOf(key: string, depth: number): number {
  return depth === 0 ? 0 : hashOf(key) >>> (32 - depth);
}

export function documentPath(table: string, depth: number, shard: number): string {
  return `${table}/${depth}-${shard.toString(16)}.json`;
}
