import type { Present } from '../../history/facts/clock.js';
import type { Moment } from '../../history/facts/dating.js';
import type { Source } from '../../history/facts/fact.js';
import type { Context } from '../../history/facts/properties.js';
import { type BookPath, parentOf, ROOT } from '../../schema/book-path.js';
import type { Day } from '../../schema/day.js';
import type { Snapshot, Transaction } from '../../store/store.js';
import { drawnRecord } from '../records/present.js';
import type { ContactRecord, RecordId, RunId } from '../records/record.js';
import { appendToFeed, dueOn } from './feed.js';
import { DUE, HEAD, HEAD_KEY, type Head, RECORDS, RUNS, type RunKind } from './tables.js';

/** A run under way. It may span many transactions, and gets its id from the first that changes a contact. */
export interface OpenRun {
  readonly kind: RunKind;
  readonly undoes?: RunId;
  id?: RunId | undefined;
}

/** The tree as it stands at one moment. */
export class Reader {
  constructor(
    readonly data: Snapshot,
    public head: Head,
    readonly moment: Moment,
    readonly context: Context,
  ) {}

  get today(): Day {
    return this.moment.today;
  }

  get present(): Present {
    return { today: this.moment.today, confirmedDay: this.head.confirmedDay };
  }

  /** Records are read through this and the next two, which date nothing that has happened later than today. */
  async record(id: RecordId): Promise<ContactRecord | undefined> {
    const record = await this.data.get(RECORDS, id);
    return record && drawnRecord(record, this.present);
  }

  /** In no set order. With `containing`, it may skip those in which no string holds that text. */
  async *allRecords(containing?: string): AsyncGenerator<ContactRecord> {
    const { present } = this;
    for await (const [, record] of this.data.scan(RECORDS, containing)) yield drawnRecord(record, present);
  }

  async records(ids: Iterable<RecordId>): Promise<ContactRecord[]> {
    const { present } = this;
    const records = await this.data.getMany(RECORDS, [...ids]);
    return records.flatMap((record) => (record ? drawnRecord(record, present) : []));
  }
}

/** One transaction on the tree. It gathers what many records add to the same few entries, and writes that once. */
export class Writer extends Reader {
  declare readonly data: Transaction;
  /** Set once this transaction, or an earlier one of its run, has changed a contact. */
  runId: RunId | undefined;
  private readonly initial: Head;
  private readonly touched = new Set<RecordId>();
  private readonly due = new Map<Day, Set<RecordId>>();
  private readonly sources = new Set<Source>();
  private newToRun = 0;
  private isDeriving = false;
  private hasOwnChange = false;

  constructor(
    data: Transaction,
    head: Head,
    moment: Moment,
    context: Context,
    private readonly run: OpenRun & { readonly member?: string | undefined },
  ) {
    super(data, head, moment, context);
    this.initial = head;
    this.runId = run.id;
  }

  /** Tells the sides to look at this record again. */
  touch(id: RecordId): void {
    this.touched.add(id);
  }

  touchOn(day: Day, id: RecordId): void {
    this.due.set(day, (this.due.get(day) ?? new Set<RecordId>()).add(id));
  }

  /** Makes this a run, even if it changes no contact, and returns its id. */
  numberRun(source: Source): RunId {
    if (this.runId === undefined) {
      this.runId = (this.head.lastRun + 1) as RunId;
      this.head = { ...this.head, lastRun: this.runId };
    }
    this.sources.add(source);
    this.hasOwnChange ||= !this.isDeriving;
    return this.runId;
  }

  /** Counts a change of `record` towards the run, and returns the run's id. */
  enterInRun(record: ContactRecord, source: Source): RunId {
    const run = this.numberRun(source);
    if (!record.runs.includes(run)) this.newToRun++;
    return run;
  }

  /** Makes changes that only follow from earlier ones, and would be made again if they alone were undone. */
  async derive(work: () => Promise<void>): Promise<void> {
    this.isDeriving = true;
    await work();
    this.isDeriving = false;
  }

  /** Creates the book and its ancestors, if they do not exist. */
  ensureBook(path: BookPath): void {
    if (path === ROOT || this.head.books.includes(path)) return;
    this.ensureBook(parentOf(path) ?? ROOT);
    this.head = { ...this.head, books: [...this.head.books, path].sort() };
  }

  async finish(): Promise<void> {
    const { data } = this;
    const start = this.head.position;
    if (this.touched.size > 0) {
      await appendToFeed(data, start, [...this.touched]);
      this.head = { ...this.head, position: start + this.touched.size, day: this.today };
    }
    for (const [day, ids] of this.due) data.put(DUE, day, [...new Set([...(await dueOn(data, day)), ...ids])]);
    if (this.due.size > 0)
      this.head = { ...this.head, dueDays: [...new Set([...this.head.dueDays, ...this.due.keys()])].sort() };
    if (this.runId !== undefined && this.sources.size > 0) {
      const earlier = await data.get(RUNS, String(this.runId));
      data.put(RUNS, String(this.runId), {
        id: this.runId,
        kind: this.run.kind,
        at: earlier?.at ?? this.moment.now,
        sources: [...new Set([...(earlier?.sources ?? []), ...this.sources])],
        contacts: (earlier?.contacts ?? 0) + this.newToRun,
        feed: [earlier?.feed[0] ?? start, this.head.position],
        undoes: this.run.undoes,
        member: earlier?.member ?? this.run.member,
        isDerived: (!this.hasOwnChange && (!earlier || earlier.isDerived)) || undefined,
      });
    }
    if (this.head !== this.initial) data.put(HEAD, HEAD_KEY, this.head);
  }
}
