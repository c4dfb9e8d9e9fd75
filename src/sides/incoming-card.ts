import { type Contents, contentsOf } from '../history/cards/from-card.js';
import type { Card } from '../vcard/card.js';
import { type HeadCache, readCards } from '../vcard/reading/read.js';

/** A card as a side now has it. */
export interface IncomingCard {
  readonly href: string;
  readonly etag: string | undefined;
  readonly version: Card['version'];
  readonly contents: Contents;
}

/** The one card that a side holds at `href`, or the reason why it cannot be read. */
export function readIncomingCard(
  href: string,
  etag: string | undefined,
  body: Uint8Array | string,
  heads?: HeadCache,
): IncomingCard | { readonly reason: string } {
  const [first, second] = readCards(body, {}, heads);
  if (!first) return { reason: 'it holds no vCard' };
  if ('error' in first) return { reason: first.error };
  // Writing one card back would lose the others.
  if (second) return { reason: 'it holds more than one vCard' };
  return { href, etag, version: first.card.version, contents: contentsOf(first.card) };
}
