import { DamageError } from '../damage.js';
import { asInJson, valueIn } from '../overlay.js';
import type { Snapshot } from '../store.js';
import type { Table } from '../table.js';
import type { Disk } from './disk.js';
import { ANOTHER_MOMENT, type Document, readDocument } from './document.js';
import { type Manifest, markOf, type TableLayout } from './manifest.js';

export const BLOBS_FOLDER = 'blobs';
/** Where a deleted blob stays while a snapshot may still need it. */
export const RETIRED_BLOBS = '.retired';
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

export function blobPath(name: string, folder = BLOBS_FOLDER): string {
  if (!/^\w[\w.]*$/.test(name)) throw new TypeError(`"${name}" cannot name a blob`);
  return `${folder}/${name}`;
}

/** The tables as of one checkpoint. Documents are read when they are needed, and the recently used are kept. */
export class Tables implements Snapshot {
  private readonly cache = new Map<string, Document>();
  private cached = 0;

  /** `commits` are the entries of the manifest's journal. */
  constructor(
    private readonly disk: Disk,
    readonly manifest: Manifest,
    private readonly commits: ReadonlySet<string> = new Set(),
  ) {}

  async get<Value>(table: Table<Value>, key: string): Promise<Value | undefined> {
    const layout = this.manifest.tables[table.name];
    if (!layout) return undefined;
    const shard = shardOf(key, layout.depth);
    const path = documentPath(table.name, layout.depth, shard);
    const document = this.cache.get(path) ?? (await this.load(table.name, layout, shard));
    this.remember(path, document);
    const json = document.entries.get(key);
    return json === undefined ? undefined : valueIn(table, json);
  }

  async getMany<Value>(table: Table<Value>, keys: readonly string[]): Promise<(Value | undefined)[]> {
    const values: (Value | undefined)[] = [];
    for (const key of keys) values.push(await this.get(table, key));
    return values;
  }

  async *scanPrefix<Value>(table: Table<Value>, prefix: string): AsyncGenerator<readonly [string, Value]> {
    for await (const entry of this.scan(table)) if (entry[0].startsWith(prefix)) yield entry;
  }

  async *scan<Value>(table: Table<Value>, containing = ''): AsyncGenerator<readonly [string, Value]> {
    const layout = this.manifest.tables[table.name];
    for (let shard = 0; layout && shard < 2 ** layout.depth; shard++) {
      const { entries } = await this.load(table.name, layout, shard);
      for (const [key, json] of entries.containing(asInJson(containing))) yield [key, valueIn(table, json)];
    }
  }

  async *dump(table: string): ReturnType<Snapshot['dump']> {
    const layout = this.manifest.tables[table];
    for (let shard = 0; layout && shard < 2 ** layout.depth; shard++)
      yield [...(await this.load(table, layout, shard)).entries.containing('')];
  }

  async getBlob(name: string): Promise<Uint8Array | undefined> {
    return this.disk.read(blobPath(name)) ?? this.disk.read(blobPath(name, RETIRED_BLOBS));
  }

  async tableNames(): Promise<string[]> {
    return Object.keys(this.manifest.tables);
  }

  /** In this order each document is read once, however finely the table is split. */
  inReadingOrder<Item>(items: Iterable<Item>, keyOf: (item: Item) => string): Item[] {
    return Array.from(items, (item) => ({ item, shard: shardOf(keyOf(item), 24) }))
      .sort((a, b) => a.shard - b.shard)
      .map(({ item }) => item);
  }

  /** A document must be the one that the manifest names, or come from a checkpoint of its journal that was cut off. */
  async load(table: string, layout: TableLayout, shard: number): Promise<Document> {
    const path = documentPath(table, layout.depth, shard);
    const document = this.cache.get(path) ?? (await readDocument(this.disk, path));
    if (document.checksum.startsWith(markOf(layout, shard) ?? '') || this.commits.has(document.after ?? ''))
      return document;
    throw new DamageError(this.disk.locate(path), ANOTHER_MOMENT);
  }

  private remember(path: string, document: Document): void {
    if (!this.cache.delete(path)) this.cached += document.entries.body.length;
    this.cache.set(path, document);
    if (this.cached <= CACHED_BYTES) return;
    for (const [oldest, { entries }] of this.cache) {
      if (this.cached <= CACHED_BYTES || oldest === path) break;
      this.cache.delete(oldest);
      this.cached -= entries.body.length;
    }
  }
}
