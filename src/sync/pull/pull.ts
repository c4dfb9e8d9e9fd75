import { batchesOf } from '../../base/batches.js';
import { without } from '../../history/facts/match.js';
import { type Place, placesOf } from '../../sides/links.js';
import type { MountSync } from '../mount-sync.js';
import { needsCompleteListing, planPull } from '../plan.js';
import type { Fetched, Href, Listing } from '../remote.js';
import { clockOffsetOf, confirmDay } from '../server-clock.js';
import { Intake } from './intake.js';

/** A transaction holds off every other user of the store, so none takes in more cards than this. */
const CARDS_A_TRANSACTION = 500;

export function list(mountSync: MountSync): Promise<Listing> {
  // A listing of changes is silent on the cards to retry, and no card is taken for gone unless the listing agrees.
  const { cards, listing, tree } = mountSync;
  const isDue = cards.toFetch().length > 0 || needsCompleteListing(listing, tree.moment().today);
  return mountSync.mount.remote.list(isDue ? undefined : listing.token);
}

function knownPlaces({ tree, side }: MountSync, listing: Listing, others: readonly Href[]): Promise<Map<Href, Place>> {
  return tree.read(async ({ data }) => {
    const known = new Map<Href, Place>();
    if (listing.complete) for await (const [href, place] of data.scan(placesOf(side))) known.set(href, place);
    else {
      for (const href of [...listing.cards.map((card) => card.href), ...listing.removed, ...others]) {
        const place = await data.get(placesOf(side), href);
        if (place) known.set(href, place);
      }
    }
    return known;
  });
}

/** Fetches cards and takes them in. `review` sees each batch first, and gives what to take, or nothing to stop. */
export async function fetchInto(
  mountSync: MountSync,
  intake: Intake,
  hrefs: readonly Href[],
  review: (batch: readonly Fetched[]) => readonly Fetched[] | undefined = (batch) => batch,
): Promise<void> {
  if (hrefs.length === 0) return;
  for await (const fetched of mountSync.mount.remote.fetch(hrefs)) {
    for (const batch of batchesOf(fetched, CARDS_A_TRANSACTION)) {
      const cards = review(batch);
      if (!cards) return;
      await mountSync.write((writer) => intake.take(writer, cards));
    }
  }
}

/** Compares each fetched card with what the listing said of it. */
class ListingCheck {
  /** Cards that turned out otherwise than the listing's token stands for, and so have changed since. */
  readonly changedSince: Href[] = [];
  /** A complete listing left out a card that is still there as we knew it. */
  hasLeftOutCards = false;
  private readonly expected: Map<Href, string | undefined>;
  private readonly listed: ReadonlySet<Href>;

  constructor(
    private readonly listing: Listing,
    private readonly known: ReadonlyMap<Href, Place>,
  ) {
    this.expected = new Map(listing.complete ? [] : Array.from(known, ([href, { etag }]) => [href, etag]));
    for (const href of listing.removed) this.expected.delete(href);
    for (const { href, etag } of listing.cards) this.expected.set(href, etag);
    this.listed = new Set(listing.cards.map(({ href }) => href));
  }

  /** Returns the card as it is to be taken in. One that is listed is not gone, whatever a fetch says. */
  check(card: Fetched): Fetched {
    const [href, etag] = [placeOf(card), card.status === 'found' ? card.etag : undefined];
    if (this.expected.get(href) !== etag) this.changedSince.push(href);
    const isAsKnown = etag !== undefined && this.known.get(href)?.etag === etag;
    if (this.listing.complete && isAsKnown && !this.expected.has(href)) this.hasLeftOutCards = true;

    if (card.status !== 'missing' || !this.listed.has(href)) return card;
    return { status: 'unreadable', href, reason: 'the server lists it, and then says that it is not there' };
  }
}

const placeOf = (card: Fetched) => (card.status === 'found' ? (card.movedTo ?? card.href) : card.href);

/**
 * Takes in what a listing shows to have changed. It returns the last step, which takes the cards that had to wait for
 * the others, and makes the listing's token count.
 */
export async function pull(mountSync: MountSync, listing: Listing): Promise<() => Promise<void>> {
  const { cards, mount, options } = mountSync;
  mountSync.serverTime = listing.serverTime;
  const state = { retry: cards.toFetch(), unlisted: [...mountSync.listing.unlisted], setAside: cards.setAside() };
  const known = await knownPlaces(mountSync, listing, [...state.retry, ...state.unlisted]);
  const { verify, fetch } = planPull(listing, known, state);

  const listingCheck = new ListingCheck(listing, known);
  const progress = { remote: mount.name, direction: 'pull' as const, done: 0, total: verify.length + fetch.length };
  // A new card that stays unseen may be that of a contact which we would then send, so it is asked for twice.
  const secondTries = new Set<Href>();
  const getsSecondTry = ({ status, href }: Fetched) =>
    status === 'unreadable' && !known.has(href) && !secondTries.has(href) && cards.isInStep(href);
  const review = (batch: readonly Fetched[]) => {
    const putOff = batch.filter(getsSecondTry);
    for (const { href } of putOff) secondTries.add(href);
    const checked = without(batch, putOff).map((card) => listingCheck.check(card));
    // Until the new token counts, all of this is newer than the old one.
    for (const card of batch) mountSync.listing.unlisted.add(placeOf(card));
    progress.done += checked.length;
    options.onProgress?.({ ...progress });
    return mountSync.isActive ? checked : undefined;
  };

  const intake = new Intake(mountSync);
  // A card may have moved, so what has gone is known before anything new is matched.
  for (const hrefs of [verify, fetch, secondTries])
    if (mountSync.isActive) await fetchInto(mountSync, intake, [...hrefs], review);

  return () =>
    mountSync.write(async (writer) => {
      await intake.finish(writer);
      mountSync.listing.unlisted.clear();
      for (const href of listingCheck.changedSince) mountSync.listing.unlisted.add(href);
      // A listing that left out a card we know may have left out new ones, which its token would hide.
      mountSync.listing.token = listingCheck.hasLeftOutCards ? undefined : listing.token;
      if (listing.complete) mountSync.listing.listedOn = writer.today;
      if (!listing.serverTime) return;
      mountSync.listing.clockOffsetDays = clockOffsetOf(writer.moment.now, listing.serverTime);
      await confirmDay(writer, listing.serverTime);
    });
}
