import { batchesOf } from '../../base/batches.js';
import { type ContactRecord, isGroupRecord, type RecordId } from '../../books/records/record.js';
import type { Reader, Writer } from '../../books/tree/transaction.js';
import { digestOf } from '../../history/facts/key.js';
import { judgeBatches } from '../../sides/guard/batches.js';
import { putContactBack, putValuesBack } from '../../sides/guard/put-back.js';
import { type Held, type Removal, removalOf } from '../../sides/guard/rule.js';
import { getLink } from '../../sides/links.js';
import { prepareGroups, viewOf } from '../../sides/view.js';
import type { MountSync } from '../mount-sync.js';
import { type PushPlan, planPush, strippedBy } from '../plan.js';
import { UNFOUND } from '../refusals.js';
import { lighterView } from './lighter.js';

const RECORDS_A_TRANSACTION = 500;

export const versionOf = (plan: PushPlan) => (plan.action === 'delete' ? 'delete' : digestOf(plan.whole ?? plan.view));

/** The plan as far as a refusal allows it: whole if that was of something else, or lighter, or not at all. */
function despiteRefusal(
  { context }: Reader,
  { refusals }: MountSync,
  record: ContactRecord,
  plan: PushPlan | undefined,
) {
  const refusal = refusals.of(record.id);
  if (plan?.action === 'create' && refusal?.version === UNFOUND) return undefined;
  if (!plan || !refusal || refusal.version !== versionOf(plan)) {
    refusals.lift(record.id);
    return plan;
  }
  if (plan.action === 'delete' || !refusal.leftOut) return undefined;
  const link = plan.action === 'update' ? plan.link : undefined;
  const lighter = planPush(record, lighterView(plan.view, link, refusal.leftOut, context), link, context);
  return lighter && { ...lighter, whole: plan.view };
}

/** What the mount must be told of a record now. `wait` is for a card whose content we do not know. */
export async function planFor(
  reader: Reader,
  mountSync: MountSync,
  record: ContactRecord,
): Promise<PushPlan | 'wait' | undefined> {
  const link = await getLink(reader, mountSync.side, record.id);
  const whole = planPush(record, await viewOf(reader, mountSync.side, record, link), link, reader.context);
  const plan = despiteRefusal(reader, mountSync, record, whole);
  const isCardUnknown = link !== undefined && (link.intent !== undefined || !mountSync.cards.isInStep(link.href));
  return plan && isCardUnknown ? 'wait' : plan;
}

/** Takes back, here, what held pushes would have done there. */
async function putBack(writer: Writer, mountSync: MountSync, held: readonly Held[]): Promise<void> {
  for (const { record: id } of held) {
    const record = await writer.record(id);
    const plan = record && (await planFor(writer, mountSync, record));
    if (!record || !plan || plan === 'wait') continue;
    if (plan.action === 'delete') await putContactBack(writer, mountSync.side, record);
    else await putValuesBack(writer, mountSync.side, record, strippedBy(plan, record, writer.context));
  }
}

function removalIn(reader: Reader, record: ContactRecord, plan: PushPlan): Removal | undefined {
  // All that a merged-away card says goes to the side on the merged one.
  if (record.mergedInto) return undefined;
  if (plan.action === 'delete') return removalOf(reader, record, 'push', 'delete');
  return strippedBy(plan, record, reader.context).length > 0 ? removalOf(reader, record, 'push', 'strip') : undefined;
}

/** Puts the removals before the guard, and returns the records that it holds. */
async function judge(mountSync: MountSync, removals: readonly Removal[]): Promise<Set<RecordId>> {
  const { side, options } = mountSync;
  if (removals.length === 0 && !options.decision) mountSync.hold('push', []);
  else {
    await mountSync.write(async (writer) => {
      const size = () => mountSync.size(writer);
      const batch = { side, direction: 'push', removals, held: mountSync.heldIn('push'), size } as const;
      const verdict = await judgeBatches(writer, [batch], options.decision);
      mountSync.hold('push', verdict === 'hold' ? removals : []);
      if (verdict === 'put-back') await putBack(writer, mountSync, removals);
    });
  }
  return new Set(mountSync.heldIn('push').map(({ record }) => record));
}

interface DuePushes {
  /** The records to write, and then the groups, as they name their members by the side's UIDs. */
  readonly due: readonly (readonly RecordId[])[];
  /** The records that need a write which cannot or may not be made now. */
  readonly waiting: readonly RecordId[];
  /** How much of the feed this covers. */
  readonly position: number;
}

/** Finds what the mount has not been told, and puts what would delete or strip before the guard. */
export async function planPushes(mountSync: MountSync): Promise<DuePushes> {
  const { ids, position } = await mountSync.tree.read((reader) =>
    mountSync.outbox.candidates(reader, mountSync.refusals),
  );
  const [contacts, groups, waiting]: [RecordId[], RecordId[], RecordId[]] = [[], [], []];
  const removals: Removal[] = [];

  const ordered =
    ids.length > RECORDS_A_TRANSACTION
      ? await mountSync.tree.read(async ({ data }) => data.inReadingOrder(ids, (id) => id))
      : ids;
  for (const batch of batchesOf(ordered, RECORDS_A_TRANSACTION)) {
    await mountSync.write(async (writer) => {
      const records = await writer.records(batch);
      await prepareGroups(writer, mountSync.side, records);
      for (const record of records) {
        const plan = await planFor(writer, mountSync, record);
        if (plan === 'wait') waiting.push(record.id);
        else if (plan) {
          (isGroupRecord(record) ? groups : contacts).push(record.id);
          const removal = removalIn(writer, record, plan);
          if (removal && !mountSync.overruled.has(record.id)) removals.push(removal);
        }
      }
    });
  }

  const held = await judge(mountSync, removals);
  return {
    due: [contacts, groups].map((stage) => stage.filter((id) => !held.has(id))),
    waiting: [...waiting, ...held],
    position,
  };
}
