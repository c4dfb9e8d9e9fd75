import type { ContactRecord, RecordId } from '../books/records/record.js';
import { readFeed } from '../books/tree/feed.js';
import type { Reader, Writer } from '../books/tree/transaction.js';
import { mayConcern } from '../sides/concern.js';
import { linksOf, type Side } from '../sides/links.js';
import type { Refusals } from './refusals.js';
import type { MountState } from './state.js';

/** Which records one mount may have to be told of: those on the feed past its cursor, and those left over from before. */
export class Outbox {
  cursor: number;
  readonly pending: Set<RecordId>;
  /** Records that were just made of this side's cards, and so need no push unless they change again. */
  private readonly createdFromThisSide = new Set<RecordId>();
  /** What has changed since the mount's last sync, as far as the feed has been read. */
  private readonly changed: { position: number; readonly ids: Set<RecordId> };

  constructor(
    private readonly side: Side,
    initial: Pick<MountState, 'cursor' | 'pending'>,
    startsOver: boolean,
  ) {
    this.cursor = startsOver ? 0 : initial.cursor;
    this.pending = new Set(initial.pending);
    this.changed = { position: initial.cursor, ids: new Set(initial.pending) };
  }

  noteCreatedFromThisSide(id: RecordId): void {
    this.createdFromThisSide.add(id);
  }

  /** The records to look at, and the position in the feed that they cover. */
  async candidates(reader: Reader, refusals: Refusals): Promise<{ ids: RecordId[]; position: number }> {
    const { data, head } = reader;
    const backlog = head.position - this.cursor - this.createdFromThisSide.size;
    const isOfConcern = await mayConcern(reader, this.side, linksOf(this.side), backlog);
    const ids = new Set(this.pending);
    for (const id of await readFeed(data, this.cursor, head.position)) {
      // A record's first entry in the feed is its creation. Only a second one is news to the side that it came from.
      if (this.createdFromThisSide.has(id)) this.createdFromThisSide.delete(id);
      else if (isOfConcern(id) || refusals.has(id)) ids.add(id);
    }
    return { ids: [...ids], position: head.position };
  }

  /** Whether the record has changed since the mount's last sync, or had a write outstanding then. */
  async hasChangedSinceLastSync({ data, head, runId }: Writer, { id, runs }: ContactRecord): Promise<boolean> {
    const { changed } = this;
    for (const entry of await readFeed(data, changed.position, head.position)) changed.ids.add(entry);
    changed.position = head.position;
    return changed.ids.has(id) || (runId !== undefined && runs.includes(runId));
  }
}
