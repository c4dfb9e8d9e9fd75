import type { Instant } from '../schema/day.js';

/**
 * A card's address within one remote address book. To the engine it is opaque, and one card has one spelling of it in
 * every answer.
 */
export type Href = string;

export interface ListedCard {
  readonly href: Href;
  /** Exactly as `fetch` gives it for the same version of the card, and as a write takes it. */
  readonly etag: string;
}

export interface Listing {
  /** True when `cards` is every card there is. Otherwise it holds those changed since the token. */
  readonly complete: boolean;
  readonly cards: readonly ListedCard[];
  /** Cards reported gone since the token. It may name some that we never knew. */
  readonly removed: readonly Href[];
  /** Asks for what changed after this listing. */
  readonly token: string | undefined;
  /** What the server's clock said, if it has one of its own. */
  readonly serverTime?: Instant | undefined;
}

export type Fetched =
  | {
      readonly status: 'found';
      readonly href: Href;
      /** Where the card is now, if the server moved it from `href` (Google does). */
      readonly movedTo?: Href;
      readonly etag: string;
      readonly body: Uint8Array | string;
      /** Its photo could not be had, and stands as an empty PHOTO line: unknown, not removed. */
      readonly partial?: true;
    }
  /** The server said of this very card that it does not exist. */
  | { readonly status: 'missing'; readonly href: Href }
  | { readonly status: 'unreadable'; readonly href: Href; readonly reason: string };

export type Written =
  /** `etag` is what the server answered, if anything; `movedTo` where it says it put the card, if elsewhere. */
  | { readonly status: 'done'; readonly etag?: string; readonly movedTo?: Href }
  /** The card is not as the condition said: it changed, went, or already exists. Nothing was written. */
  | { readonly status: 'stale' }
  /** The server will not take this card. Nothing was written, and sending it again will not help unless it `mayPass`. */
  | { readonly status: 'refused'; readonly reason: string; readonly mayPass?: true }
  /** The request may have been carried out, but no answer says so. */
  | { readonly status: 'unknown'; readonly reason: string };

/**
 * One address book somewhere else. What concerns one card is a value; what concerns the whole book (a login, an
 * outage, a reply that makes no sense) is thrown as a `TempodexError`. A write that throws was not carried out.
 */
export interface Remote {
  /** Lists what changed since `token`. Without one, or with one that the server no longer takes, lists every card. */
  list(token?: string): Promise<Listing>;
  /** Answers once for each href, in batches and in any order. */
  fetch(hrefs: readonly Href[]): AsyncIterable<readonly Fetched[]>;
  /** The href for a new card. `name` is letters, digits and hyphens. */
  hrefFor(name: string): Href;
  /** Replaces the card if it still has `etag`; with no `etag`, creates it if there is none. */
  put(href: Href, card: string, etag?: string): Promise<Written>;
  /** Deletes the card if it still has `etag`. One that is already gone is `done`. */
  remove(href: Href, etag: string): Promise<Written>;
}
