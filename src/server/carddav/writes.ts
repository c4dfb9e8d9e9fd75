import { escapeXml } from '../../dav/xml.js';
import type { WriteEffects } from '../../sides/devices/book.js';
import { HELD_HINT } from '../../sides/guard/rule.js';
import { readIncomingCard } from '../../sides/incoming-card.js';
import { Refusal, type Reply, readBody } from '../http/http.js';
import { LIMITS } from '../limits.js';
import { noCard } from './fetch.js';
import { conditionsOf, type DeviceRequest } from './request.js';
import { element } from './xml.js';

const HELD = `Many contacts or values were deleted in a short time, and are held. ${HELD_HINT}`;

function announce(call: DeviceRequest, { hasTrippedGuard, hasChangedContact }: WriteEffects): void {
  if (hasTrippedGuard) call.log('warn', HELD);
  if (hasChangedContact) call.onWrite();
}

export async function answerPut(call: DeviceRequest, href: string, spelling: string): Promise<Reply> {
  const { headers } = call.request;
  if (headers['content-range']) throw new Refusal(400, 'A card must be sent whole.');
  const body = await readBody(call, LIMITS.cardBytes, '<card:max-resource-size/>');
  const incoming = readIncomingCard(href, undefined, body);
  if ('reason' in incoming) {
    const reason = incoming.reason.replace(/^./, (first) => first.toLowerCase()).replace(/\.$/, '');
    throw new Refusal(400, `The card cannot be read (${reason}).`, { condition: '<card:valid-address-data/>' });
  }

  const userAgent = headers['user-agent'] ?? '';
  const upload = { incoming, spelling, text: body.toString(), conditions: conditionsOf(call), userAgent };
  const outcome = await call.book.put(upload);
  announce(call, outcome);
  if (outcome.status === 'stale') {
    if (outcome.isKept)
      call.log('warn', 'An edit to a card that had changed was refused; `tempodex conflicts` has it.');
    throw new Refusal(412, 'The card is not as the request expects. Fetch it, and try again.');
  }
  if (outcome.status === 'taken') {
    throw new Refusal(409, "Another person's card has this name. Write the new card under a name of its own.", {
      condition: `<card:no-uid-conflict>${element('d:href', escapeXml(call.paths.book + spelling))}</card:no-uid-conflict>`,
    });
  }
  for (const problem of incoming.contents.problems) call.log('warn', `In a card that it wrote, ${problem}.`);
  return { status: outcome.status === 'created' ? 201 : 204, headers: outcome.etag ? { ETag: outcome.etag } : {} };
}

export async function answerDelete(call: DeviceRequest, href: string): Promise<Reply> {
  const outcome = await call.book.delete(href, conditionsOf(call));
  announce(call, outcome);
  if (outcome.status === 'missing') throw noCard();
  if (outcome.status === 'stale') throw new Refusal(412, 'The card has changed.');
  if (outcome.status === 'edited')
    call.log('warn', 'A contact that it deleted had been edited elsewhere, and so stays.');
  return { status: 204 };
}
