import { batchesOf } from '../../base/batches.js';
import { concurrently, together } from '../../base/concurrently.js';
import { TempodexError } from '../../base/errors.js';
import { nameOn, type RecordId } from '../../books/records/record.js';
import type { Writer } from '../../books/tree/transaction.js';
import type { MountSync } from '../mount-sync.js';
import { Intake } from '../pull/intake.js';
import { fetchInto } from '../pull/pull.js';
import type { Href } from '../remote.js';
import { planFor, planPushes } from './plan-pushes.js';
import { recordIntent, recordOutcome, reportPush, type Write } from './write.js';

/** The intents of a batch are recorded in one transaction, and its cards read back in one request. */
const WRITES_A_BATCH = 100;
const ATTEMPTS_A_SYNC = 3;

/** Tells one mount what it has not been told, in as many rounds as the sync gives it. */
export class Pusher {
  private readonly attempts = new Map<RecordId, number>();
  /** Why a record's last write has to be made again. */
  private readonly setbacks = new Map<RecordId, string>();

  constructor(readonly mountSync: MountSync) {}

  /** Returns whether it wrote anything. */
  async round(): Promise<boolean> {
    const { mountSync } = this;
    const { due, waiting, position } = await planPushes(mountSync);
    // Until the round ends, the old cursor and these stand for all that is due.
    const wasPending = [...mountSync.outbox.pending];
    const left = new Set(waiting);
    const progress = { remote: mountSync.mount.name, direction: 'push' as const, done: 0, total: due.flat().length };
    let hasWritten = false;
    for (const stage of due) {
      // One batch is read back while the next is sent, so that the server is never idle.
      let readBack = async () => {};
      for (const batch of batchesOf(stage, WRITES_A_BATCH)) {
        const writes = mountSync.isActive ? await mountSync.write((writer) => this.prepare(writer, batch, left)) : [];
        const sending = this.send(writes, left);
        await together<unknown>([sending, readBack()]);
        readBack = await sending;
        hasWritten ||= writes.length > 0;
        progress.done += batch.length;
        mountSync.options.onProgress?.({ ...progress });
      }
      await readBack();
    }
    if (!mountSync.isActive) return false;
    if (wasPending.length === 0 && left.size === 0 && mountSync.outbox.cursor === position) return hasWritten;
    await mountSync.write(async (writer) => {
      for (const id of wasPending) mountSync.outbox.pending.delete(id);
      for (const record of await writer.records(wasPending))
        if (await planFor(writer, mountSync, record)) left.add(record.id);
      for (const id of left) mountSync.outbox.pending.add(id);
      mountSync.outbox.cursor = position;
    });
    return hasWritten;
  }

  private async prepare(writer: Writer, ids: readonly RecordId[], left: Set<RecordId>): Promise<Write[]> {
    const { mountSync } = this;
    const writes: Write[] = [];
    for (const record of await writer.records(ids)) {
      const plan = await planFor(writer, mountSync, record);
      if (!plan) continue;
      const attempt = (this.attempts.get(record.id) ?? 0) + 1;
      this.attempts.set(record.id, attempt);
      const giveUp = (reason: string) => {
        this.attempts.set(record.id, Number.POSITIVE_INFINITY);
        if (Number.isFinite(attempt))
          mountSync.report.problems.push(`${nameOn(record, writer.today)} was not written: ${reason}`);
        left.add(record.id);
      };
      if (plan === 'wait') left.add(record.id);
      else if (mountSync.options.dryRun) {
        if (attempt === 1) reportPush(writer, mountSync, record, plan);
      } else if (attempt > ATTEMPTS_A_SYNC && this.setbacks.has(record.id))
        giveUp(`${this.setbacks.get(record.id)}. The next sync tries again.`);
      else {
        try {
          writes.push(await recordIntent(writer, mountSync, record, plan));
        } catch (error) {
          if (!(error instanceof TempodexError)) throw error;
          giveUp(error.message);
        }
      }
    }
    return writes;
  }

  /** Makes the writes and keeps their outcomes. Returns the function that reads their cards back. */
  private async send(writes: readonly Write[], left: Set<RecordId>): Promise<() => Promise<void>> {
    if (writes.length === 0) return async () => {};
    const { mountSync } = this;
    const { remote, concurrency } = mountSync.mount;
    const failures: unknown[] = [];
    await concurrently(writes, concurrency, async (write) => {
      if (!mountSync.isActive) return;
      const { href, etag } = write.link;
      write.outcome = await (write.card === undefined
        ? remote.remove(href, etag ?? '')
        : remote.put(href, write.card, etag));
    }).catch((error) => failures.push(error));

    const [hrefs, answered] = [[] as Href[], new Set<Href>()];
    await mountSync.write(async (writer) => {
      for (const write of writes) {
        const { record, outcome } = write;
        const href = await recordOutcome(writer, mountSync, write);
        if (href !== undefined) hrefs.push(href);
        if (outcome?.status === 'done') {
          if (href !== undefined) answered.add(href);
          this.setbacks.delete(record.id);
        } else if (outcome?.status === 'refused') {
          if (mountSync.refusals.of(record.id)?.leftOut) left.add(record.id);
        } else {
          this.setbacks.set(
            record.id,
            outcome?.status === 'unknown' ? outcome.reason : 'the server keeps answering that the card has changed',
          );
          left.add(record.id);
        }
      }
    });
    if (failures.length > 0) throw failures[0];

    return async () => {
      const intake = new Intake(mountSync, answered);
      await fetchInto(mountSync, intake, hrefs);
      if (intake.hasMoreToDo) await mountSync.write((writer) => intake.finish(writer));
    };
  }
}
