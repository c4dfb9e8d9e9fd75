import { changesIn, findRun } from '../../books/log/log.js';
import { amendRecord } from '../../books/records/change.js';
import type { ContactRecord, RecordId } from '../../books/records/record.js';
import { nameOn } from '../../books/records/record.js';
import type { Reader, Writer } from '../../books/tree/transaction.js';
import { project } from '../../history/cards/project.js';
import { revOf } from '../../history/facts/fact.js';
import { without } from '../../history/facts/match.js';
import { applyDeletion, isDeletion } from '../../sides/apply.js';
import { keepFormerLink } from '../../sides/former-links.js';
import { type Batch, judgeBatches, type Verdict } from '../../sides/guard/batches.js';
import type { Held } from '../../sides/guard/rule.js';
import { type Removal, removalOf } from '../../sides/guard/rule.js';
import { getLink, type Link, setLink } from '../../sides/links.js';
import type { Proposal } from '../../sides/propose.js';
import { propose, proposeAgain, proposeWithoutRemovals } from '../../sides/propose.js';
import { mayBeRollback, repeatsContent } from '../../sides/rollback.js';
import { viewOf } from '../../sides/view.js';
import type { MountSync } from '../mount-sync.js';
import { UNFOUND } from '../refusals.js';
import { applyPulled, keepNewerValues } from './apply.js';
import { followEarlierCopy } from './moves.js';

// A pull leaves missing and suspect cards as they are. Once every mount has been pulled, those of one book come
// before the guard together, and are applied, held or put back.

interface Linked {
  readonly record: ContactRecord;
  readonly link: Link;
}

async function linked(reader: Reader, { side }: MountSync, id: RecordId): Promise<Linked | undefined> {
  const [record, link] = [await reader.record(id), await getLink(reader, side, id)];
  return record && link && { record, link };
}

/** Lets go of a card that has gone. If the record is still meant for that side, the next push puts it back. */
async function unlink(writer: Writer, mountSync: MountSync, { record, link }: Linked): Promise<void> {
  setLink(writer, mountSync.side, record.id, link, undefined);
  const isOurDoing = link.intent?.action === 'delete';
  await keepFormerLink(writer, mountSync.side, record.id, link, isOurDoing ? 'deleted' : 'missing');
  mountSync.advance(link.href, { type: 'settled' });
  if (mountSync.mount.mode !== 'pull') mountSync.outbox.pending.add(record.id);
  if (!link.isUnfound) return;
  // The server may keep each such card where we cannot see it, and every try would make one more.
  const reason = 'the server took its card, but does not show it. `tempodex sync --full` sends it once more.';
  const name = nameOn(record, writer.today);
  mountSync.refusals.add({ direction: 'push', href: link.href, record: record.id, name, reason, version: UNFOUND });
}

/** Whether a person has edited the contact here since the side was last told, even if a second edit took that back. */
async function hasUnsentEdit(reader: Reader, { outbox }: MountSync, { record, link }: Linked): Promise<boolean> {
  const id = link.presumed || revOf(record) === link.rev ? undefined : record.runs.at(-1);
  const run = id && (await findRun(reader, id));
  if (!run || !['device', 'edit'].includes(run.kind) || run.isDerived || run.feed[1] <= outbox.cursor) return false;
  return (await changesIn(reader, run.id, record.id)).some((change) => !change.created && change.facts.length > 0);
}

/** An edit beats only a concurrent delete, not one on a side that could not be told of the edit when it last synced. */
async function deletesContact(writer: Writer, mountSync: MountSync, { record, link }: Linked): Promise<boolean> {
  const { mount, side, refusals, outbox } = mountSync;
  if (mount.mode === 'push') return false;
  if (await isDeletion(writer, side, record, link)) return !(await hasUnsentEdit(writer, mountSync, { record, link }));
  const couldNotBeTold = mount.mode === 'pull' || refusals.has(record.id);
  if (!couldNotBeTold || (await outbox.hasChangedSinceLastSync(writer, record))) return false;
  return (await viewOf(writer, side, record, link)) !== undefined;
}

async function* suspectsOf(reader: Reader, mountSync: MountSync) {
  for (const [href, { record, incoming }] of mountSync.cards.withStatus('suspect')) {
    const card = await linked(reader, mountSync, record);
    if (card)
      yield {
        href,
        record: card.record,
        proposal: await propose(reader, mountSync.side, incoming, card.record, card.link),
      };
  }
}

/** What one mount would remove. Cards that turn out to remove nothing are settled on the way. */
async function batchOf(writer: Writer, mountSync: MountSync): Promise<Batch> {
  const { side, showsBackup } = mountSync;
  const held = mountSync.heldIn('pull');
  const removals: Removal[] = [];
  for (const [, { record }] of mountSync.cards.withStatus('missing')) {
    const card = await linked(writer, mountSync, record);
    if (!card || (await followEarlierCopy(writer, mountSync, card.record, card.link))) continue;
    if (await deletesContact(writer, mountSync, card)) removals.push(removalOf(writer, card.record, 'pull', 'delete'));
    else await unlink(writer, mountSync, card);
  }

  const heldAsReverts = new Set(held.filter(({ action }) => action === 'revert').map(({ record }) => record));
  for await (const { href, record, proposal } of suspectsOf(writer, mountSync)) {
    const isRevert = mayBeRollback(writer, proposal, showsBackup || heldAsReverts.has(record.id));
    if (isRevert || proposal.stripped.length > 0)
      removals.push(removalOf(writer, record, 'pull', isRevert ? 'revert' : 'strip'));
    else {
      await applyPulled(writer, mountSync, proposal);
      mountSync.advance(href, { type: 'suspicion-judged' });
    }
  }
  // Old cards together with missing ones are what a backup looks like, with or without REVs.
  const has = (action: Removal['action']) => removals.some((removal) => removal.action === action);
  const isDistrusted = showsBackup || (has('revert') && has('delete'));
  return { side, direction: 'pull', removals, held, isDistrusted, size: () => mountSync.size(writer) };
}

/** Overrules a card that has gone back to old values. If it was edited since, what we never had is a person's work. */
async function undoRevert(writer: Writer, mountSync: MountSync, proposal: Proposal): Promise<void> {
  const { side } = mountSync;
  const { before, added, revived, isDatedByRev } = proposal;
  const isEdited = isDatedByRev || !repeatsContent(proposal);
  const news = isEdited ? without(added, revived) : [];
  if (before && news.length > 0) await amendRecord(writer, before, { add: news }, side.source);
  await keepNewerValues(writer, mountSync, await proposeAgain(writer, side, proposal));
}

async function settleSuspects(writer: Writer, mountSync: MountSync, removals: readonly Removal[], verdict: Verdict) {
  const reverted = new Set(removals.filter(({ action }) => action === 'revert').map(({ record }) => record));
  for await (const { href, record, proposal } of suspectsOf(writer, mountSync)) {
    if (verdict === 'apply') await applyPulled(writer, mountSync, proposal);
    else if (reverted.has(record.id)) {
      await undoRevert(writer, mountSync, proposal);
      mountSync.overruled.add(record.id);
    } else await applyPulled(writer, mountSync, await proposeWithoutRemovals(writer, mountSync.side, proposal));
    mountSync.advance(href, { type: 'suspicion-judged' });
  }
}

async function settleMissing(writer: Writer, mountSync: MountSync, verdict: Verdict): Promise<void> {
  for (const [, { record }] of mountSync.cards.withStatus('missing')) {
    const card = await linked(writer, mountSync, record);
    if (!card) continue;
    if (verdict === 'apply' && (await deletesContact(writer, mountSync, card))) {
      await applyDeletion(writer, mountSync.side, card.record);
      mountSync.reportStep(writer, 'pull', 'delete', card.record, () => [
        project(card.record, writer.today, writer.context),
        [],
      ]);
    }
    await unlink(writer, mountSync, card);
  }
}

/** A failed fetch is no news of a card, so what was held of it stays held. */
async function heldAndUnfetched(reader: Reader, mountSync: MountSync): Promise<Held[]> {
  const unfetched: Held[] = [];
  for (const held of mountSync.heldIn('pull')) {
    const link = await getLink(reader, mountSync.side, held.record);
    if (link && mountSync.cards.of(link.href).status === 'must-fetch') unfetched.push(held);
  }
  return unfetched;
}

export function hasRemovalsToJudge(mountSync: MountSync): boolean {
  const { cards } = mountSync;
  return (
    [cards.withStatus('missing'), cards.withStatus('suspect'), mountSync.heldIn('pull')].flat().length > 0 ||
    mountSync.showsBackup
  );
}

/** Judges what the mounts of one book have pulled. */
export async function judgeRemovals(writer: Writer, mountSyncs: readonly MountSync[]): Promise<void> {
  const batches = new Map<MountSync, Batch>();
  for (const mountSync of mountSyncs) batches.set(mountSync, await batchOf(writer, mountSync));
  const verdict = await judgeBatches(writer, [...batches.values()], mountSyncs[0]?.options.decision);
  for (const [mountSync, { removals }] of batches) {
    mountSync.hold('pull', [...(verdict === 'hold' ? removals : []), ...(await heldAndUnfetched(writer, mountSync))]);
    mountSync.showsBackup = false;
  }
  if (verdict === 'hold') return;

  // Suspect cards go first, since an edit beats a delete.
  for (const [mountSync, { removals }] of batches) await settleSuspects(writer, mountSync, removals, verdict);
  for (const mountSync of mountSyncs) await settleMissing(writer, mountSync, verdict);
}
