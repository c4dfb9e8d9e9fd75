import type { ContactRecord } from '../books/records/record.js';
import type { History } from '../history/facts/fact.js';
import type { Item } from '../history/facts/item.js';
import { unreplaced } from '../history/facts/key.js';
import { matchByKey, without } from '../history/facts/match.js';
import type { Context } from '../history/facts/properties.js';
import { isInStep, itemsKept } from '../history/merge/baseline.js';
import { addDays, type Day } from '../schema/day.js';
import type { Link, Place } from '../sides/links.js';
import type { Href, Listing } from './remote.js';
import type { MountState } from './state.js';

/** Some servers' change reports leave out deletions. */
const DAYS_BETWEEN_COMPLETE_LISTINGS = 7;

export function needsCompleteListing({ listedOn }: Pick<MountState, 'listedOn'>, today: Day): boolean {
  if (listedOn === today) return false;
  return listedOn === undefined || today < listedOn || addDays(listedOn, DAYS_BETWEEN_COMPLETE_LISTINGS) <= today;
}

interface PullPlan {
  /** Cards that may be gone, or whose last write is unaccounted for. A listing alone never proves a deletion. */
  readonly verify: readonly Href[];
  /** Cards that are new or have changed. */
  readonly fetch: readonly Href[];
}

/** `known` holds the linked cards: all of them for a complete listing, else at least those that it mentions. */
export function planPull(
  listing: Listing,
  known: ReadonlyMap<Href, Place>,
  state: Pick<MountState, 'retry' | 'unlisted' | 'setAside'>,
): PullPlan {
  const listed = new Map(listing.cards.map(({ href, etag }) => [href, etag]));
  const unreadable = new Map(
    state.setAside.flatMap((card) => (card.direction === 'pull' ? [[card.href, card.version] as const] : [])),
  );
  const unmentioned = listing.complete ? [...known.keys(), ...unreadable.keys()] : state.unlisted;
  const verify = new Set([
    ...state.retry,
    ...listing.removed.filter((href) => known.has(href) || unreadable.has(href)),
    ...unmentioned.filter((href) => !listed.has(href)),
  ]);
  const fetch = [...listed].filter(
    ([href, etag]) => !verify.has(href) && etag !== (unreadable.get(href) ?? known.get(href)?.etag),
  );
  return { verify: [...verify], fetch: fetch.map(([href]) => href) };
}

interface Sending {
  readonly view: readonly Item[];
  /** Set if `view` leaves out something that the server has refused. */
  readonly whole?: readonly Item[];
}

export type PushPlan =
  | ({ readonly action: 'create' } & Sending)
  | ({ readonly action: 'update'; readonly link: Link } & Sending)
  | { readonly action: 'delete'; readonly link: Link };

/** What a side must be told of one record, given how it is to be shown there (if at all) and what it last got. */
export function planPush(
  { restyles }: Pick<ContactRecord, 'restyles'>,
  view: readonly Item[] | undefined,
  link: Link | undefined,
  context: Context,
): PushPlan | undefined {
  if (!link) return view && { action: 'create', view };
  if (!view) return { action: 'delete', link };
  const isUpToDate = !link.isInDoubt && link.restyles === restyles && isInStep(link.baseline, view, context);
  return isUpToDate ? undefined : { action: 'update', view, link };
}

/**
 * The values that a write takes from the side's card with nothing in their place, other than those that have merely
 * reached an end that was stated beforehand.
 */
export function strippedBy(plan: PushPlan, { facts, revisions }: History, context: Context): Item[] {
  if (plan.action !== 'update') return [];
  const onCard = itemsKept(plan.link.baseline);
  const view = plan.whole ?? plan.view;
  const pairs = matchByKey(onCard, view, context);
  const stripped = unreplaced(without(onCard, pairs.keys()), without(view, pairs.values()));
  const lastRevised = revisions.at(-1)?.day ?? '';
  const expired = facts.filter(({ until }) => until?.basis === 'stated' && until.day > lastRevised);
  return without(stripped, matchByKey(stripped, expired, context).keys());
}
