import { batchesOf } from '../base/batches.js';
import { type StoredJson, storedJson } from './json-lines.js';
import type { Snapshot, Transaction } from './store.js';
import type { Table } from './table.js';

/** Values as JSON by key; `null` is a deletion. */
export type TableChanges = Map<string, StoredJson | null>;

const ENTRIES_A_BATCH = 200;

/** Writes that are not yet part of what lies beneath them. */
export class Changes {
  readonly tables = new Map<string, TableChanges>();
  /** The tables that were emptied before the writes in `tables`. */
  readonly cleared = new Set<string>();

  get isEmpty(): boolean {
    return this.tables.size === 0;
  }

  set(table: string, key: string, json: StoredJson | null): void {
    const entries = this.tables.get(table);
    if (entries) entries.set(key, json);
    else this.tables.set(table, new Map([[key, json]]));
  }

  clear(table: string): void {
    this.cleared.add(table);
    this.tables.set(table, new Map());
  }

  copy(): Changes {
    const copy = new Changes();
    for (const table of this.cleared) copy.cleared.add(table);
    for (const [table, entries] of this.tables) copy.tables.set(table, new Map(entries));
    return copy;
  }

  /** Takes over later changes, which must not be used again. */
  absorb(later: Changes): void {
    for (const table of later.cleared) this.clear(table);
    for (const [table, entries] of later.tables) {
      const own = this.tables.get(table);
      if (own) for (const [key, json] of entries) own.set(key, json);
      else this.tables.set(table, entries);
    }
  }
}

export function valueIn<Value>(table: Table<Value>, json: StoredJson): Value {
  return table.codec.decode(JSON.parse(json.toString()));
}

/** How `text` looks inside a JSON string. */
export function asInJson(text: string): string {
  return JSON.stringify(text).slice(1, -1);
}

/** A snapshot with changes laid over it. */
export class Overlay implements Snapshot {
  constructor(
    private readonly base: Snapshot,
    readonly changes: Changes,
  ) {}

  get<Value>(table: Table<Value>, key: string): Promise<Value | undefined> {
    const json = this.changes.tables.get(table.name)?.get(key);
    if (json) return Promise.resolve(valueIn(table, json));
    return json === null || this.changes.cleared.has(table.name)
      ? Promise.resolve(undefined)
      : this.base.get(table, key);
  }

  getMany<Value>(table: Table<Value>, keys: readonly string[]): Promise<(Value | undefined)[]> {
    const changed = this.changes.tables.get(table.name);
    const isAnyChanged = changed && (this.changes.cleared.has(table.name) || keys.some((key) => changed.has(key)));
    return isAnyChanged ? this.getManyAmong(table, keys, changed) : this.base.getMany(table, keys);
  }

  private async getManyAmong<Value>(table: Table<Value>, keys: readonly string[], changed: TableChanges) {
    const unchanged = this.changes.cleared.has(table.name) ? [] : keys.filter((key) => !changed.has(key));
    const beneath = await this.base.getMany(table, unchanged);
    let next = 0;
    return keys.map((key) => {
      const json = changed.get(key);
      if (json === undefined) return beneath[next++];
      return json === null ? undefined : valueIn(table, json);
    });
  }

  async *scanPrefix<Value>(table: Table<Value>, prefix: string): AsyncGenerator<readonly [string, Value]> {
    const changed: TableChanges = new Map(this.changes.tables.get(table.name));
    if (!this.changes.cleared.has(table.name)) {
      for await (const entry of this.base.scanPrefix(table, prefix)) if (!changed.has(entry[0])) yield entry;
    }
    for (const [key, json] of changed) if (json && key.startsWith(prefix)) yield [key, valueIn(table, json)];
  }

  scan<Value>(table: Table<Value>, containing?: string): AsyncIterable<readonly [string, Value]> {
    const changed = this.changes.tables.get(table.name);
    return changed ? this.merged(table, new Map(changed), containing) : this.base.scan(table, containing);
  }

  getBlob(name: string): Promise<Uint8Array | undefined> {
    return this.base.getBlob(name);
  }

  async *dump(table: string): ReturnType<Snapshot['dump']> {
    const changed: TableChanges = this.changes.tables.get(table) ?? new Map();
    if (!this.changes.cleared.has(table)) {
      for await (const batch of this.base.dump(table)) yield batch.filter(([key]) => !changed.has(key));
    }
    const present = [...changed].filter((entry): entry is [string, StoredJson] => entry[1] !== null);
    yield* batchesOf(present, ENTRIES_A_BATCH);
  }

  async tableNames(): Promise<string[]> {
    return [...new Set([...(await this.base.tableNames()), ...this.changes.tables.keys()])];
  }

  inReadingOrder<Item>(items: Iterable<Item>, keyOf: (item: Item) => string): Item[] {
    return this.base.inReadingOrder(items, keyOf);
  }

  private async *merged<Value>(table: Table<Value>, changed: TableChanges, containing = '') {
    if (!this.changes.cleared.has(table.name)) {
      for await (const entry of this.base.scan(table, containing)) if (!changed.has(entry[0])) yield entry;
    }
    const needle = asInJson(containing);
    for (const [key, json] of changed) if (json?.includes(needle)) yield [key, valueIn(table, json)] as const;
  }
}

/** Where a draft's blobs go. They are too large to hold until the commit, and one left over does no harm. */
interface BlobSink {
  get(name: string): Promise<Uint8Array | undefined>;
  put(name: string, bytes: Uint8Array): Promise<void>;
}

/** A transaction that collects its writes for someone else to keep. */
export class Draft extends Overlay implements Transaction {
  readonly deletedBlobs = new Set<string>();

  constructor(
    base: Snapshot,
    private readonly blobs: BlobSink,
  ) {
    super(base, new Changes());
  }

  put<Value>(table: Table<Value>, key: string, value: Value): void {
    this.changes.set(table.name, key, storedJson(JSON.stringify(table.codec.encode(value))));
  }

  delete(table: Table<unknown>, key: string): void {
    this.changes.set(table.name, key, null);
  }

  clear(table: Table<unknown>): void {
    this.changes.clear(table.name);
  }

  override async getBlob(name: string): Promise<Uint8Array | undefined> {
    return this.deletedBlobs.has(name) ? undefined : this.blobs.get(name);
  }

  putBlob(name: string, bytes: Uint8Array): Promise<void> {
    this.deletedBlobs.delete(name);
    return this.blobs.put(name, bytes);
  }

  deleteBlob(name: string): void {
    this.deletedBlobs.add(name);
  }
}
