import { isMember } from '../../books/groups/groups.js';
import type { Reader } from '../../books/tree/transaction.js';
import type { Contents } from '../../history/cards/from-card.js';
import { isInStep } from '../../history/merge/baseline.js';
import type { DeviceCard, Shown } from './cards.js';
import { type Conditions, failedCondition, namesVersion } from './conditions.js';
import type { DeviceLink } from './tables.js';

// A card becomes a device's baseline when it is sent, but the reply may be lost. So the one before is kept too.

/** What a link keeps of its baseline when the device is sent `shown`. */
export function earlierOf({ context }: Reader, { link, record }: DeviceCard, shown: Shown): DeviceLink['earlier'] {
  if (!link || link.rev === record.rev || isInStep(link.baseline, shown.view, context)) return link?.earlier;
  const { baseline, etag, rev, revisedOn } = link;
  // `forget` takes a person out of a group's baseline, and would not find them in a second one.
  const hasMembers = baseline.some(({ shown, sent }) => [shown, sent].some((item) => item && isMember(item)));
  return hasMembers ? undefined : { baseline, etag, rev, revisedOn };
}

/** The link with the baseline that a written card was made from. If-Match tells which, or else the card's REV. */
export function linkAsHeld(link: DeviceLink, conditions: Conditions, { rev }: Contents): DeviceLink {
  const { earlier } = link;
  if (!earlier) return link;
  const isStale = namesVersion(conditions)
    ? failedCondition(conditions, link.etag) === 'if-match' && failedCondition(conditions, earlier.etag) !== 'if-match'
    : rev !== undefined && rev.at === earlier.rev;
  return isStale ? { ...link, ...earlier } : link;
}
