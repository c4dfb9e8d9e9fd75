import { type ContactRecord, nameOn, type RecordId } from '../books/records/record.js';
import type { Writer } from '../books/tree/transaction.js';
import { project } from '../history/cards/project.js';
import type { Item } from '../history/facts/item.js';
import { matchByKey } from '../history/facts/match.js';
import { itemBehind } from '../history/merge/baseline.js';
import { mustHold } from '../sides/guard/rule.js';
import { getLink, type Link, setLink } from '../sides/links.js';
import { acceptDeletion, type IncomingCard, isDeletion, propose } from '../sides/propose.js';
import { viewOf } from '../sides/view.js';
import { applyRevision } from './last-write.js';
import type { MountSync } from './mount-sync.js';
import type { Held } from './report.js';

interface Linked {
  readonly record: ContactRecord;
  readonly link: Link;
}

async function linked(writer: Writer, { side }: MountSync, id: RecordId): Promise<Linked | undefined> {
  const [record, link] = [await writer.record(id), await getLink(writer, side, id)];
  return record && link && { record, link };
}

/** Lets go of a card that has gone. If the record is still meant for that side, the next push puts it back. */
function unlink(writer: Writer, exchange: MountSync, { record, link }: Linked): void {
  setLink(writer, exchange.side, record.id, link, undefined);
  exchange.gone.delete(link.href);
  exchange.retry.delete(link.href);
  if (exchange.mount.mode !== 'pull') exchange.pending.add(record.id);
}

/** An edit beats only a concurrent delete, not one on a side that could not be told of the edit when it last synced. */
async function deletes(writer: Writer, exchange: MountSync, { record, link }: Linked): Promise<boolean> {
  if (exchange.mount.mode === 'push') return false;
  if (await isDeletion(writer, exchange.side, record, link)) return true;
  const couldNotBeTold = exchange.mount.mode === 'pull' || exchange.setAside.has(record.id);
  if (!couldNotBeTold || (await exchange.hasNews(writer, record))) return false;
  return (await viewOf(writer, exchange.side, record, link)) !== undefined;
}

/** The harm that one mount would do. Cards whose going deletes nothing are dealt with on the way. */
async function harmOf(writer: Writer, exchange: MountSync): Promise<Held[]> {
  const harm: Held[] = [];
  const add = (record: ContactRecord, action: Held['action']) =>
    harm.push({ record: record.id, name: nameOn(record, writer.today), direction: 'pull', action });
  for (const id of [...exchange.gone.values()]) {
    const card = await linked(writer, exchange, id);
    if (card && (await deletes(writer, exchange, card))) add(card.record, 'delete');
    else if (card) unlink(writer, exchange, card);
  }
  for (const record of await writer.records(Array.from(exchange.stripped.values(), ({ id }) => id)))
    add(record, 'strip');
  return harm;
}

async function isTooMuch(writer: Writer, harms: ReadonlyMap<MountSync, readonly Held[]>): Promise<boolean> {
  const ids = (harm: readonly Held[]) => new Set(harm.map(({ record }) => record));
  const damage = (harm: readonly Held[], size: number) => ({
    harmed: ids(harm).size,
    deleted: ids(harm.filter(({ action }) => action === 'delete')).size,
    size,
  });
  const all = [...harms.values()].flat();
  for (const [exchange, harm] of harms) if (exchange.wasHeld('pull', ids(harm))) return true;
  if (all.length < 2) return false;
  let largest = 0;
  for (const [exchange, harm] of harms) {
    const size = await exchange.size(writer);
    if (mustHold(damage(harm, size))) return true;
    largest = Math.max(largest, size);
  }
  return mustHold(damage(all, largest));
}

async function takeStripped(
  writer: Writer,
  exchange: MountSync,
  { record, link }: Linked,
  incoming: IncomingCard,
  restores: boolean,
) {
  let proposal = await propose(writer, exchange.side, incoming, record, link);
  if (restores) {
    // With the stripped lines out of its baseline, the side has removed nothing and merely lacks them.
    const meant = link.baseline.flatMap((pairing) => (pairing.shown && itemBehind(pairing)) || []);
    const lines = new Set<Item | undefined>(matchByKey(proposal.stripped, meant, writer.context).values());
    const baseline = link.baseline.filter((pairing) => !lines.has(itemBehind(pairing)));
    proposal = await propose(writer, exchange.side, incoming, record, { ...link, baseline });
  }
  await applyRevision(writer, exchange, proposal);
  exchange.stripped.delete(incoming.href);
  if (!exchange.partial.has(incoming.href)) exchange.retry.delete(incoming.href);
}

/**
 * Judges, together, the deletions and removals of values that the mounts of one book have pulled, and applies them,
 * holds them or puts them back. Removals go first, since an edit beats a delete.
 */
export async function judgeRemovals(writer: Writer, exchanges: readonly MountSync[]): Promise<void> {
  const harms = new Map<MountSync, Held[]>();
  for (const exchange of exchanges) harms.set(exchange, await harmOf(writer, exchange));
  const decision = exchanges[0]?.options.decision;
  const isHeld = decision !== 'allow-deletes' && (await isTooMuch(writer, harms));
  const restores = isHeld && decision === 'restore-missing';
  for (const [exchange, harm] of harms) exchange.hold('pull', isHeld && !restores ? harm : []);
  if (isHeld && !restores) return;

  for (const exchange of exchanges) {
    for (const { id, incoming } of [...exchange.stripped.values()]) {
      const card = await linked(writer, exchange, id);
      if (card) await takeStripped(writer, exchange, card, incoming, restores);
    }
  }
  for (const exchange of exchanges) {
    for (const id of [...exchange.gone.values()]) {
      const card = await linked(writer, exchange, id);
      if (!card) continue;
      if (!restores && (await deletes(writer, exchange, card))) {
        await acceptDeletion(writer, exchange.side, card.record);
        exchange.note(writer, 'pull', 'delete', card.record, () => [
          project(card.record, writer.today, writer.context),
          [],
        ]);
      }
      unlink(writer, exchange, card);
    }
  }
}
