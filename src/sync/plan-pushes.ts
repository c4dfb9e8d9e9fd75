import { batchesOf } from '../base/batches.js';
import { amendRecord, changeRecord } from '../books/records/change.js';
import { type ContactRecord, isInScope, nameOn, type RecordId, reopened } from '../books/records/record.js';
import { readFeed } from '../books/tree/feed.js';
import type { Reader, Writer } from '../books/tree/transaction.js';
import { digestOf } from '../history/facts/key.js';
import { mustHold } from '../sides/guard/rule.js';
import { getLink } from '../sides/links.js';
import { prepareGroups, viewOf } from '../sides/view.js';
import type { MountSync } from './mount-sync.js';
import { type PushPlan, planPush, strippedBy } from './plan.js';
import type { Held } from './report.js';

const RECORDS_A_TRANSACTION = 500;

export const versionOf = (plan: PushPlan) => (plan.action === 'delete' ? 'delete' : digestOf(plan.view));

/** What the mount must be told of a record now. `wait` is for a card whose content we do not know. */
export async function planFor(
  reader: Reader,
  exchange: MountSync,
  record: ContactRecord,
): Promise<PushPlan | 'wait' | undefined> {
  const link = await getLink(reader, exchange.side, record.id);
  const plan = planPush(await viewOf(reader, exchange.side, record, link), link, reader.context);
  const refusal = exchange.setAside.get(record.id);
  if (plan && refusal && refusal.version === versionOf(plan)) return undefined;
  exchange.setAside.delete(record.id);
  return plan && link && (link.intent || exchange.retry.has(link.href) || exchange.setAside.has(link.href))
    ? 'wait'
    : plan;
}

/** Takes back, here, what a held push would have done there. */
async function restore(writer: Writer, exchange: MountSync, held: readonly Held[]): Promise<void> {
  const { side } = exchange;
  for (const { record: id } of held) {
    const record = await writer.record(id);
    const plan = record && (await planFor(writer, exchange, record));
    if (!record || !plan || plan === 'wait') continue;
    if (plan.action === 'delete') {
      const books = isInScope(record, side) ? record.books : [...record.books, side.book];
      await changeRecord(writer, record, { ...reopened(record), books }, side.source);
    } else await amendRecord(writer, record, { add: strippedBy(plan, record, writer.context) }, side.source);
  }
}

async function isTooMuch(reader: Reader, exchange: MountSync, harm: readonly Held[]): Promise<boolean> {
  if (exchange.wasHeld('push', new Set(harm.map(({ record }) => record)))) return true;
  const deleted = harm.filter(({ action }) => action === 'delete').length;
  return harm.length >= 2 && mustHold({ deleted, harmed: harm.length, size: await exchange.size(reader) });
}

interface Survey {
  /** The records to write, and then the groups, as they name their members by the side's UIDs. */
  readonly due: readonly (readonly RecordId[])[];
  /** The records that need a write which cannot or may not be made now. */
  readonly waiting: readonly RecordId[];
  /** How much of the feed this covers. */
  readonly position: number;
}

/** Finds what the mount has not been told, and puts what would delete or strip before the guard. */
export async function planPushes(exchange: MountSync): Promise<Survey> {
  const { position, changed } = await exchange.tree.read(async ({ data, head }) => ({
    position: head.position,
    changed: await readFeed(data, exchange.cursor, head.position),
  }));
  // A record's first place in the feed is its birth.
  const ids = [...new Set([...exchange.pending, ...changed.filter((id) => !exchange.born.delete(id))])];
  const [contacts, groups, waiting]: [RecordId[], RecordId[], RecordId[]] = [[], [], []];
  const harm: Held[] = [];
  const ordered =
    ids.length > RECORDS_A_TRANSACTION
      ? await exchange.tree.read(async ({ data }) => data.inReadingOrder(ids, (id) => id))
      : ids;
  for (const batch of batchesOf(ordered, RECORDS_A_TRANSACTION)) {
    await exchange.write(async (writer) => {
      const records = await writer.records(batch);
      await prepareGroups(writer, exchange.side, records);
      for (const record of records) {
        const plan = await planFor(writer, exchange, record);
        if (plan) (plan === 'wait' ? waiting : record.contact ? contacts : groups).push(record.id);
        if (!plan || plan === 'wait') continue;
        const action =
          plan.action === 'delete' ? 'delete' : strippedBy(plan, record, writer.context).length > 0 && 'strip';
        if (action) harm.push({ record: record.id, name: nameOn(record, writer.today), direction: 'push', action });
      }
    });
  }

  const { decision } = exchange.options;
  const isHeld =
    harm.length > 0 &&
    decision !== 'allow-deletes' &&
    (await exchange.tree.read((reader) => isTooMuch(reader, exchange, harm)));
  const held = isHeld && decision === undefined ? harm : [];
  exchange.hold('push', held);
  if (isHeld && decision === 'restore-missing') await exchange.write((writer) => restore(writer, exchange, harm));
  const heldIds = new Set(held.map(({ record }) => record));
  return {
    due: [contacts, groups].map((stage) => stage.filter((id) => !heldIds.has(id))),
    waiting: [...waiting, ...heldIds],
    position,
  };
}
