import type { RecordId } from '../books/records/record.js';
import { type ContactRecord, nameOn } from '../books/records/record.js';
import type { OpenRun, Reader, Writer } from '../books/tree/transaction.js';
import type { Tree } from '../books/tree/tree.js';
import { difference } from '../history/cards/difference.js';
import type { Item } from '../history/facts/item.js';
import type { Instant } from '../schema/day.js';
import type { RemoteSide } from '../sides/former-links.js';
import type { Decision, Held } from '../sides/guard/rule.js';
import { type Direction, openSide, placesOf, type Side } from '../sides/links.js';
import type { CardEvent } from './card-state.js';
import { CardStates } from './card-states.js';
import type { Mount } from './mount.js';
import { Outbox } from './outbox.js';
import { Refusals } from './refusals.js';
import type { Href } from './remote.js';
import {
  type Action,
  emptyReport,
  oldCardsWarning,
  type RemoteReport,
  type SetAside,
  type Step,
  setAsideMessage,
} from './report.js';
import { forgetMount, freshState, MOUNTS, type MountState, shapeOf } from './state.js';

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

type Mutable<Type> = { -readonly [Member in keyof Type]: Type[Member] };

/** One mount during one sync: its state as it changes, and what has come of it so far. */
export class MountSync {
  readonly side: Side & RemoteSide;
  readonly report: RemoteReport;
  readonly cards: CardStates;
  readonly refusals: Refusals;
  readonly outbox: Outbox;
  /** How far its listings have come. `MountState` explains each member. */
  readonly listing: Mutable<Pick<MountState, 'token' | 'listedOn' | 'clockOffsetDays'>> & {
    readonly unlisted: Set<Href>;
  };
  held: readonly Held[];
  showsBackup: boolean;
  /** The server's clock at this sync's latest listing, if it gave one. */
  serverTime: Instant | undefined;
  /** The other address books of its account. */
  siblings: readonly MountSync[] = [];
  /** The records whose cards a person has just had put back as they were. The guard does not ask again. */
  readonly overruled = new Set<RecordId>();
  /** How many links this sync has made. They are not part of the book that the guard protects. */
  newLinks = 0;
  /** How many of its cards were from a backup. */
  oldCards = 0;
  private saved: string;

  private constructor(
    readonly tree: Tree,
    readonly run: OpenRun,
    readonly mount: Mount,
    readonly options: SyncOptions,
    readonly initial: MountState,
  ) {
    const { name, book, isolated, groups } = mount;
    const { full = false } = options;
    const isReshaped = initial.shape !== shapeOf(mount);
    this.side = { id: initial.id, source: `remote:${name}`, address: mount.address, book, isolated, groups };
    this.report = emptyReport(name);
    this.cards = new CardStates(initial, full);
    this.refusals = new Refusals(initial, tree.moment().now, full);
    this.outbox = new Outbox(this.side, initial, isReshaped);
    for (const id of this.refusals.due.keys()) this.outbox.pending.add(id);
    const token = full || isReshaped ? undefined : initial.token;
    this.listing = {
      token,
      listedOn: initial.listedOn,
      clockOffsetDays: initial.clockOffsetDays,
      unlisted: new Set(initial.unlisted),
    };
    this.held = initial.held;
    this.showsBackup = initial.showsBackup === true;
    this.saved = JSON.stringify(initial);
  }

  /** A mount that is new, or whose address or book has changed, starts with no links, so no card is missing from it. */
  static async open(tree: Tree, run: OpenRun, mount: Mount, options: SyncOptions): Promise<MountSync> {
    const { name, address, book } = mount;
    const state = await tree.write(run, async (writer) => {
      const known = await writer.data.get(MOUNTS, name);
      if (known?.address === address && known.book === book) return known;
      if (known) await forgetMount(writer, name);
      const id = await openSide(writer, `remote:${name}`);
      const fresh = freshState(id, mount);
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
    return MountSync.writeAll(this.tree, this.run, [this], work);
  }

  /** The same for several mounts. If the transaction is not committed, their cards keep the states that they had. */
  static async writeAll<Result>(
    tree: Tree,
    run: OpenRun,
    mounts: readonly MountSync[],
    work: (writer: Writer) => Promise<Result>,
  ): Promise<Result> {
    let rollbacks: (() => void)[] = [];
    try {
      return await tree.write(run, async (writer) => {
        rollbacks = mounts.map(({ cards }) => cards.savepoint());
        const result = await work(writer);
        for (const mount of mounts) mount.saveState(writer);
        return result;
      });
    } catch (error) {
      for (const rollBack of rollbacks) rollBack();
      throw error;
    }
  }

  private saveState(writer: Writer): void {
    const { listedOn, firstRuns } = this.initial;
    const { listing, outbox } = this;
    const token = listing.unlisted.size > MOST_UNLISTED ? undefined : listing.token;
    const state: MountState = {
      id: this.side.id,
      address: this.mount.address,
      book: this.mount.book,
      shape: shapeOf(this.mount),
      token,
      listedOn: listing.listedOn,
      clockOffsetDays: listing.clockOffsetDays,
      firstRuns: !listedOn && writer.runId ? [...firstRuns, writer.runId] : firstRuns,
      cursor: outbox.cursor,
      pending: [...outbox.pending],
      retry: this.cards.toFetch(),
      unlisted: token === undefined ? [] : [...listing.unlisted],
      held: this.held,
      showsBackup: this.showsBackup || undefined,
      setAside: this.setAside(),
    };
    const text = JSON.stringify(state);
    if (text !== this.saved) writer.data.put(MOUNTS, this.mount.name, state);
    this.saved = text;
  }

  /** A server is put back from a backup as a whole, so the account's other address books are distrusted too. */
  noteBackup(writer: Writer): void {
    for (const mountSync of [this, ...this.siblings]) {
      if (mountSync.showsBackup) continue;
      mountSync.showsBackup = true;
      mountSync.saveState(writer);
    }
  }

  /** Tells a card's state what has happened, and does what that calls for. */
  advance(href: Href, event: CardEvent): void {
    for (const action of this.cards.advance(href, event)) {
      if (action.action === 'report-set-aside') this.report.problems.push(setAsideMessage(action.card));
      else this.report[action.action === 'warn' ? 'warnings' : 'problems'].push(action.message);
    }
  }

  /** How many contacts the side held before this sync. */
  async size(reader: Reader): Promise<number> {
    let links = 0;
    for await (const [, { etag }] of reader.data.scan(placesOf(this.side))) if (etag !== undefined) links++;
    return links - this.newLinks;
  }

  heldIn(direction: Direction): Held[] {
    return this.held.filter((held) => held.direction === direction);
  }

  /** Replaces what is held in one direction. */
  hold(direction: Direction, held: readonly Held[]): void {
    this.held = [...this.held.filter((other) => other.direction !== direction), ...held];
  }

  private setAside(): SetAside[] {
    return [...this.cards.setAside(), ...this.refusals.all()];
  }

  /** A pull-only remote is told nothing, but its cursor still says which edits were made since its last sync. */
  skipPushes(): Promise<void> {
    return this.write(async ({ head }) => {
      if (this.held.length === 0) this.outbox.cursor = head.position;
    });
  }

  finalReport(): RemoteReport {
    const { report, held } = this;
    for (const card of this.refusals.fresh())
      report[card.leftOut ? 'warnings' : 'problems'].push(setAsideMessage(card));
    if (this.oldCards > 0) report.warnings.push(oldCardsWarning(this.oldCards));
    const unfound = this.cards
      .withStatus('create-unconfirmed')
      .map(([, { name }]) => `${name} was sent, but cannot be found. The next sync looks again.`);
    const [problems, warnings] = [[...new Set([...report.problems, ...unfound])], [...new Set(report.warnings)]];
    return { ...report, held, setAside: this.setAside(), problems, warnings };
  }

  /** Counts a step. `cards` gives the contact before and after it, and is called only if someone listens. */
  reportStep(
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
