import { DamageError } from '../damage.js';
import { asInJson, valueIn } from '../overlay.js';
import type { Snapshot } from '../store.js';
import type { Table } from '../table.js';
import type { Disk } from './disk.js';
import { ANOTHER_MOMENT, type Document, readDocument } from './documents/document.js';
import { DocumentCache } from './documents/document-cache.js';
import { documentPath, shardOf } from './documents/shards.js';
import { type Manifest, markOf, type TableLayout } from './manifest.js';

export const BLOBS_FOLDER = 'blobs';
/** Where a deleted blob stays while a snapshot may still need it. */
export const RETIRED_BLOBS = '.retired';

export function blobPath(name: string, folder = BLOBS_FOLDER): string {
  if (!/^\w[\w.]*$/.test(name)) throw new TypeError(`"${name}" cannot name a blob`);
  return `${folder}/${name}`;
}

/** The tables as of one checkpoint. Documents are read when they are needed, and the recently used are kept. */
export class Tables implements Snapshot {
  /** `commits` are the entries of the manifest's journal. */
  constructor(
    private readonly disk: Disk,
    readonly manifest: Manifest,
    private readonly commits: ReadonlySet<string> = new Set(),
    private readonly cache = new DocumentCache(),
  ) {}

  async get<Value>(table: Table<Value>, key: string): Promise<Value | undefined> {
    const layout = this.manifest.tables[table.name];
    if (!layout) return undefined;
    const number = shardOf(key, layout.depth);
    const shard = this.cache.shard(table.name, number);
    if (!shard.mayHold(key)) return undefined;
    const document = shard.document ?? (await this.load(table.name, layout, number));
    this.cache.keep(shard, document);
    const json = shard.find(document, key);
    return json === undefined ? undefined : valueIn(table, json);
  }

  async getMany<Value>(table: Table<Value>, keys: readonly string[]): Promise<(Value | undefined)[]> {
    if (!this.manifest.tables[table.name]) return keys.map(() => undefined);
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
      for (const [key, json] of entries.textsContaining(asInJson(containing))) yield [key, valueIn(table, json)];
    }
  }

  async *dump(table: string): ReturnType<Snapshot['dump']> {
    const layout = this.manifest.tables[table];
    for (let shard = 0; layout && shard < 2 ** layout.depth; shard++)
      yield (await this.load(table, layout, shard)).entries.all();
  }

  async getBlob(name: string): Promise<Uint8Array | undefined> {
    return this.disk.read(blobPath(name)) ?? this.disk.read(blobPath(name, RETIRED_BLOBS));
  }

  async tableNames(): Promise<string[]> {
    return Object.keys(this.manifest.tables);
  }

  /** In this order each document is read once, however finely the table is split. */
  inReadingOrder<Item>(items: Iterable<Item>, keyOf: (item: Item) => string): Item[] {
    const all = [...items];
    // Numbers sort many times faster than objects, so each is an item's shard with its place in the lower digits.
    const order = new Float64Array(all.length);
    for (const [place, item] of all.entries()) order[place] = shardOf(keyOf(item), 24) * all.length + place;
    return Array.from(order.sort(), (number) => all[number % all.length] as Item);
  }

  /** A document must be the one that the manifest names, or come from a checkpoint of its journal that was cut off. */
  async load(table: string, layout: TableLayout, shard: number): Promise<Document> {
    const path = documentPath(table, layout.depth, shard);
    const document = this.cache.shard(table, shard).document ?? (await readDocument(this.disk, path));
    if (document.checksum.startsWith(markOf(layout, shard) ?? '') || this.commits.has(document.after ?? ''))
      return document;
    throw new DamageError(this.disk.locate(path), ANOTHER_MOMENT);
  }
}
