import { batchesOf } from '../base/batches.js';
import { type Place, placesOf } from '../sides/links.js';
import { Intake } from './intake.js';
import type { MountSync } from './mount-sync.js';
import { needsCompleteListing, planPull } from './plan.js';
import type { Fetched, Href, Listing } from './remote.js';

/** A transaction holds off every other user of the store, so none takes in more cards than this. */
const CARDS_A_TRANSACTION = 500;

export function list(exchange: MountSync): Promise<Listing> {
  // A listing of changes is silent on the cards to retry, and no card is taken for gone unless the listing agrees.
  const isDue = exchange.retry.size > 0 || needsCompleteListing(exchange, exchange.tree.moment().today);
  return exchange.mount.remote.list(isDue ? undefined : exchange.token);
}

function knownPlaces({ tree, side, retry, unlisted }: MountSync, listing: Listing): Promise<Map<Href, Place>> {
  return tree.read(async ({ data }) => {
    const known = new Map<Href, Place>();
    if (listing.complete) for await (const [href, place] of data.scan(placesOf(side))) known.set(href, place);
    else {
      for (const href of [...listing.cards.map((card) => card.href), ...listing.removed, ...retry, ...unlisted]) {
        const place = await data.get(placesOf(side), href);
        if (place) known.set(href, place);
      }
    }
    return known;
  });
}

/** Fetches cards and takes them in. `review` sees each batch first, and gives what to take, or nothing to stop. */
export async function fetchInto(
  exchange: MountSync,
  intake: Intake,
  hrefs: readonly Href[],
  review: (batch: readonly Fetched[]) => readonly Fetched[] | undefined = (batch) => batch,
): Promise<void> {
  if (hrefs.length === 0) return;
  for await (const fetched of exchange.mount.remote.fetch(hrefs)) {
    for (const batch of batchesOf(fetched, CARDS_A_TRANSACTION)) {
      const cards = review(batch);
      if (!cards) return;
      await exchange.write((writer) => intake.take(writer, cards));
    }
  }
}

/** Takes in what a listing shows to have changed. Only then does its token count. */
export async function pull(exchange: MountSync, listing: Listing): Promise<void> {
  const known = await knownPlaces(exchange, listing);
  const { retry, unlisted, setAside } = exchange;
  const { verify, fetch } = planPull(listing, known, {
    retry: [...retry],
    unlisted: [...unlisted],
    setAside: [...setAside.values()],
  });

  // The ETags that the new token stands for. A card that turns out otherwise has changed since.
  const expected = new Map(listing.complete ? [] : Array.from(known, ([href, { etag }]) => [href, etag]));
  for (const href of listing.removed) expected.delete(href);
  for (const { href, etag } of listing.cards) expected.set(href, etag);
  const surprises: Href[] = [];
  let leftOutCards = false;
  const progress = {
    remote: exchange.mount.name,
    direction: 'pull' as const,
    done: 0,
    total: verify.length + fetch.length,
  };
  const listed = new Set(listing.cards.map(({ href }) => href));
  const doubtingAbsence = (card: Fetched): Fetched =>
    card.status === 'missing' && listed.has(card.href)
      ? { status: 'unreadable', href: card.href, reason: 'the server lists it, and then says that it is not there' }
      : card;
  const review = (batch: readonly Fetched[]) => {
    for (const card of batch) {
      const [href, etag] = card.status === 'found' ? [card.movedTo ?? card.href, card.etag] : [card.href];
      if (expected.get(href) !== etag) surprises.push(href);
      leftOutCards ||= listing.complete && etag !== undefined && !expected.has(href) && known.get(href)?.etag === etag;
      // Until the new token counts, all of this is newer than the old one.
      unlisted.add(href);
    }
    progress.done += batch.length;
    exchange.options.onProgress?.({ ...progress });
    return exchange.isActive ? batch.map(doubtingAbsence) : undefined;
  };

  const intake = new Intake(exchange);
  // A card may have moved, so what has gone is known before anything new is matched.
  for (const hrefs of [verify, fetch]) if (exchange.isActive) await fetchInto(exchange, intake, hrefs, review);
  if (!exchange.isActive) return;
  await exchange.write(async (writer) => {
    await intake.finish(writer);
    unlisted.clear();
    for (const href of surprises) unlisted.add(href);
    // A listing that left out a card we know may have left out new ones, which its token would hide.
    exchange.token = leftOutCards ? undefined : listing.token;
    if (listing.complete) exchange.listedOn = writer.today;
  });
}
