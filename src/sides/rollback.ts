import type { Reader, Writer } from '../books/tree/transaction.js';
import { dayOfRev } from '../history/facts/dating.js';
import type { Fact } from '../history/facts/fact.js';
import { holdsOn } from '../history/facts/fact.js';
import type { Item } from '../history/facts/item.js';
import { matchByKey } from '../history/facts/match.js';
import { itemBehind, itemsKept } from '../history/merge/baseline.js';
import { dayOf } from '../schema/day.js';
import type { Link, Side } from './links.js';
import { keepLosingEdit } from './losing-edits.js';
import { compareRev, hasShownState, isContentAmong } from './past-states.js';
import type { Proposal } from './propose.js';

// A side that is put back from a backup shows old cards. Nobody has edited them, so the newer values stand.

const changesFacts = ({ history, before }: Proposal) => history.facts !== before?.facts;

/** Whether the side has shown a card that says just this before. The new link lists every state of the old one. */
export const repeatsContent = ({ link, incoming }: Proposal) => isContentAmong(link.pastStates, incoming.contents);

/** For a state that the link has forgotten: whether the card's changes all lead back to the record on the day of its REV. */
function leadsBackToItsRev(reader: Reader, { before, added, removed, incoming }: Proposal): boolean {
  const day = incoming.contents.rev && dayOfRev(incoming.contents.rev, reader.moment);
  if (!before || !day || !before.revisions.some((revision) => revision.day === day)) return false;
  const heldThen = before.facts.filter((fact) => holdsOn(fact, day));
  const begunSince = before.facts.filter(({ from }) => from !== undefined && from.day > day);
  const areAllAmong = (items: readonly Item[], facts: readonly Fact[]) =>
    matchByKey(items, facts, reader.context).size === items.length;
  return added.length + removed.length > 0 && areAllAmong(added, heldThen) && areAllAmong(removed, begunSince);
}

/** Whether the link's REV is of a day that no server has reached. A fast clock wrote it, so any true one looks older. */
function hasRevAhead({ head: { confirmedDay }, moment }: Reader, { rev }: Link): boolean {
  return rev !== undefined && confirmedDay !== undefined && dayOf(rev, moment.zone) > confirmedDay;
}

/** Whether the card has returned to a state that its side showed before, under that state's old REV. */
export function isRollback(reader: Reader, proposal: Proposal): boolean {
  const { oldLink, incoming } = proposal;
  if (!oldLink || !changesFacts(proposal)) return false;
  const rev = compareRev(oldLink, incoming.contents);
  if (rev === 'silent') return false;
  const isOlder = rev === 'older' && !hasRevAhead(reader, oldLink);
  return hasShownState(oldLink, incoming.contents) || (isOlder && leadsBackToItsRev(reader, proposal));
}

/**
 * Whether the card may be from a backup though its REV does not prove that. One such is a person's edit, and many are
 * not, so they count towards the guard. On a side that is distrusted, a new REV vouches for nothing.
 */
export function mayBeRollback(reader: Reader, proposal: Proposal, isDistrusted: boolean): boolean {
  const { oldLink, incoming, added, revived, isDatedByRev } = proposal;
  const { contents } = incoming;
  if (!oldLink) return false;
  if (oldLink.hasReturned && repeatsContent(proposal)) return true;
  if (!changesFacts(proposal)) return false;
  if (revived.length > 0 && (isDistrusted || !isDatedByRev)) return true;
  if (added.length > 0 && repeatsContent(proposal)) return true;
  // A clock that was ahead makes every later REV look old, but no backup holds a value that is new to us.
  if (added.length > revived.length) return false;
  const isOlder = contents.rev !== undefined && compareRev(oldLink, contents) === 'older';
  return isOlder && dayOfRev(contents.rev, reader.moment) < (oldLink.revisedOn ?? '');
}

/**
 * Leaves the record as it is and keeps the card's older values as a conflict. Returns the link, by which the side is
 * due to be sent the newer ones. Its older lines stand for nothing, so writing over them strips nothing.
 */
export async function overruleRollback(writer: Writer, side: Side, proposal: Proposal): Promise<Link> {
  await keepLosingEdit(writer, side, proposal, 'rollback');
  const { link, added } = proposal;
  const older = new Set<Item | undefined>(matchByKey(added, itemsKept(link.baseline), writer.context).values());
  const baseline = link.baseline.map((line) =>
    older.has(itemBehind(line)) ? { shown: line.shown, inert: true as const } : line,
  );
  return { ...link, baseline, isInDoubt: true };
}

/** A server that we have moved to may have been filled from an old export, and then no REV need say so. */
export function isOldCopy(proposal: Proposal): boolean {
  const { oldLink, incoming } = proposal;
  if (!oldLink || !changesFacts(proposal)) return false;
  return repeatsContent(proposal) && compareRev(oldLink, incoming.contents) !== 'newer';
}
