import type { Contents } from '../history/cards/from-card.js';
import type { DatedItem } from '../history/facts/item.js';
import { digestOf } from '../history/facts/key.js';
import { itemsShown } from '../history/merge/baseline.js';
import type { Instant } from '../schema/day.js';
import type { Link } from './links.js';

// A link remembers each state that its card was in: a digest of what it said, and its REV.

const MOST_STATES = 32;

const stateOf = (items: readonly DatedItem[], rev: Instant | undefined) => `${digestOf(items)} ${rev ?? ''}`;
const revIn = (state: string) => state.split(' ')[1] || undefined;

/** The states that the card has been in, the link's own last. Of too many, the first stays: old backups are kept longest. */
export function statesUpTo({ pastStates = [], baseline, rev, etag }: Link): readonly string[] | undefined {
  const isNotYetRead = etag === undefined && baseline.length === 0;
  const all = isNotYetRead ? pastStates : [...new Set([...pastStates, stateOf(itemsShown(baseline), rev)])];
  if (all.length === 0) return undefined;
  return all.length > MOST_STATES ? all.toSpliced(1, all.length - MOST_STATES) : all;
}

/** Whether one of these states says just what the card does. */
export function isContentAmong(states: readonly string[] | undefined, { items }: Contents): boolean {
  if (!states?.length) return false;
  const digest = digestOf(items);
  return states.some((state) => state.startsWith(digest));
}

/** Whether the side has shown a card that says just this, under any REV. */
export const hasShownContent = (link: Link, card: Contents) => isContentAmong(statesUpTo(link), card);

/** Whether the side has shown this very card before, with this REV. */
export function hasShownState({ pastStates }: Link, card: Contents): boolean {
  const withItsRev = pastStates?.filter((state) => revIn(state) === card.rev?.at);
  return isContentAmong(withItsRev, card);
}

/** How a card's REV stands to the one that the side last showed. */
export function compareRev(link: Pick<Link, 'rev'>, { rev }: Contents): 'newer' | 'older' | 'silent' {
  if (!rev || rev.at === link.rev) return 'silent';
  return link.rev === undefined || rev.at > link.rev ? 'newer' : 'older';
}

/**
 * The link as this card is to be compared with it. A REV that the server's clock has yet to reach came from a fast one,
 * and makes any true one look older. It is left out for a card whose REV is new, and later than all the true ones.
 */
export function withoutFastRev(link: Link, { rev }: Contents, serverTime: Instant | undefined): Link {
  if (!rev || serverTime === undefined || link.rev === undefined || link.rev <= serverTime) return link;
  const pastStates = statesUpTo(link) ?? [];
  const pastRevs = pastStates.flatMap((state) => revIn(state) ?? []);
  const trueRevs = pastRevs.filter((past) => past <= serverTime);
  const isLatest = !pastRevs.includes(rev.at) && trueRevs.every((past) => past < rev.at);
  return isLatest ? { ...link, rev: undefined, pastStates } : link;
}
