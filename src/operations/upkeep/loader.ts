import { AS_IS } from '../../store/codec.js';
import type { Store } from '../../store/store.js';
import type { Table, TableKind } from '../../store/table.js';
import type { Part } from './backup/format.js';
import { tableKindOf } from './catalogue.js';

/** Few enough that the parts are garbage while that is cheap to collect. */
const BYTES_A_TRANSACTION = 512 << 10;
/** A store may keep what was written in memory until it is compacted. */
const BYTES_A_COMPACTION = 16 << 20;
/** A compaction may rewrite all that was loaded, so in a huge load they come at least this share of it apart. */
const LEAST_SHARE = 1 / 32;
/** What an entry takes in memory besides its text. */
const BYTES_AN_ENTRY = 250;

/** A table of the catalogue, with its values in their stored form. */
export function storedTable(name: string): Table<unknown> {
  return { name, kind: tableKindOf(name) as TableKind, codec: AS_IS };
}

/** Writes any number of parts to a store that nobody else uses, with a small share of them in memory. */
export class Loader {
  private parts: Part[] = [];
  private waiting = 0;
  private uncompacted = 0;
  private compacted = 0;

  constructor(private readonly store: Store) {}

  async add(part: Part, size: number): Promise<void> {
    this.parts.push(part);
    this.waiting += size + BYTES_AN_ENTRY;
    if (this.waiting >= BYTES_A_TRANSACTION) await this.flush();
  }

  async flush(): Promise<void> {
    const { parts } = this;
    this.uncompacted += this.waiting;
    [this.parts, this.waiting] = [[], 0];
    await this.store.write(async (data) => {
      for (const part of parts) {
        if ('blob' in part) await data.putBlob(part.blob, part.bytes);
        else data.put(storedTable(part.table), part.key, part.stored);
      }
    });
    if (this.uncompacted < Math.max(BYTES_A_COMPACTION, this.compacted * LEAST_SHARE)) return;
    this.compacted += this.uncompacted;
    this.uncompacted = 0;
    await this.store.compact();
  }
}
