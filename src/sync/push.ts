import { batchesOf } from '../batches.js';
import { lookUp, uidKey } from '../books/index-keys.js';
import { getLink, type Link, placesOf, setLink } from '../books/links.js';
import { type ContactRecord, nameOn, type RecordId } from '../books/record.js';
import type { Reader, Writer } from '../books/transaction.js';
import { cardFor } from '../books/view.js';
import { concurrently } from '../concurrently.js';
import { TempodexError } from '../errors.js';
import { meantBy } from '../history/baseline.js';
import type { Item } from '../history/item.js';
import { isGroup } from '../history/project.js';
import { bareUid } from '../history/properties.js';
import type { Version } from '../vcard/card.js';
import type { Exchange } from './exchange.js';
import { Intake } from './intake.js';
import type { PushPlan } from './plan.js';
import { fetchInto } from './pull.js';
import type { Href, Written } from './remote.js';
import { planFor, survey, versionOf } from './survey.js';

/** The intents of a batch are recorded in one transaction, and its cards read back in one request. */
const WRITES_A_BATCH = 100;
const ATTEMPTS_A_SYNC = 3;

/** One write, from its recorded intent to its outcome. */
interface Write {
  readonly record: ContactRecord;
  readonly plan: PushPlan;
  /** With the intent. */
  readonly link: Link;
  readonly card?: string;
  outcome?: Written;
}

/** A card keeps the version that its side has it in, except that Radicale and Cyrus damage a 4.0 photo. */
function versionFor({ side }: Exchange, view: readonly Item[], link: Link): Version {
  const wants4 = link.version === '4.0' || (link.etag === undefined && side.groups === 'vcard4' && isGroup(view));
  return wants4 && !view.some((item) => item.blob) ? '4.0' : '3.0';
}

async function newLink(
  writer: Writer,
  { side, mount, setAside, retry }: Exchange,
  record: ContactRecord,
): Promise<Link> {
  let uid = record.uid;
  for (const other of await lookUp(writer, [uidKey(uid)])) {
    if (bareUid((await getLink(writer, side, other.id))?.uid ?? '') === bareUid(record.uid)) uid = record.id;
  }
  const named = /^[a-z\d][a-z\d-]{0,63}$/i.test(uid) ? mount.remote.hrefFor(uid) : undefined;
  const isFree =
    named !== undefined && !setAside.has(named) && !retry.has(named) && !(await writer.data.get(placesOf(side), named));
  return {
    href: isFree ? named : mount.remote.hrefFor(record.id),
    uid,
    version: '3.0',
    baseline: [],
    toldOn: writer.today,
  };
}

/** Records that a write is about to be made. Whatever happens next, the next sync will fetch that card. */
async function intend(writer: Writer, exchange: Exchange, record: ContactRecord, plan: PushPlan): Promise<Write> {
  const old = plan.action === 'create' ? undefined : plan.link;
  const base = old ?? (await newLink(writer, exchange, record));
  const lastDay = record.revisions.at(-1)?.day;
  const write: Write =
    plan.action === 'delete'
      ? { record, plan, link: { ...base, intent: { action: 'delete' } } }
      : {
          record,
          plan,
          link: {
            ...base,
            revisedOn: lastDay,
            intent: { action: 'put', sent: plan.view, rev: record.rev, day: writer.today },
          },
          card: await cardFor(writer, record, plan.view, base.uid, versionFor(exchange, plan.view, base)),
        };
  setLink(writer, exchange.side, record.id, old, write.link);
  exchange.retry.add(base.href);
  exchange.unlisted.add(base.href);
  return write;
}

function note(reader: Reader, exchange: Exchange, record: ContactRecord, plan: PushPlan): void {
  exchange.note(reader, 'push', plan.action, record, () => [
    plan.action === 'create' ? [] : plan.link.baseline.flatMap((pairing) => meantBy(pairing) ?? []),
    plan.action === 'delete' ? [] : plan.view,
  ]);
}

/** Keeps a write's outcome, and returns the href to read back, if any. */
async function conclude(
  writer: Writer,
  exchange: Exchange,
  { record, plan, link, outcome }: Write,
): Promise<Href | undefined> {
  const relink = (next: Link | undefined) => setLink(writer, exchange.side, record.id, link, next);
  // The contact may have been forgotten while the write was under way.
  if (!(await getLink(writer, exchange.side, record.id))) return undefined;
  if (outcome?.status === 'unknown') return link.href;
  if (outcome?.status === 'done') {
    note(writer, exchange, record, plan);
    if (link.intent?.action === 'put') {
      const href = outcome.movedTo ?? link.href;
      relink({ ...link, href, intent: { ...link.intent, answeredEtag: outcome.etag } });
      exchange.retry.delete(link.href);
      exchange.retry.add(href);
      exchange.unlisted.add(href);
      return href;
    }
  }
  relink(outcome?.status === 'done' || plan.action === 'create' ? undefined : plan.link);
  if (outcome?.status === 'stale') return link.href;
  exchange.retry.delete(link.href);
  if (outcome?.status === 'refused') {
    const name = nameOn(record, writer.today);
    exchange.putAside({
      direction: 'push',
      href: link.href,
      record: record.id,
      name,
      reason: outcome.reason,
      version: versionOf(plan),
    });
  }
  return undefined;
}

/** Tells one mount what it has not been told, in as many rounds as the sync gives it. */
export class Pusher {
  private readonly attempts = new Map<RecordId, number>();
  /** Why a record's last write has to be made again. */
  private readonly setbacks = new Map<RecordId, string>();

  constructor(private readonly exchange: Exchange) {}

  /** Returns whether it wrote anything. */
  async round(): Promise<boolean> {
    const { exchange } = this;
    const { due, waiting, position } = await survey(exchange);
    // Until the round ends, the old cursor and these stand for all that is due.
    const wasPending = [...exchange.pending];
    const left = new Set(waiting);
    const progress = { remote: exchange.mount.name, direction: 'push' as const, done: 0, total: due.length };
    let hasWritten = false;
    for (const batch of batchesOf(due, WRITES_A_BATCH)) {
      if (!exchange.isActive) return false;
      const writes = await exchange.write((writer) => this.prepare(writer, batch, left));
      if (writes.length > 0) await this.send(writes, left);
      hasWritten ||= writes.length > 0;
      progress.done += batch.length;
      exchange.options.onProgress?.({ ...progress });
    }
    await exchange.write(async (writer) => {
      for (const id of wasPending) exchange.pending.delete(id);
      for (const record of await writer.records(wasPending))
        if (await planFor(writer, exchange, record)) left.add(record.id);
      for (const id of left) exchange.pending.add(id);
      exchange.cursor = position;
    });
    return hasWritten;
  }

  private async prepare(writer: Writer, ids: readonly RecordId[], left: Set<RecordId>): Promise<Write[]> {
    const { exchange } = this;
    const writes: Write[] = [];
    for (const record of await writer.records(ids)) {
      const plan = await planFor(writer, exchange, record);
      if (!plan) continue;
      const attempt = (this.attempts.get(record.id) ?? 0) + 1;
      this.attempts.set(record.id, attempt);
      const giveUp = (reason: string) => {
        this.attempts.set(record.id, Number.POSITIVE_INFINITY);
        if (Number.isFinite(attempt))
          exchange.report.problems.push(`${nameOn(record, writer.today)} was not written: ${reason}`);
        left.add(record.id);
      };
      if (plan === 'wait') left.add(record.id);
      else if (exchange.options.dryRun) {
        if (attempt === 1) note(writer, exchange, record, plan);
      } else if (attempt > ATTEMPTS_A_SYNC && this.setbacks.has(record.id))
        giveUp(`${this.setbacks.get(record.id)}. The next sync tries again.`);
      else {
        try {
          writes.push(await intend(writer, exchange, record, plan));
        } catch (error) {
          if (!(error instanceof TempodexError)) throw error;
          giveUp(error.message);
        }
      }
    }
    return writes;
  }

  private async send(writes: readonly Write[], left: Set<RecordId>): Promise<void> {
    const { exchange } = this;
    const { remote, concurrency } = exchange.mount;
    const failures: unknown[] = [];
    await concurrently(writes, concurrency, async (write) => {
      if (!exchange.isActive) return;
      const { href, etag } = write.link;
      write.outcome = await (write.card === undefined
        ? remote.remove(href, etag ?? '')
        : remote.put(href, write.card, etag));
    }).catch((error) => failures.push(error));

    const [hrefs, answered] = [[] as Href[], new Set<Href>()];
    await exchange.write(async (writer) => {
      for (const write of writes) {
        const { record, outcome } = write;
        const href = await conclude(writer, exchange, write);
        if (href !== undefined) hrefs.push(href);
        if (outcome?.status === 'done') {
          if (href !== undefined) answered.add(href);
          this.setbacks.delete(record.id);
        } else if (outcome?.status !== 'refused') {
          this.setbacks.set(
            record.id,
            outcome?.status === 'unknown' ? outcome.reason : 'the server keeps answering that the card has changed',
          );
          left.add(record.id);
        }
      }
    });
    if (failures.length > 0) throw failures[0];

    const intake = new Intake(exchange, answered);
    await fetchInto(exchange, intake, hrefs);
    await exchange.write((writer) => intake.finish(writer));
  }
}
