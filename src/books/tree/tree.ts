import { type Moment, momentOf } from '../../history/facts/dating.js';
import type { Day } from '../../schema/day.js';
import { scratchStore } from '../../store/scratch.js';
import type { Snapshot, Store } from '../../store/store.js';
import type { Table } from '../../store/table.js';
import { refreshRecord } from '../records/save.js';
import { INDEX_VERSION } from '../search/index-keys.js';
import { renewIndexes } from '../search/renew-indexes.js';
import { dueOn } from './feed.js';
import { HEAD, HEAD_KEY, type Head } from './tables.js';
import { type OpenRun, Reader, Writer } from './transaction.js';

interface TreeSettings {
  readonly timeZone?: string | undefined;
  readonly region?: string | undefined;
  readonly clock?: (() => Date) | undefined;
  /** Whom the log names for the runs that are made through this tree. */
  readonly member?: string | undefined;
}

const EMPTY: Head = { books: [], position: 0, lastRun: 0, lastConflict: 0, dueDays: [], indexVersion: INDEX_VERSION };

const headOf = async (data: Snapshot) => (await data.get(HEAD, HEAD_KEY)) ?? EMPTY;

/** The days on which a range started or ended since the feed last looked. A clock may also be put back. */
function daysPassed({ day, dueDays }: Head, today: Day): Day[] {
  return day === undefined || day === today ? [] : dueDays.filter((due) => due <= day !== due <= today);
}

/** The tree of address books in one store. All reading and writing of contacts happens in its transactions. */
export class Tree {
  constructor(
    readonly store: Store,
    readonly settings: TreeSettings = {},
  ) {}

  moment(): Moment {
    return momentOf(this.settings.clock?.() ?? new Date(), this.settings.timeZone);
  }

  read<Result>(work: (reader: Reader) => Promise<Result>): Promise<Result> {
    return this.store.read(async (data) => work(await this.readerOn(data)));
  }

  /** `read` for work that goes through the whole tree. It holds up no other user of the store. */
  snapshot<Result>(work: (reader: Reader) => Promise<Result>): Promise<Result> {
    return this.store.snapshot(async (data) => work(await this.readerOn(data)));
  }

  /** Pass the same `run` to several writes to make one run of them. */
  async write<Result>(run: OpenRun, work: (writer: Writer) => Promise<Result>): Promise<Result> {
    let numbered: OpenRun['id'];
    try {
      return await this.store.write(async (data) => {
        const { region, member } = this.settings;
        const writer = new Writer(data, await headOf(data), this.moment(), { region }, { ...run, member });
        if (writer.head.indexVersion !== INDEX_VERSION) await renewIndexes(writer);
        for (const day of daysPassed(writer.head, writer.today)) {
          for (const record of await writer.records(await dueOn(data, day))) refreshRecord(writer, record);
        }
        const result = await work(writer);
        await writer.finish();
        if (run.id === undefined) numbered = writer.runId;
        run.id = writer.runId;
        return result;
      });
    } catch (error) {
      if (numbered !== undefined) run.id = undefined;
      throw error;
    }
  }

  /** Puts on the feed the records in which a range has started or ended. Every write does this first. */
  async followCalendar(): Promise<void> {
    const isDue = await this.read(async ({ head, today }) => daysPassed(head, today).length > 0);
    if (isDue) await this.write({ kind: 'edit' }, async () => {});
  }

  /** The head and one entry as of one moment, at the least cost. Nothing if the feed is behind the calendar. */
  async glance<Value>(table: Table<Value>, key: string): Promise<{ head: Head; value: Value | undefined } | undefined> {
    const [head = EMPTY, value] = await this.store.getAll([HEAD, HEAD_KEY], [table, key]);
    return daysPassed(head, this.moment().today).length > 0 ? undefined : { head, value };
  }

  /** The same tree, with its runs put down to a member. */
  by(member: string | undefined): Tree {
    return member === undefined ? this : new Tree(this.store, { ...this.settings, member });
  }

  /** A copy whose writes are kept in memory, for a dry run. */
  scratch(): Tree {
    return new Tree(scratchStore(this.store), this.settings);
  }

  private async readerOn(data: Snapshot): Promise<Reader> {
    return new Reader(data, await headOf(data), this.moment(), { region: this.settings.region });
  }
}
