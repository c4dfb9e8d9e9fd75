import type { Writer } from '../../books/tree/transaction.js';
import { cardFor } from '../../sides/card-text.js';
import { type DeviceCard, deviceCardAt, linkAfterFetch, type Shown } from '../../sides/devices/cards.js';
import { failedCondition } from '../../sides/devices/conditions.js';
import type { Device } from '../../sides/devices/device.js';
import { progressOf } from '../../sides/devices/entries.js';
import { earlierOf } from '../../sides/devices/lost-replies.js';
import { type DeviceLink, entriesOf } from '../../sides/devices/tables.js';
import { setLink } from '../../sides/links.js';
import type { Version } from '../../vcard/card.js';
import { Refusal, type Reply } from '../http/http.js';
import { type DeviceRequest, transact } from './request.js';

export const CARD_TYPE = 'text/vcard; charset=utf-8';

export const noCard = () => new Refusal(404, 'There is no such card.');

/** Makes the card that is about to be sent the device's baseline. */
export async function noteFetch(writer: Writer, device: Device, slot: DeviceCard, card: Shown, version: Version) {
  const { record, link } = slot;
  if (link?.etag === card.etag) return;
  if (!device.readOnly) {
    const next: DeviceLink = { ...linkAfterFetch(writer, slot, card, version), earlier: earlierOf(writer, slot, card) };
    setLink(writer, device, record.id, link, next);
  }
  // A card can change with no word on the feed, as when the region is set. The listing must then follow.
  const entry = await writer.data.get(entriesOf(device), record.id);
  if (entry && entry.etag !== card.etag && (await progressOf(writer, device)).cursor === writer.head.position)
    writer.touch(record.id);
}

/** 4.0 only for a client that prefers it: macOS fails its whole sync on one such card. */
function acceptedVersion(accept = ''): Version {
  const weight = (is4: boolean) =>
    accept
      .split(',')
      .filter((range) => /vcard/i.test(range) && /version="?4\.0/i.test(range) === is4)
      .map((range) => Number(/;\s*q=([\d.]+)/i.exec(range)?.[1] ?? 1))
      .reduce((a, b) => Math.max(a, b), 0);
  return weight(true) > weight(false) ? '4.0' : '3.0';
}

/** GET and HEAD. */
export function getCard(visit: DeviceRequest, href: string): Promise<Reply> {
  const { headers, method } = visit.request;
  return transact(visit, async (writer, device) => {
    const slot = await deviceCardAt(writer, device, href);
    if (!slot?.card) throw noCard();
    const { record, card } = slot;
    const about = { ETag: card.etag, Vary: 'Accept', 'Cache-Control': 'private, no-cache' };
    const failed = failedCondition(headers, card.etag);
    if (failed) return { status: failed === 'if-match' ? 412 : 304, headers: about };
    const version = acceptedVersion(headers.accept);
    const body = await cardFor(writer, record, card.view, card.uid, version);
    if (method === 'GET') await noteFetch(writer, device, slot, card, version);
    return { status: 200, headers: { ...about, 'Content-Type': CARD_TYPE }, body };
  });
}
