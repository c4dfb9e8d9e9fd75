import type { Document } from './document.js';
import { hashOfBytes, writtenKey } from './line-index.js';

// Keeps the documents that were used last. Most look-ups of a large import or first sync are for index keys that are not
// there, and are spread over more documents than fit. So of a document that was asked for such keys and is then dropped,
// the hashes of its keys stay, which is enough to say "not there" again without reading it.

const CACHED_BYTES = 32 << 20;

/** What is known of one document. */
export class Shard {
  document: Document | undefined;
  /** It has been used again since the cache last looked for something to drop. */
  isUsed = false;
  private hasMissed = false;
  private hashes: Int32Array | undefined;

  /** False only if the document is not in memory, and surely lacks the key. */
  mayHold(key: string): boolean {
    // In Node 20, `includes` takes five times as long.
    return this.document !== undefined || this.hashes?.indexOf(hashOfBytes(writtenKey(key))) !== -1;
  }

  find(document: Document, key: string): string | undefined {
    const json = document.entries.get(key);
    this.hasMissed ||= json === undefined;
    return json;
  }

  /** Returns the number of bytes that this frees. */
  drop(): number {
    const entries = this.document?.entries;
    if (!entries) return 0;
    if (this.hasMissed) this.hashes ??= entries.index.hashes;
    this.document = undefined;
    return entries.body.length;
  }
}

export class DocumentCache {
  private readonly tables = new Map<string, Map<number, Shard>>();
  /** The shards that have their documents, in the order in which they come up for dropping. */
  private readonly loaded = new Set<Shard>();
  private bytes = 0;

  constructor(private readonly mostBytes = CACHED_BYTES) {}

  shard(table: string, number: number): Shard {
    let shards = this.tables.get(table);
    if (!shards) {
      shards = new Map();
      this.tables.set(table, shards);
    }
    let shard = shards.get(number);
    if (!shard) {
      shard = new Shard();
      shards.set(number, shard);
    }
    return shard;
  }

  /** Called at each use of a document. */
  keep(shard: Shard, document: Document): void {
    shard.isUsed = shard.document !== undefined;
    if (shard.isUsed) return;
    this.bytes += document.entries.body.length;
    this.makeRoom();
    shard.document = document;
    this.loaded.add(shard);
  }

  /** A document that was used since its last turn goes to the back instead. */
  private makeRoom(): void {
    for (const shard of this.loaded) {
      if (this.bytes <= this.mostBytes) return;
      this.loaded.delete(shard);
      if (shard.isUsed) this.loaded.add(shard);
      else this.bytes -= shard.drop();
      shard.isUsed = false;
    }
  }
}
