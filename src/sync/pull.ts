import { batchesOf } from '../batches.js';
import { type Place, placesOf } from '../books/links.js';
import type { Exchange } from './exchange.js';
import { Intake } from './intake.js';
import { needsCompleteListing, planPull } from './plan.js';
import type { Fetched, Href, Listing } from './remote.js';

/** A transaction holds off every other user of the store, so none takes in more cards than this. */
const CARDS_A_TRANSACTION = 500;

export function list(exchange: Exchange): Promise<Listing> {
  const isDue = needsCompleteListing(exchange, exchange.tree.moment().today);
  return exchange.mount.remote.list(isDue ? undefined : exchange.token);
}

function knownPlaces({ tree, side, retry, unlisted }: Exchange, listing: Listing): Promise<Map<Href, Place>> {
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

/** Fetches cards and takes them in. `onBatch` sees each batch first, and returns whether to go on. */
export async function fetchInto(
  exchange: Exchange,
  intake: Intake,
  hrefs: readonly Href[],
  onBatch: (batch: readonly Fetched[]) => boolean = () => true,
): Promise<void> {
  if (hrefs.length === 0) return;
  for await (const fetched of exchange.mount.remote.fetch(hrefs)) {
    for (const batch of batchesOf(fetched, CARDS_A_TRANSACTION)) {
      if (!onBatch(batch)) return;
      await exchange.write((writer) => intake.take(writer, batch));
    }
  }
}

/** Takes in what a listing shows to have changed. Only then does its token count. */
export async function pull(exchange: Exchange, listing: Listing): Promise<void> {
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
  const onBatch = (batch: readonly Fetched[]) => {
    for (const card of batch) {
      const [href, etag] = card.status === 'found' ? [card.movedTo ?? card.href, card.etag] : [card.href];
      if (expected.get(href) !== etag) surprises.push(href);
      leftOutCards ||= listing.complete && etag !== undefined && !expected.has(href) && known.get(href)?.etag === etag;
      // Until the new token counts, all of this is newer than the old one.
      unlisted.add(href);
    }
    progress.done += batch.length;
    exchange.options.onProgress?.({ ...progress });
    return exchange.isActive;
  };

  const intake = new Intake(exchange);
  // A card may have moved, so what has gone is known before anything new is matched.
  for (const hrefs of [verify, fetch]) if (exchange.isActive) await fetchInto(exchange, intake, hrefs, onBatch);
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
