import type { Writer } from '../../books/tree/transaction.js';
import type { Dialect } from '../../vcard/dialects.js';
import { cardFor } from '../card-text.js';
import { setLink } from '../links.js';
import { type DeviceCard, deviceCardAt, isEscapedIn, linkAfterFetch, type Shown } from './cards.js';
import { type Conditions, failedCondition } from './conditions.js';
import type { Device } from './device.js';
import { progressOf } from './entries.js';
import { earlierOf } from './lost-replies.js';
import { type DeviceLink, entriesOf } from './tables.js';

export interface CardRequest {
  readonly dialect: Dialect;
  readonly conditions: Conditions;
  /** False if the device is sent only the headers, and so does not come to hold the card. */
  readonly isSent: boolean;
}

export type GetOutcome =
  | { readonly status: 'found'; readonly etag: string; readonly text: string }
  | { readonly status: 'stale' | 'unchanged'; readonly etag: string }
  | { readonly status: 'missing' };

/** Makes the card that is about to be sent the device's baseline. */
export async function recordFetch(writer: Writer, device: Device, card: DeviceCard, shown: Shown, dialect: Dialect) {
  const { record, link } = card;
  if (link?.etag === shown.etag && link.isEscaped === isEscapedIn(dialect)) return;
  if (!device.readOnly) {
    const next: DeviceLink = {
      ...linkAfterFetch(writer, card, shown, dialect),
      earlier: earlierOf(writer, card, shown),
    };
    setLink(writer, device, record.id, link, next);
  }
  // A card can change with no word on the feed, as when the region is set. The listing must then follow.
  const entry = await writer.data.get(entriesOf(device), record.id);
  if (entry && entry.etag !== shown.etag && (await progressOf(writer, device)).cursor === writer.head.position)
    writer.touch(record.id);
}

export async function getCard(writer: Writer, device: Device, href: string, request: CardRequest): Promise<GetOutcome> {
  const card = await deviceCardAt(writer, device, href);
  if (!card?.shown) return { status: 'missing' };
  const { record, shown } = card;
  const failed = failedCondition(request.conditions, shown.etag);
  if (failed) return { status: failed === 'if-match' ? 'stale' : 'unchanged', etag: shown.etag };

  const text = await cardFor(writer, record, shown.view, shown.uid, request.dialect);
  if (request.isSent) await recordFetch(writer, device, card, shown, request.dialect);
  return { status: 'found', etag: shown.etag, text };
}
