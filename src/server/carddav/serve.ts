import { batchesOf } from '../../base/batches.js';
import { TempodexError } from '../../base/errors.js';
import type { Writer } from '../../books/tree/transaction.js';
import { escapeXml } from '../../dav/xml.js';
import { cardFor } from '../../sides/card-text.js';
import { dialectFor, isUsualDialect } from '../../sides/clients/clients.js';
import { type DeviceCard, deviceCardOf } from '../../sides/devices/cards.js';
import type { Device } from '../../sides/devices/device.js';
import { RECORDS_A_TURN } from '../../sides/devices/entries.js';
import { recordFetch } from '../../sides/devices/get.js';
import type { Row } from '../../sides/devices/listing.js';
import { ADDRESS_DATA, type PropRequest, partOf, responder } from './prop-request.js';
import { CARD } from './properties.js';
import type { DeviceRequest } from './request.js';
import { element, propstat, statusResponse } from './xml.js';

/** A part of a reply is sent once it is this long, so that a book of photos is never in memory whole. */
const CHARACTERS_A_TURN = 4 << 20;

const needsText = ({ data, tags }: PropRequest) => data !== undefined || tags.includes('d:getcontentlength');

export const dialectOf = ({ request }: DeviceRequest, { data }: PropRequest) =>
  dialectFor(request.headers['user-agent'], data?.version);

/**
 * Makes the function that answers for the card at an href, and notes that the device has it if it is sent whole. The
 * record is opened only if need be.
 */
export function cardResponder(call: DeviceRequest, wanted: PropRequest) {
  const { data } = wanted;
  const dialect = dialectOf(call, wanted);
  const isCached = isUsualDialect(dialect) && data?.only.length === 0;
  const respond = responder(CARD, wanted);
  const respondWithoutData = responder(CARD, { ...wanted, tags: wanted.tags.filter((tag) => tag !== ADDRESS_DATA) });
  return async (
    writer: Writer,
    device: Device,
    path: string,
    href: string,
    open: () => Promise<DeviceCard | undefined>,
  ): Promise<string> => {
    const again = isCached ? await call.texts.resend(writer, device, href) : undefined;
    if (again)
      return respond(path, { call, etag: again.etag, length: Buffer.byteLength(again.text), data: again.text });
    const card = await open();
    if (!card?.shown) return statusResponse(path, 404);
    const { record, shown } = card;
    const { etag } = shown;
    if (!needsText(wanted)) return respond(path, { call, etag });
    let text: string;
    try {
      text = await cardFor(writer, record, shown.view, shown.uid, dialect);
    } catch (error) {
      // One damaged photo must not stop the book, nor look like a deletion.
      if (!(error instanceof TempodexError)) throw error;
      call.log('error', error.message);
      return respondWithoutData(path, { call, etag }, data && propstat(500, element(ADDRESS_DATA)));
    }
    if (isCached) call.texts.keep(writer, etag, text);
    if (data?.only.length === 0) await recordFetch(writer, device, card, shown, dialect);
    return respond(path, {
      call,
      etag,
      length: Buffer.byteLength(text),
      data: data && partOf(text, dialect.version, data),
    });
  };
}

/** Answers for each item in turn. Each part is made in one transaction, and sent outside it. */
export async function* inTurns<Item>(
  call: DeviceRequest,
  items: readonly Item[],
  answer: (writer: Writer, device: Device, item: Item) => Promise<string>,
): AsyncGenerator<string> {
  for (let next = 0; next < items.length; ) {
    yield await call.book.transact(async (writer, device) => {
      let part = '';
      for (const item of items.slice(next, next + RECORDS_A_TURN)) {
        if (part.length > CHARACTERS_A_TURN) break;
        part += await answer(writer, device, item);
        next++;
      }
      return part;
    });
  }
}

export async function deviceCardOfRow(
  writer: Writer,
  device: Device,
  { id, etag }: Row,
): Promise<DeviceCard | undefined> {
  const record = etag === null ? undefined : await writer.record(id);
  return record && deviceCardOf(writer, device, record);
}

/** Stands for the ETag in a pattern. No XML holds it. */
const ETAG_GAP = '\0';

/** The responses of a listing differ only in the end of the href and in the ETag, so the rest is written once. */
function rowResponder(call: DeviceRequest, wanted: PropRequest): (href: string, etag: string) => string {
  const pattern = responder(CARD, wanted)(call.paths.book, { call, etag: ETAG_GAP });
  const hrefEnd = pattern.indexOf('</d:href>');
  const opening = pattern.slice(0, hrefEnd);
  const aroundEtag = pattern.slice(hrefEnd).split(ETAG_GAP);
  return (href, etag) => opening + escapeXml(href) + aroundEtag.join(etag);
}

/** Answers for rows of a listing. Unless the cards' text is wanted, that opens no record. */
export async function* rowResponses(
  call: DeviceRequest,
  wanted: PropRequest,
  rows: readonly Row[],
): AsyncGenerator<string> {
  const { book } = call.paths;
  if (needsText(wanted)) {
    const respond = cardResponder(call, wanted);
    yield* inTurns(call, rows, async (writer, device, row) =>
      respond(writer, device, book + row.href, row.href, () => deviceCardOfRow(writer, device, row)),
    );
    return;
  }
  const respond = rowResponder(call, wanted);
  for (const batch of batchesOf(rows, RECORDS_A_TURN))
    yield batch.map(({ href, etag }) => (etag ? respond(href, etag) : statusResponse(book + href, 404))).join('');
}
