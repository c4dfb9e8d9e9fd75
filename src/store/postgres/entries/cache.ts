// A round trip for each entry would make a sync many times slower than on lowdb. So a process remembers the entries
// that it has read or written. Each write gives its workspace a new random version, and each transaction begins by
// reading that, so what is remembered is used only while it is exactly what the database holds.
import { LRUCache } from 'lru-cache';
import type { Changes } from '../../overlay.js';

/** In characters, for one workspace and for all. */
const ROOM = { workspace: 24 << 20, process: 32 << 20 };
const ENTRY_OVERHEAD = 80;
const IDLE_MILLISECONDS = 5 * 60_000;

interface KnownTable {
  /** JSON by key; `null` for a key that is known to have no entry. */
  readonly entries: Map<string, string | null>;
  /** There are no others. */
  isWhole: boolean;
  /** How many entries had to be asked for one by one. */
  misses: number;
}

/** What is known of one workspace's entries at one version. */
export class EntryCache {
  size = 0;
  private readonly tables = new Map<string, KnownTable>();

  constructor(public version: string) {}

  /** `undefined` if it is not known, and `null` if there is no such entry. */
  get(table: string, key: string): string | null | undefined {
    const known = this.tables.get(table);
    const json = known?.entries.get(key);
    return json === undefined && known?.isWhole ? null : json;
  }

  /** Every entry of the table, if all are known. */
  whole(table: string): [key: string, json: string][] | undefined {
    const known = this.tables.get(table);
    return known?.isWhole
      ? [...known.entries].filter((entry): entry is [string, string] => entry[1] !== null)
      : undefined;
  }

  /** Counts a miss, and returns how many this table has had. */
  countMiss(table: string): number {
    return ++this.table(table).misses;
  }

  set(table: string, entries: Iterable<readonly [key: string, json: string | null]>, { isWhole = false } = {}): void {
    const known = this.table(table);
    known.isWhole ||= isWhole;
    for (const [key, json] of entries) {
      const old = known.entries.get(key);
      this.size += (json?.length ?? 0) + (old === undefined ? key.length + ENTRY_OVERHEAD : -(old?.length ?? 0));
      known.entries.set(key, json);
    }
    if (this.size <= ROOM.workspace) return;
    this.tables.clear();
    this.size = 0;
  }

  /** Follows a write that this process has committed. */
  advance({ cleared, tables }: Changes, version: string): void {
    this.version = version;
    for (const [table, entries] of tables) {
      if (cleared.has(table)) this.tables.delete(table);
      const texts = Array.from(entries, ([key, json]) => [key, json?.toString() ?? null] as const);
      this.set(table, texts, { isWhole: cleared.has(table) });
    }
  }

  private table(name: string): KnownTable {
    const known = this.tables.get(name) ?? { entries: new Map(), isWhole: false, misses: 0 };
    this.tables.set(name, known);
    return known;
  }
}

/** The caches of the workspaces that were used last. */
export class EntryCaches {
  private readonly byWorkspace = new LRUCache<number, EntryCache>({
    maxSize: ROOM.process,
    sizeCalculation: ({ size }) => size + 1000,
    ttl: IDLE_MILLISECONDS,
    ttlAutopurge: true,
  });

  at(workspace: number, version: string): EntryCache {
    const cache = this.byWorkspace.get(workspace);
    return cache?.version === version ? cache : new EntryCache(version);
  }

  forget(workspace: number): void {
    this.byWorkspace.delete(workspace);
  }

  /** Call it after each transaction, by which the cache may have grown. */
  keep(workspace: number, cache: EntryCache): void {
    this.byWorkspace.delete(workspace);
    this.byWorkspace.set(workspace, cache);
  }
}
