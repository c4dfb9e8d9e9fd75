import { type ContactRecord, nameOn, type RecordId } from '../books/records/record.js';
import { readFeed } from '../books/tree/feed.js';
import type { OpenRun, Reader, Writer } from '../books/tree/transaction.js';
import type { Tree } from '../books/tree/tree.js';
import type { Item } from '../history/facts/item.js';
import type { Decision } from '../sides/guard/rule.js';
import { openSide, placesOf, type Side } from '../sides/links.js';
import type { IncomingCard } from '../sides/propose.js';
import type { Mount } from './mount.js';
import { difference } from './plan.js';
import type { Href } from './remote.js';
import {
  type Action,
  type Direction,
  emptyReport,
  type Held,
  type RemoteReport,
  type SetAside,
  type Step,
} from './report.js';
import { MOUNTS, type MountState } from './state.js';

export interface SyncOptions {
  readonly decision?: Decision | undefined;
  /** Pull into a scratch copy of the store, and plan the pushes without sending them. */
  readonly dryRun?: boolean | undefined;
  /** Take a complete listing, and try again what was set aside. */
  readonly full?: boolean | undefined;
  /** Stops the sync after the writes under way. The next one carries on. */
  readonly signal?: AbortSignal | undefined;
  readonly onStep?: ((step: Step) => void) | undefined;
  readonly onProgress?:
    | ((progress: { remote: string; direction: Direction; done: number; total: number }) => void)
    | undefined;
}

/** Past this many cards to check one by one, a complete listing is cheaper. */
const MOST_UNLISTED = 500;

const shapeOf = ({ mode, groups, isolated }: Mount) => `${mode} ${groups}${isolated ? ' isolated' : ''}`;

/** One mount during one sync: its state as it changes, and what has come of it so far. */
export class MountSync {
  readonly side: Side;
  readonly report: RemoteReport;
  token: string | undefined;
  listedOn: MountState['listedOn'];
  cursor: number;
  readonly pending: Set<RecordId>;
  /** No write goes to these cards, as we do not know what they hold. */
  readonly retry: Set<Href>;
  readonly unlisted: Set<Href>;
  readonly setAside: Map<string, SetAside>;
  held: readonly Held[];
  /** The harm that pulling has found and the guard has yet to judge: cards that went, and cards that lost values. */
  readonly gone = new Map<Href, RecordId>();
  readonly stripped = new Map<Href, { readonly id: RecordId; readonly incoming: IncomingCard }>();
  /**
   * New cards that are not where we put them. The server may have moved them, so they are not sent again before a
   * listing, nor in this sync at all if it said that it took them.
   */
  readonly misplaced = new Map<Href, { readonly name: string; readonly wasAnswered: boolean }>();
  /** Cards that came without their photo. */
  readonly partial = new Set<Href>();
  /** Records that were just made of this side's cards, and so need no push unless they change again. */
  readonly born = new Set<RecordId>();
  /** How many links this sync has made. They are not part of the book that the guard protects. */
  newLinks = 0;
  private saved: string;
  private news: { readonly position: number; readonly ids: ReadonlySet<RecordId> } | undefined;

  private constructor(
    readonly tree: Tree,
    readonly run: OpenRun,
    readonly mount: Mount,
    readonly options: SyncOptions,
    readonly initial: MountState,
  ) {
    const { name, book, isolated, groups } = mount;
    this.side = { id: initial.id, source: `remote:${name}`, book, isolated, groups };
    this.report = emptyReport(name);
    const isReshaped = initial.shape !== shapeOf(mount);
    this.token = options.full || isReshaped ? undefined : initial.token;
    this.listedOn = initial.listedOn;
    this.cursor = isReshaped ? 0 : initial.cursor;
    const { now } = tree.moment();
    const isDue = ({ backoff }: SetAside) => options.full || (backoff && backoff.until <= now);
    const retried = initial.setAside.filter(isDue);
    this.pending = new Set([...initial.pending, ...retried.flatMap(({ record }) => record ?? [])]);
    this.retry = new Set([
      ...initial.retry,
      ...retried.flatMap(({ direction, href }) => (direction === 'pull' ? href : [])),
    ]);
    this.unlisted = new Set(initial.unlisted);
    this.setAside = new Map(initial.setAside.filter((card) => !isDue(card)).map((card) => [asideKey(card), card]));
    this.held = initial.held;
    this.saved = JSON.stringify(initial);
  }

  /** A mount that is new, or whose address or book has changed, starts with no links: a first sync deletes nothing. */
  static async open(tree: Tree, run: OpenRun, mount: Mount, options: SyncOptions): Promise<MountSync> {
    const { name, address, book } = mount;
    const state = await tree.write(run, async (writer) => {
      const known = await writer.data.get(MOUNTS, name);
      if (known?.address === address && known.book === book) return known;
      const id = await openSide(writer, `remote:${name}`);
      const lists = { firstRuns: [], pending: [], retry: [], unlisted: [], held: [], setAside: [] };
      const fresh: MountState = { id, address, book, shape: shapeOf(mount), cursor: 0, ...lists };
      writer.ensureBook(book);
      writer.data.put(MOUNTS, name, fresh);
      return fresh;
    });
    return new MountSync(tree, run, mount, options, state);
  }

  get isActive(): boolean {
    return !this.report.error && !this.options.signal?.aborted;
  }

  /** A transaction of the run, which also keeps the mount's state as `work` leaves it. */
  write<Result>(work: (writer: Writer) => Promise<Result>): Promise<Result> {
    return this.tree.write(this.run, async (writer) => {
      const result = await work(writer);
      this.saveState(writer);
      return result;
    });
  }

  saveState(writer: Writer): void {
    const { listedOn, firstRuns } = this.initial;
    const tooMany = this.unlisted.size > MOST_UNLISTED;
    const state: MountState = {
      id: this.side.id,
      address: this.mount.address,
      book: this.mount.book,
      shape: shapeOf(this.mount),
      token: tooMany ? undefined : this.token,
      listedOn: this.listedOn,
      firstRuns: !listedOn && writer.runId ? [...firstRuns, writer.runId] : firstRuns,
      cursor: this.cursor,
      pending: [...this.pending],
      retry: [...this.retry],
      unlisted: tooMany || this.token === undefined ? [] : [...this.unlisted],
      held: this.held,
      setAside: [...this.setAside.values()],
    };
    const text = JSON.stringify(state);
    if (text !== this.saved) writer.data.put(MOUNTS, this.mount.name, state);
    this.saved = text;
  }

  /** How many contacts the side held before this sync. */
  async size(reader: Reader): Promise<number> {
    let links = 0;
    for await (const [, { etag }] of reader.data.scan(placesOf(this.side))) if (etag !== undefined) links++;
    return links - this.newLinks;
  }

  /** Replaces what is held in one direction. */
  hold(direction: Direction, held: readonly Held[]): void {
    this.held = [...this.held.filter((other) => other.direction !== direction), ...held];
  }

  wasHeld(direction: Direction, ids: ReadonlySet<RecordId>): boolean {
    return this.held.some((held) => held.direction === direction && ids.has(held.record));
  }

  putAside(card: SetAside): void {
    this.setAside.set(asideKey(card), card);
    const what = card.direction === 'pull' ? 'cannot be read' : 'was refused';
    const until = card.backoff ? 'for a later sync' : 'until it changes';
    this.report.problems.push(`${card.name ?? card.href} ${what}, and is set aside ${until}: ${card.reason}`);
  }

  /** A pull-only remote is told nothing, but its cursor still says which edits were made since its last sync. */
  catchUp(): Promise<void> {
    return this.write(async ({ head }) => {
      if (this.held.length === 0) this.cursor = head.position;
    });
  }

  /** Whether the record has changed since the mount's last sync, or had a write outstanding then. */
  async hasNews(writer: Writer, { id, runs }: ContactRecord): Promise<boolean> {
    if (this.news?.position !== writer.head.position) {
      const { cursor, pending } = this.initial;
      this.news = {
        position: writer.head.position,
        ids: new Set([...pending, ...(await readFeed(writer.data, cursor, writer.head.position))]),
      };
    }
    return this.news.ids.has(id) || (writer.runId !== undefined && runs.includes(writer.runId));
  }

  finalReport(): RemoteReport {
    const { report, held, setAside, misplaced } = this;
    const unfound = Array.from(
      misplaced.values(),
      ({ name }) => `${name} was sent, but cannot be found. The next sync looks again.`,
    );
    const [problems, warnings] = [[...new Set([...report.problems, ...unfound])], [...new Set(report.warnings)]];
    return { ...report, held, setAside: [...setAside.values()], problems, warnings };
  }

  /** Counts a step. `cards` gives the contact before and after it, and is called only if someone listens. */
  note(
    reader: Pick<Reader, 'today' | 'context'>,
    direction: Direction,
    action: Action,
    record: ContactRecord,
    cards: () => [readonly Item[], readonly Item[]],
  ): void {
    this.report[direction === 'pull' ? 'pulled' : 'pushed'][action]++;
    this.options.onStep?.({
      remote: this.mount.name,
      direction,
      action,
      name: nameOn(record, reader.today),
      handle: record.handle,
      ...difference(...cards(), reader.context),
    });
  }
}

/** An unreadable card is known by its href, a refused one by its record. */
function asideKey({ direction, href, record }: SetAside): string {
  return direction === 'push' && record ? record : href;
}
