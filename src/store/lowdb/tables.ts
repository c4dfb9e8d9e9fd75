import { asInJson, valueIn } from '../overlay.js';
import type { Snapshot } from '../store.js';
import type { Table } from '../table.js';
import type { Disk } from './disk.js';
import { type Entries, openDocument } from './document.js';
import type { Manifest } from './manifest.js';

export const BLOBS_FOLDER = 'blobs';
const CACHED_BYTES = 32 << 20;

/** Which of a table's `2 ** depth` documents holds `key`: the leading bits of its hash (FNV-1a, then mixed). */
export function shardOf(key: string, depth: number): number {
  if (depth === 0) return 0;
  let hash = 0x811c9dc5;
  for (let index = 0; index < key.length; index++) hash = Math.imul(hash ^ key.charCodeAt(index), 0x01000193);
  return Math.imul(hash ^ (hash >>> 15), 0x85ebca6b) >>> (32 - depth);
}

export function documentPath(table: string, depth: number, shard: number): string {
  return `${table}/${depth}-${shard.toString(16)}.json`;
}

export function blobPath(name: string): string {
  if (!/^\w[\w.]*$/.test(name)) throw new TypeError(`"${name}" cannot name a blob`);
  return `${BLOBS_FOLDER}/${name}`;
}

/** The tables as of one checkpoint. Documents are read when they are needed, and the recently used are kept. */
export class Tables implements Snapshot {
  private readonly cache = new Map<string, Entries>();
  private cached = 0;

  constructor(
    private readonly disk: Disk,
    readonly manifest: Manifest,
  ) {}

  async get<Value>(table: Table<Value>, key: string): Promise<Value | undefined> {
    const layout = this.manifest.tables[table.name];
    if (!layout) return undefined;
    const path = documentPath(table.name, layout.depth, shardOf(key, layout.depth));
    const entries = await this.load(path);
    this.remember(path, entries);
    const json = entries.get(key);
    return json === undefined ? undefined : valueIn(table, json);
  }

  async *scan<Value>(table: Table<Value>, containing = ''): AsyncGenerator<readonly [string, Value]> {
    const layout = this.manifest.tables[table.name];
    for (let shard = 0; layout && shard < 2 ** layout.depth; shard++) {
      const entries = await this.load(documentPath(table.name, layout.depth, shard));
      for (const [key, json] of entries.containing(asInJson(containing))) yield [key, valueIn(table, json)];
    }
  }

  async getBlob(name: string): Promise<Uint8Array | undefined> {
    return this.disk.read(blobPath(name));
  }

  /** In this order each document is read once, however finely the table is split. */
  inReadingOrder<Item>(items: Iterable<Item>, keyOf: (item: Item) => string): Item[] {
    return Array.from(items, (item) => ({ item, shard: shardOf(keyOf(item), 24) }))
      .sort((a, b) => a.shard - b.shard)
      .map(({ item }) => item);
  }

  async verify(): Promise<void> {
    for (const [name, { depth }] of Object.entries(this.manifest.tables))
      for (let shard = 0; shard < 2 ** depth; shard++) await this.load(documentPath(name, depth, shard));
  }

  async load(path: string): Promise<Entries> {
    const known = this.cache.get(path);
    if (known) return known;
    const document = openDocument(this.disk, path);
    await document.read();
    return document.data;
  }

  private remember(path: string, entries: Entries): void {
    if (!this.cache.delete(path)) this.cached += entries.body.length;
    this.cache.set(path, entries);
    if (this.cached <= CACHED_BYTES) return;
    for (const [oldest, { body }] of this.cache) {
      if (this.cached <= CACHED_BYTES || oldest === path) break;
      this.cache.delete(oldest);
      this.cached -= body.length;
    }
  }
}
