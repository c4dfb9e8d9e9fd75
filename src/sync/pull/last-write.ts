import type { Reader } from '../../books/tree/transaction.js';
import { type Interval, pairReadBack } from '../../history/merge/read-back.js';
import type { IncomingCard } from '../../sides/incoming-card.js';
import type { Link, PutIntent } from '../../sides/links.js';
import { statesUpTo } from '../../sides/past-states.js';
import { withoutPresumption } from './presumed.js';

/** Whether the card is just as our last write left it, and so holds nobody's edit. */
export function isUntouched({ intent }: Pick<Link, 'intent'>, { etag }: Pick<IncomingCard, 'etag'>): boolean {
  return intent?.action === 'put' && intent.answeredEtag !== undefined && intent.answeredEtag === etag;
}

/** What we know of our last write when its card is read again. */
interface WriteEvidence {
  /** The server acknowledged it. */
  readonly hasLanded: boolean;
  readonly hasEtagMoved: boolean;
  /** Something that we sent is missing or changed, and a person may have done that. */
  readonly isUnexplained: boolean;
  /** This write was itself the second try. */
  readonly wasInDoubt: boolean;
}

/** Whether the card is to be sent once more, to tell what the server drops from what a person removed. */
export function needsSecondWrite({ hasLanded, hasEtagMoved, isUnexplained, wasInDoubt }: WriteEvidence): boolean {
  // A write that may never have arrived settles no doubt.
  if (!hasLanded) return isUnexplained || wasInDoubt;
  // What goes missing twice is the server's habit.
  if (wasInDoubt) return false;
  // An ETag that has not moved may mean a write that was acknowledged and not kept.
  return isUnexplained || !hasEtagMoved;
}

/** What the ETags say of the time between our write and this read. */
function intervalSince(intent: PutIntent, etag: string | undefined, isAnswered: boolean): Interval {
  if (isUntouched({ intent }, { etag })) return 'untouched';
  return isAnswered && intent.answeredEtag === undefined ? 'unsure' : 'moved';
}

/**
 * The link with our last write accounted for, so that what is left to explain in the card is someone's edit.
 * `isAnswered` says that the server has just acknowledged that write.
 */
export function reconcileLastWrite(
  { context }: Pick<Reader, 'context'>,
  stored: Link,
  incoming: IncomingCard,
  isAnswered: boolean,
): Link {
  const { etag, contents } = incoming;
  const { intent, isUnfound: _isUnfound, ...link } = withoutPresumption(stored, incoming, context, isAnswered);
  if (intent?.action !== 'put') return link;
  const interval = intervalSince(intent, etag, isAnswered);
  const hasLanded = isAnswered || interval === 'untouched';
  const hasEtagMoved = etag !== link.etag;
  if (!hasLanded && !hasEtagMoved) return link;

  const { baseline, isInDoubt: isUnexplained } = pairReadBack(
    intent.sent,
    contents.items,
    link.baseline,
    interval,
    context,
  );
  const isInDoubt = needsSecondWrite({ hasLanded, hasEtagMoved, isUnexplained, wasInDoubt: link.isInDoubt === true });
  const rev = interval === 'moved' ? intent.rev : contents.rev?.at;
  const told = { toldOn: intent.day, restyles: intent.restyles };
  return { ...link, ...told, baseline, rev, pastStates: statesUpTo(link), isInDoubt: isInDoubt || undefined };
}
