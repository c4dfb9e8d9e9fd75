import type { ContactRecord } from '../../books/records/record.js';
import { existsOn, isInScope, isPresentIn, nameOn, neverExisted } from '../../books/records/record.js';
import type { Reader, Writer } from '../../books/tree/transaction.js';
import type { Contents } from '../../history/cards/from-card.js';
import type { Item } from '../../history/facts/item.js';
import { nameOf } from '../../history/facts/key.js';
import { matchByKey, without } from '../../history/facts/match.js';
import type { Context } from '../../history/facts/properties.js';
import { bareUid } from '../../history/facts/properties.js';
import type { Baseline } from '../../history/merge/baseline.js';
import { itemsShown } from '../../history/merge/baseline.js';
import type { FormerLink, RemoteSide } from '../../sides/former-links.js';
import { dropFormerLink, formerLinksOf, isSamePlace } from '../../sides/former-links.js';
import type { IncomingCard } from '../../sides/incoming-card.js';
import type { Link, Side } from '../../sides/links.js';
import { setLink } from '../../sides/links.js';
import { compareRev, hasShownContent, statesUpTo, withoutFastRev } from '../../sides/past-states.js';
import type { MountSync } from '../mount-sync.js';
import { backoffAfter, PROMPT_RETRIES } from '../refusals.js';
import { isKeptEverywhere } from './presumed.js';

// A card with no link may be one that we have known: before its server moved, or before it was deleted. It then takes
// up its former link, and is read against that baseline.

/** How sure we are that a card descends from that of a former link. If only `likely`, what it lacks was not removed. */
type Descent = 'sure' | 'likely';

function descentFrom(former: FormerLink, side: RemoteSide, card: Contents): Descent | undefined {
  if (hasShownContent(former.link, card)) return 'sure';
  // A remote that is still there has not moved, so another one's card does not descend from its own.
  if (former.reason !== 'closed' && !isSamePlace(former, side)) return undefined;
  const rev = compareRev(former.link, card);
  const hasSameUid = card.uid !== undefined && bareUid(card.uid) === bareUid(former.link.uid);
  const hasItsRevOrLater = card.rev !== undefined && rev !== 'older';
  const signs = [hasSameUid, isSamePlace(former, side), hasItsRevOrLater].filter(Boolean);
  if (signs.length >= 2 && rev !== 'older') return 'sure';
  return isSamePlace(former, side) ? 'likely' : undefined;
}

/** A baseline less the lines whose absence from the card may be the doing of another server, or of another card. */
function trustedBaseline(known: Baseline, card: Contents, descent: Descent, context: Context): Baseline {
  const shown = itemsShown(known);
  const pairs = matchByKey(shown, card.items, context);
  const replacedNames = new Set(without(card.items, pairs.values()).map(nameOf));
  const wasRemoved = (item: Item) => descent === 'sure' && (isKeptEverywhere(item) || replacedNames.has(nameOf(item)));
  return known.filter((line) => line.shown && (pairs.has(line.shown) || wasRemoved(line.shown)));
}

/** The former link that fits the card best. A deletion elsewhere says nothing of a card on a side that is new to us. */
async function bestFormer(reader: Reader, mountSync: MountSync, record: ContactRecord, card: Contents) {
  const { side, serverTime } = mountSync;
  const all = neverExisted(record) ? [] : await formerLinksOf(reader, record.id);
  const own = all.filter((former) => isSamePlace(former, side));
  for (const stored of isPresentIn(record, side, reader.today) ? [...own, ...without(all, own)] : own) {
    const former = { ...stored, link: withoutFastRev(stored.link, card, serverTime) };
    const descent = descentFrom(former, side, card);
    if (descent) return { former, descent };
  }
  return undefined;
}

/**
 * A deletion stays made: the card is linked to its deleted contact, so the next push deletes it again. One that has
 * failed twice waits like any refused write.
 */
function noteFailedDeletion(writer: Writer, mountSync: MountSync, record: ContactRecord, link: Link): Link {
  const failedDeletions = (link.failedDeletions ?? 0) + 1;
  const name = nameOn(record, writer.today);
  if (mountSync.mount.mode === 'pull') return link;
  // A deletion that the server never made shows in the same sync. A card that is back later is from a backup.
  if (failedDeletions === 1 && mountSync.report.pushed.delete === 0) mountSync.noteBackup(writer);
  if (failedDeletions === 1)
    mountSync.report.warnings.push(
      `${name} was deleted, but the server shows the card again. It is deleted once more.`,
    );
  else {
    const reason = 'the server says that it has deleted the card, and still shows it';
    const backoff = backoffAfter(PROMPT_RETRIES + failedDeletions - 1, writer.moment.now);
    const card = { direction: 'push', href: link.href, name, reason, version: 'delete', backoff } as const;
    mountSync.refusals.add({ ...card, record: record.id });
  }
  return { ...link, failedDeletions };
}

/** The link of a card whose contact is no longer meant for this side. */
function withOutcomeOfDeletion(
  writer: Writer,
  mountSync: MountSync,
  record: ContactRecord,
  { reason, link }: FormerLink,
  card: Contents,
): Link {
  const isTheOldCard = hasShownContent(link, card) && compareRev(link, card) !== 'newer';
  if (reason === 'deleted' && isTheOldCard) return noteFailedDeletion(writer, mountSync, record, link);
  return reason === 'closed' || record.mergedInto ? link : { ...link, hasReturned: true };
}

/**
 * Whether a person has copied a contact back to a book that it had left, as the first half of a move does. A deletion
 * that failed, or a backup, would show the card just where and as it was.
 */
function isCopiedBack({ today }: Reader, side: Side, record: ContactRecord, former: FormerLink, card: IncomingCard) {
  const hasLeftBook = existsOn(record, today) && !isInScope(record, side);
  const isAsItWas = former.link.href === card.href && former.link.etag === card.etag;
  return hasLeftBook && former.id === side.id && !isAsItWas;
}

/** Links the card by the former link that it descends from, if there is one, and returns the new link. */
export async function adoptFormerLink(
  writer: Writer,
  mountSync: MountSync,
  record: ContactRecord,
  incoming: IncomingCard,
): Promise<Link | undefined> {
  const { side } = mountSync;
  const { href, contents } = incoming;
  const best = await bestFormer(writer, mountSync, record, contents);
  if (!best) return undefined;
  const { former, descent } = best;
  const { intent, hasReturned: _hasReturned, isUnfound: _isUnfound, ...rest } = former.link;
  let link: Link = { ...rest, href, pastStates: statesUpTo(former.link), ...(intent?.action === 'put' && { intent }) };
  if (isCopiedBack(writer, side, record, former, incoming)) link = { ...link, hasReturned: true };
  else if (!isPresentIn(record, side, writer.today))
    link = withOutcomeOfDeletion(writer, mountSync, record, { ...former, link }, contents);
  if (descent === 'likely' || former.address !== side.address)
    link = { ...link, baseline: trustedBaseline(link.baseline, contents, descent, writer.context) };

  if (isSamePlace(former, side)) await dropFormerLink(writer, former, record.id);
  setLink(writer, side, record.id, undefined, link);
  return link;
}
