import { createHash } from 'node:crypto';
import { birthdayCalendar } from '../../formats/calendar/birthdays.js';
import { failedCondition } from '../../sides/devices/conditions.js';
import { Refusal, type Reply } from '../http/http.js';
import { conditionsOf, type DeviceRequest } from './request.js';

/** The birthdays and anniversaries of the device's book, for a calendar program to subscribe to. */
export async function answerCalendar(call: DeviceRequest): Promise<Reply> {
  const { request, tree, device } = call;
  if (request.method !== 'GET' && request.method !== 'HEAD')
    throw new Refusal(405, 'The calendar can only be subscribed to.', { headers: { Allow: 'OPTIONS, GET, HEAD' } });
  const { text } = await tree.snapshot((reader) =>
    birthdayCalendar(reader, { book: device.book, isolated: device.isolated }),
  );
  const etag = `"${createHash('sha256').update(text).digest('base64url').slice(0, 22)}"`;
  const about = { ETag: etag, 'Cache-Control': 'private, no-cache' };
  const failed = failedCondition(conditionsOf(call), etag);
  if (failed) return { status: failed === 'if-match' ? 412 : 304, headers: about };
  return { status: 200, headers: { ...about, 'Content-Type': 'text/calendar; charset=utf-8' }, body: text };
}
