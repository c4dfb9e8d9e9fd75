import type { ContactRecord, RecordId } from '../../books/records/record.js';
import { nameOn } from '../../books/records/record.js';
import type { Reader, Writer } from '../../books/tree/transaction.js';
import { project } from '../../history/cards/project.js';
import { applyDeletion, isDeletion } from '../../sides/apply.js';
import { type Batch, judgeBatches, type Verdict } from '../../sides/guard/batches.js';
import { type Removal, removalOf } from '../../sides/guard/rule.js';
import { getLink, type Link, setLink } from '../../sides/links.js';
import { propose, proposeWithoutRemovals } from '../../sides/propose.js';
import { viewOf } from '../../sides/view.js';
import type { MountSync } from '../mount-sync.js';
import { UNFOUND } from '../refusals.js';
import { applyPulled } from './apply.js';

// A pull leaves missing and stripped cards as they are. Once every mount has been pulled, those of one book come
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
function unlink(writer: Writer, mountSync: MountSync, { record, link }: Linked): void {
  setLink(writer, mountSync.side, record.id, link, undefined);
  mountSync.advance(link.href, { type: 'settled' });
  if (mountSync.mount.mode !== 'pull') mountSync.outbox.pending.add(record.id);
  if (!link.isUnfound) return;
  // The server may keep each such card where we cannot see it, and every try would make one more.
  const reason = 'the server took its card, but does not show it. `tempodex sync --full` sends it once more.';
  const name = nameOn(record, writer.today);
  mountSync.refusals.add({ direction: 'push', href: link.href, record: record.id, name, reason, version: UNFOUND });
}

/** An edit beats only a concurrent delete, not one on a side that could not be told of the edit when it last synced. */
async function deletesContact(writer: Writer, mountSync: MountSync, { record, link }: Linked): Promise<boolean> {
  const { mount, side, refusals, outbox } = mountSync;
  if (mount.mode === 'push') return false;
  if (await isDeletion(writer, side, record, link)) return true;
  const couldNotBeTold = mount.mode === 'pull' || refusals.has(record.id);
  if (!couldNotBeTold || (await outbox.hasChangedSinceLastSync(writer, record))) return false;
  return (await viewOf(writer, side, record, link)) !== undefined;
}

/** What one mount would remove. Cards whose going deletes nothing are let go on the way. */
async function batchOf(writer: Writer, mountSync: MountSync): Promise<Batch> {
  const removals: Removal[] = [];
  for (const [, { record }] of mountSync.cards.withStatus('missing')) {
    const card = await linked(writer, mountSync, record);
    if (!card) continue;
    if (await deletesContact(writer, mountSync, card)) removals.push(removalOf(writer, card.record, 'pull', 'delete'));
    else unlink(writer, mountSync, card);
  }
  const stripped = mountSync.cards.withStatus('stripped').map(([, { record }]) => record);
  for (const record of await writer.records(stripped)) removals.push(removalOf(writer, record, 'pull', 'strip'));
  return {
    side: mountSync.side,
    direction: 'pull',
    removals,
    held: mountSync.heldIn('pull'),
    size: () => mountSync.size(writer),
  };
}

async function settleStripped(writer: Writer, mountSync: MountSync, verdict: Verdict): Promise<void> {
  const { side } = mountSync;
  for (const [href, { record, incoming }] of mountSync.cards.withStatus('stripped')) {
    const card = await linked(writer, mountSync, record);
    if (!card) continue;
    const whole = await propose(writer, side, incoming, card.record, card.link);
    await applyPulled(
      writer,
      mountSync,
      verdict === 'apply' ? whole : await proposeWithoutRemovals(writer, side, whole),
    );
    mountSync.advance(href, { type: 'stripping-judged' });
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
    unlink(writer, mountSync, card);
  }
}

export function hasRemovalsToJudge(mountSync: MountSync): boolean {
  const { cards } = mountSync;
  return [cards.withStatus('missing'), cards.withStatus('stripped'), mountSync.heldIn('pull')].flat().length > 0;
}

/** Judges what the mounts of one book have pulled. */
export async function judgeRemovals(writer: Writer, mountSyncs: readonly MountSync[]): Promise<void> {
  const batches = new Map<MountSync, Batch>();
  for (const mountSync of mountSyncs) batches.set(mountSync, await batchOf(writer, mountSync));
  const verdict = await judgeBatches(writer, [...batches.values()], mountSyncs[0]?.options.decision);
  for (const [mountSync, { removals }] of batches) mountSync.hold('pull', verdict === 'hold' ? removals : []);
  if (verdict === 'hold') return;

  // Stripped cards go first, since an edit beats a delete.
  for (const mountSync of mountSyncs) await settleStripped(writer, mountSync, verdict);
  for (const mountSync of mountSyncs) await settleMissing(writer, mountSync, verdict);
}
