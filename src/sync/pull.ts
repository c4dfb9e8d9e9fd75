import { type Place, placesOf } from '../books/links.js';
import type { Exchange } from './exchange.js';
import { Intake } from './intake.js';
import { needsCompleteListing, planPull } from './plan.js';
import type { Href, Listing } from './remote.js';

/** A transaction holds off every other user of the store, so none takes in more cards than this. */
const CARDS_A_TRANSACTION = 500;

export function list(exchange: Exchange): Promise<Listing> {
  const isDue = needsCompleteListing(exchange, exchange.tree.moment().today);
  return exchange.mount.remote.list(isDue ? undefined : exchange.token);
}

function knownPlaces({ tree, side }: Exchange, listing: Listing): Promise<Map<Href, Place>> {
  return tree.read(async ({ data }) => {
    const known = new Map<Href, Place>();
    if (listing.complete) for await (const [href, place] of data.scan(placesOf(side))) known.set(href, place);
    else {
      for (const href of [...listing.cards.map((card) => card.href), ...listing.removed]) {
        const place = await data.get(placesOf(side), href);
        if (place) known.set(href, place);
      }
    }
    return known;
  });
}

/** Fetches cards and takes them in. `listed` holds the ETags that the next token will stand for. */
export async function fetchInto(
  exchange: Exchange,
  intake: Intake,
  hrefs: readonly Href[],
  listed: ReadonlyMap<Href, string>,
  onBatch?: (count: number) => void,
): Promise<void> {
  if (hrefs.length === 0) return;
  for await (const batch of exchange.mount.remote.fetch(hrefs)) {
    for (const fetched of batch) {
      const [href, etag] =
        fetched.status === 'found' ? [fetched.movedTo ?? fetched.href, fetched.etag] : [fetched.href];
      if (listed.get(href) !== etag) exchange.unlisted.add(href);
    }
    for (let start = 0; start < batch.length; start += CARDS_A_TRANSACTION) {
      const cards = batch.slice(start, start + CARDS_A_TRANSACTION);
      await exchange.write((writer) => intake.take(writer, cards));
      onBatch?.(cards.length);
    }
    if (onBatch && exchange.options.signal?.aborted) return;
  }
}

/** Takes in what a listing shows to have changed. Only then does its token count. */
export async function pull(exchange: Exchange, listing: Listing): Promise<void> {
  const state = {
    retry: [...exchange.retry],
    unlisted: [...exchange.unlisted],
    setAside: [...exchange.setAside.values()],
  };
  const { verify, fetch } = planPull(listing, await knownPlaces(exchange, listing), state);
  const listed = new Map(listing.cards.map(({ href, etag }) => [href, etag]));
  const intake = new Intake(exchange);
  const progress = {
    remote: exchange.mount.name,
    direction: 'pull' as const,
    done: 0,
    total: verify.length + fetch.length,
  };
  const onBatch = (count: number) => {
    progress.done += count;
    exchange.options.onProgress?.({ ...progress });
  };
  // A card may have moved, so what has gone is known before anything new is matched.
  for (const hrefs of [verify, fetch]) if (exchange.isActive) await fetchInto(exchange, intake, hrefs, listed, onBatch);
  if (!exchange.isActive) return;

  await exchange.write(async (writer) => {
    await intake.finish(writer);
    for (const href of [...exchange.unlisted]) {
      if ((await writer.data.get(placesOf(exchange.side), href))?.etag === listed.get(href))
        exchange.unlisted.delete(href);
    }
    exchange.token = listing.token;
    if (listing.complete) exchange.listedOn = writer.today;
  });
}
