import { dialectFor } from '../../sides/clients/clients.js';
import type { Version } from '../../vcard/card.js';
import { Refusal, type Reply } from '../http/http.js';
import { conditionsOf, type DeviceRequest } from './request.js';

export const CARD_TYPE = 'text/vcard; charset=utf-8';

export const noCard = () => new Refusal(404, 'There is no such card.');

/** The version that an Accept header prefers. Nothing if it names none. */
function acceptedVersion(accept = ''): Version | undefined {
  if (!/version=/i.test(accept)) return undefined;
  const weight = (is4: boolean) =>
    accept
      .split(',')
      .filter((range) => /vcard/i.test(range) && /version="?4\.0/i.test(range) === is4)
      .map((range) => Number(/;\s*q=([\d.]+)/i.exec(range)?.[1] ?? 1))
      .reduce((a, b) => Math.max(a, b), 0);
  return weight(true) > weight(false) ? '4.0' : '3.0';
}

/** GET and HEAD. */
export async function answerGet(call: DeviceRequest, href: string): Promise<Reply> {
  const { headers, method } = call.request;
  const request = {
    dialect: dialectFor(headers['user-agent'], acceptedVersion(headers.accept)),
    conditions: conditionsOf(call),
    isSent: method === 'GET',
  };
  const outcome = await call.book.get(href, request);
  if (outcome.status === 'missing') throw noCard();
  const about = { ETag: outcome.etag, Vary: 'Accept, User-Agent', 'Cache-Control': 'private, no-cache' };
  if (outcome.status !== 'found') return { status: outcome.status === 'stale' ? 412 : 304, headers: about };
  return { status: 200, headers: { ...about, 'Content-Type': CARD_TYPE }, body: outcome.text };
}
