import type { Damage } from './damage.js';
import type { StoredJson } from './json-lines.js';
import type { Table } from './table.js';

/** The store as it stands, unchanged for as long as the function that was given it runs. */
export interface Snapshot {
  get<Value>(table: Table<Value>, key: string): Promise<Value | undefined>;
  /** The values of these keys, in their order. On a database that is one statement. */
  getMany<Value>(table: Table<Value>, keys: readonly string[]): Promise<(Value | undefined)[]>;
  /** The entries whose key begins with `prefix`, in no set order. */
  scanPrefix<Value>(table: Table<Value>, prefix: string): AsyncIterable<readonly [key: string, value: Value]>;
  /** Every entry, in no set order. With `containing`, it may skip those in which no string holds that text. */
  scan<Value>(table: Table<Value>, containing?: string): AsyncIterable<readonly [key: string, value: Value]>;
  getBlob(name: string): Promise<Uint8Array | undefined>;
  /** The names of all tables that have entries, and perhaps of some that have none. */
  tableNames(): Promise<string[]>;
  /** Every entry of a table as it is stored, in batches of a modest size. */
  dump(table: string): AsyncIterable<readonly (readonly [key: string, json: StoredJson])[]>;
  /** The items in the order in which getting their keys from one table is quickest. */
  inReadingOrder<Item>(items: Iterable<Item>, keyOf: (item: Item) => string): Item[];
}

export type Wanted = readonly [table: Table<unknown>, key: string];
export type ValuesOf<All extends readonly Wanted[]> = {
  -readonly [Index in keyof All]: All[Index][0] extends Table<infer Value> ? Value | undefined : never;
};

/** `Store.getAll` for a store in which one `get` costs little. */
export async function getEach<All extends readonly Wanted[]>(data: Snapshot, wanted: All): Promise<ValuesOf<All>> {
  const values: unknown[] = [];
  for (const [table, key] of wanted) values.push(await data.get(table, key));
  return values as ValuesOf<All>;
}

/** A snapshot that sees its own writes. They are kept all together or not at all. */
export interface Transaction extends Snapshot {
  put<Value>(table: Table<Value>, key: string, value: Value): void;
  delete(table: Table<unknown>, key: string): void;
  clear(table: Table<unknown>): void;
  /** A blob is named by its content, so putting one twice changes nothing. */
  putBlob(name: string, bytes: Uint8Array): Promise<void>;
  deleteBlob(name: string): void;
}

export interface RemainingEntry {
  readonly key: string;
  /** The value in its stored form. */
  readonly stored: unknown;
  /** It is whole, but of another moment than the rest. */
  readonly isOutdated: boolean;
}

/** What can still be read of a store that may be damaged. */
export interface Remains {
  readonly damage: readonly Damage[];
  /** The latest transactions, or parts of them, may be lost, whichever tables they wrote to. */
  readonly lostLatest: boolean;
  tableNames(): string[];
  entries(table: string): AsyncIterable<RemainingEntry>;
  /** Whether the part of the table in which this key would be is damaged; without a key, whether any is. */
  isDamagedAt(table: string, key?: string): boolean;
  getBlob(name: string): Promise<Uint8Array | undefined>;
}

/**
 * Where everything is kept. `read` and `write` may hold off other users of the store, so their functions do not wait for
 * a network or a person, and do not call the store again.
 */
export interface Store {
  /** Why this process's latest write failed, if the store was at fault, as on a full disk. */
  readonly writeFailure: Error | undefined;
  /** Finds out whether that failure has passed. It changes no data. */
  retryWriting(): Promise<void>;
  /** A few entries of any tables, as of one moment. On a database that is one statement, where `read` is three or more. */
  getAll<const All extends readonly Wanted[]>(...wanted: All): Promise<ValuesOf<All>>;
  read<Result>(work: (snapshot: Snapshot) => Promise<Result>): Promise<Result>;
  /** `read` for long work: it holds nobody off, and costs more to begin. It must not compact or replace the store. */
  snapshot<Result>(work: (snapshot: Snapshot) => Promise<Result>): Promise<Result>;
  /** Resolves once the writes are on disk. If `work` throws, none of them is kept. */
  write<Result>(work: (transaction: Transaction) => Promise<Result>): Promise<Result>;
  /** Runs `work` while nobody else, in any process, runs work of this name. It may read and write. */
  exclusive<Result>(name: string, work: () => Promise<Result>): Promise<Result>;
  /** Reads every table whole, and throws at the first damage. What a blob should hold is for its user to say. */
  verify(): Promise<void>;
  /** `read` for a store that may be damaged. */
  salvage<Result>(work: (remains: Remains) => Promise<Result>): Promise<Result>;
  /**
   * Replaces everything, all at once or not at all, with what `fill` writes to `fresh`. Other users wait meanwhile, so
   * `fill` reads the present contents through `old`. It says whether those are to be kept; if so, this returns where.
   */
  replace(fill: (fresh: Store, old: Store) => Promise<'keep' | 'discard'>): Promise<string | undefined>;
  /** Deletes all that `replace` has kept, and returns where it was. */
  discardReplaced(): Promise<string[]>;
  /** Runs `work` on an empty store of this kind, which is then thrown away. */
  temporary<Result>(work: (empty: Store) => Promise<Result>): Promise<Result>;
  /** Tidies up after writes, and leaves no trace of what they replaced or deleted. */
  compact(): Promise<void>;
  close(): Promise<void>;
}
