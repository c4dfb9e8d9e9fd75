import { isMember } from '../../books/groups/groups.js';
import type { Reader } from '../../books/tree/transaction.js';
import { difference } from '../../history/cards/difference.js';
import type { Contents } from '../../history/cards/from-card.js';
import { matchByKey } from '../../history/facts/match.js';
import type { Context } from '../../history/facts/properties.js';
import { isInStep, itemsShown, linesApart } from '../../history/merge/baseline.js';
import type { Link } from '../links.js';
import type { DeviceCard, Shown } from './cards.js';
import type { Conditions } from './conditions.js';
import { failedCondition, namesVersion } from './conditions.js';
import type { DeviceLink, SentCard } from './tables.js';

// A card becomes a device's baseline when it is sent, but the reply may be lost. So the ones before are kept too.

/** Of more than this many, the oldest stays, as it is the last that the device was known to have. */
const MOST_EARLIER = 16;
/** Removing one value makes a card look like an earlier one too, so one line proves nothing. */
const TELLING_LINES = 2;

const earlierVersions = ({ earlier }: DeviceLink): SentCard[] => (earlier ? [earlier].flat() : []);

/** What a link keeps of its baselines when the device is sent `shown`. */
export function earlierOf({ context }: Reader, { link }: DeviceCard, shown: Shown): DeviceLink['earlier'] {
  if (!link || isInStep(link.baseline, shown.view, context)) return link?.earlier;
  const { baseline, etag, rev, revisedOn } = link;
  // `forget` takes a person out of a group's baseline, and would not find them in a second one.
  const hasMembers = baseline.some(({ shown, sent }) => [shown, sent].some((item) => item && isMember(item)));
  if (hasMembers) return undefined;
  const all = [...earlierVersions(link), { baseline, etag, rev, revisedOn }];
  return all.length > MOST_EARLIER ? all.toSpliced(1, 1) : all;
}

/** The version from which the card is the smallest edit. Of equals it is the oldest, which removes least. */
function nearest(versions: readonly SentCard[], link: DeviceLink, card: Contents, context: Context): SentCard {
  // Notes are merged by line from any version, so they tell nothing here.
  const distanceOf = (version: SentCard) =>
    linesApart(version.baseline, card.items, context).filter(({ property }) => property.name !== 'NOTE').length;
  const best = versions.reduce((one, other) => (distanceOf(other) < distanceOf(one) ? other : one));
  // A client may use one REV twice. The card's lines then show that it has the latest.
  if (!versions.includes(link)) return distanceOf(link) < distanceOf(best) ? link : best;
  // Nobody writes a card that they have not changed, so one that equals an earlier version was changed back to it.
  const isChangedBack = linesApart(best.baseline, card.items, context).length === 0;
  return !isChangedBack && distanceOf(link) - distanceOf(best) >= TELLING_LINES ? best : link;
}

/** A value that reaches its stated end changes no REV. A card that still has it was made from a version before that. */
function hasExpiredLineOf(sent: SentCard, latest: SentCard, { items }: Contents, context: Context): boolean {
  const { removed } = difference(itemsShown(sent.baseline), itemsShown(latest.baseline), context);
  return matchByKey(removed, items, context).size > 0;
}

/** The link with the baseline that a written card was made from. If-Match tells which, or its REV, or its lines. */
export function linkBehindUpload(
  { context }: Reader,
  link: DeviceLink,
  conditions: Conditions,
  card: Contents,
): DeviceLink {
  if (!link.earlier) return link;
  const versions: SentCard[] = [...earlierVersions(link), link];
  if (namesVersion(conditions))
    return { ...link, ...versions.findLast(({ etag }) => failedCondition(conditions, etag) !== 'if-match') };
  const withItsRev = versions.filter(({ rev }) => rev !== undefined && rev === card.rev?.at);
  const beforeExpiry =
    withItsRev.includes(link) && withItsRev.find((sent) => hasExpiredLineOf(sent, link, card, context));
  if (beforeExpiry) return { ...link, ...beforeExpiry };
  return { ...link, ...nearest(withItsRev.length > 0 ? withItsRev : versions, link, card, context) };
}

/** Whether only the card's lines said that it was made from `chosen`. A person may as well have changed them back. */
export function isGuessedBaseline(chosen: Link, latest: Link, conditions: Conditions, { rev }: Contents): boolean {
  return chosen.baseline !== latest.baseline && !namesVersion(conditions) && chosen.rev !== rev?.at;
}
