import { noteConflict } from '../books/log/conflicts.js';
import { saveBlobs } from '../books/records/blobs.js';
import { type ContactRecord, existsOn, nameOn } from '../books/records/record.js';
import type { Reader, Writer } from '../books/tree/transaction.js';
import { project } from '../history/cards/project.js';
import { type Interval, pairReadBack } from '../history/merge/read-back.js';
import { type Link, setLink } from '../sides/links.js';
import { accept, type IncomingCard, type Proposal } from '../sides/propose.js';
import { viewOf } from '../sides/view.js';
import type { MountSync } from './mount-sync.js';
import { difference, planPush } from './plan.js';

/** Whether the card is just as our last write left it, and so holds nobody's edit. */
export function isUntouched({ intent }: Pick<Link, 'intent'>, { etag }: Pick<IncomingCard, 'etag'>): boolean {
  return intent?.action === 'put' && intent.answeredEtag !== undefined && intent.answeredEtag === etag;
}

/**
 * The link with our last write accounted for, so that what is left to explain in the card is someone's edit.
 * `isAnswered` says that the server has just acknowledged that write.
 */
export function reconcileLastWrite(
  reader: Reader,
  { intent, ...link }: Link,
  { etag, contents }: IncomingCard,
  isAnswered: boolean,
): Link {
  if (intent?.action !== 'put') return link;
  const isAsAnswered = isUntouched({ intent }, { etag });
  if (etag === link.etag && !isAnswered && !isAsAnswered) return link;
  const interval: Interval = isAsAnswered
    ? 'untouched'
    : isAnswered && intent.answeredEtag === undefined
      ? 'unsure'
      : 'moved';
  const { baseline, isInDoubt } = pairReadBack(intent.sent, contents.items, link.baseline, interval, reader.context);
  const hasLanded = isAnswered || isAsAnswered;
  // An ETag that has not moved may mean a write that was acknowledged and not kept.
  const doubt = hasLanded ? (isInDoubt || etag === link.etag) && !link.isInDoubt : isInDoubt || link.isInDoubt;
  const rev = interval === 'moved' ? intent.rev : contents.rev?.at;
  return { ...link, baseline, rev, toldOn: intent.day, isInDoubt: doubt || undefined };
}

/** A push-only remote is a copy. What someone changes there is overwritten, and kept as a conflict. */
export async function overrule(
  writer: Writer,
  exchange: MountSync,
  record: ContactRecord,
  proposal: Proposal,
): Promise<void> {
  const { side } = exchange;
  const { added: lost } = difference(project(record, writer.today, writer.context), proposal.added, writer.context);
  if (lost.length > 0) {
    await saveBlobs(writer, proposal.incoming.contents.blobs, lost);
    noteConflict(writer, {
      record: record.id,
      reason: 'overwritten',
      kept: proposal.removed,
      lost,
      lostSource: side.source,
    });
  }
  setLink(writer, side, record.id, proposal.oldLink, proposal.link);
  exchange.pending.add(record.id);
}

/** Applies a proposal, reports it, and sees to it that the side hears of whatever its card now lacks. */
export async function applyRevision(writer: Writer, exchange: MountSync, proposal: Proposal): Promise<ContactRecord> {
  const { side } = exchange;
  const { before, link } = proposal;
  const { today, context } = writer;
  const record = await accept(writer, side, proposal);
  const wasThere = before !== undefined && existsOn(before, today);
  if (record.facts !== before?.facts || wasThere !== existsOn(record, today)) {
    const cards = () =>
      [wasThere ? project(before, today, context) : [], project(record, today, context)] satisfies [unknown, unknown];
    exchange.note(writer, 'pull', wasThere ? 'update' : 'create', record, cards);
  }
  for (const problem of proposal.incoming.contents.problems)
    exchange.report.warnings.push(`${nameOn(record, today)}: ${problem}.`);
  if (before && exchange.mount.mode !== 'pull' && planPush(await viewOf(writer, side, record, link), link, context)) {
    exchange.pending.add(record.id);
  }
  return record;
}
