import type { Reader } from '../../books/tree/transaction.js';
import { placesOf } from '../links.js';
import type { Device } from './device.js';
import { progressOf } from './entries.js';
import { entriesOf } from './tables.js';

const MOST_CHARACTERS = 16 << 20;
/** A card with a photo would crowd out hundreds, and its cost is in the sending. */
const LONGEST_CARD = 8 << 10;

/** Setting the region can change a card with no word on the feed. */
const keyOf = ({ context }: Reader, etag: string) => `${context.region ?? ''}${etag}`;

/** The 3.0 text of cards that were sent, by ETag, for the clients that ask for the whole book again and again. */
export class CardTextCache {
  private readonly byEtag = new Map<string, string>();
  private characters = 0;

  keep(reader: Reader, etag: string, text: string): void {
    if (text.length > LONGEST_CARD || this.byEtag.has(keyOf(reader, etag))) return;
    this.characters += text.length;
    if (this.characters > MOST_CHARACTERS) {
      this.byEtag.clear();
      this.characters = text.length;
    }
    this.byEtag.set(keyOf(reader, etag), text);
  }

  /**
   * The card at an href if the device already has that very version, so that neither its record nor its baseline need
   * be opened. Only entries that cover the whole feed can say so.
   */
  async resend(reader: Reader, device: Device, href: string): Promise<{ etag: string; text: string } | undefined> {
    const { id, etag } = (this.byEtag.size > 0 && (await reader.data.get(placesOf(device), href))) || {};
    const text = etag && this.byEtag.get(keyOf(reader, etag));
    if (!id || !etag || !text || (await progressOf(reader, device)).cursor !== reader.head.position) return undefined;
    const entry = await reader.data.get(entriesOf(device), id);
    return entry?.etag === etag && !entry.isDue ? { etag, text } : undefined;
  }
}
