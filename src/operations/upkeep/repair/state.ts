import { batchesOf } from '../../../base/batches.js';
import type { RecordId } from '../../../books/records/record.js';
import type { OpenRun, Writer } from '../../../books/tree/transaction.js';
import type { Tree } from '../../../books/tree/tree.js';
import type { Remains } from '../../../store/store.js';
import type { Table } from '../../../store/table.js';
import type { RecoveredFrom } from '../results.js';

const ITEMS_A_TRANSACTION = 500;

/** One repair under way: the damaged store, the new one, and what each step leaves for the later ones. */
export class Repair {
  readonly recovered = new Map<RecordId, RecoveredFrom>();
  /** The records whose cards the next sync is to fetch, whatever the listing says. */
  readonly toFetch = new Set<RecordId>();
  readonly lostDevices: string[] = [];
  readonly notes: string[] = [];
  /** By table, the keys whose entries came from an older copy or a backup. */
  private readonly doubts = new Map<string, Set<string>>();
  private readonly run: OpenRun = { kind: 'edit' };

  constructor(
    readonly remains: Remains,
    readonly tree: Tree,
  ) {}

  doubt(table: string, key: string): void {
    this.doubts.set(table, (this.doubts.get(table) ?? new Set<string>()).add(key));
  }

  isDoubtful({ name }: Table<unknown>, key: string): boolean {
    return this.doubts.get(name)?.has(key) ?? false;
  }

  doubtfulIn({ name }: Table<unknown>): string[] {
    return [...(this.doubts.get(name) ?? [])];
  }

  /** Whether an entry that is not there may have been lost, rather than deleted. */
  mayHaveLost({ name }: Table<unknown>, key?: string): boolean {
    return this.remains.lostLatest || this.remains.isDamagedAt(name, key);
  }

  /** What a repair changes in contacts is a derived run, so that a plain `undo` passes over it. */
  write(work: (writer: Writer) => Promise<void>): Promise<void> {
    return this.tree.write(this.run, (writer) => writer.derive(() => work(writer)));
  }

  async forEach<Item>(items: Iterable<Item>, work: (writer: Writer, item: Item) => Promise<void>): Promise<void> {
    for (const batch of batchesOf([...items], ITEMS_A_TRANSACTION)) {
      await this.write(async (writer) => {
        for (const item of batch) await work(writer, item);
      });
    }
  }

  /** In the order in which they are quickest to read. */
  keysOf<Key extends string = string>({ name }: Table<unknown>): Promise<Key[]> {
    return this.tree.read(async ({ data }) => {
      const keys: Key[] = [];
      for await (const batch of data.dump(name)) for (const [key] of batch) keys.push(key as Key);
      return data.inReadingOrder(keys, (key) => key);
    });
  }
}
