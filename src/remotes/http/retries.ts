import { setTimeout as sleep } from 'node:timers/promises';
import { NetworkFailure, stoppedFailure } from './failures.js';
import { type HttpReply, type HttpRequest, isWrite } from './messages.js';
import type { HttpTransport } from './transport.js';

const BACKOFF_MILLISECONDS = [500, 1500, 4000];
const LONGEST_WAIT_MILLISECONDS = 30_000;
/** What a front server answers when the server behind it takes too long or gives up. 524 is Cloudflare's. */
const GATEWAY_TIMEOUTS = [408, 502, 504, 524];

/**
 * Calls `send` until the server is not busy, or has been given time enough. The last reply is returned, busy or not.
 * A write is sent again only after a reply that says it was not carried out.
 */
export async function sendPatiently(
  transport: HttpTransport,
  request: HttpRequest,
  send: () => Promise<HttpReply>,
): Promise<HttpReply> {
  for (const backoff of BACKOFF_MILLISECONDS) {
    let asked = 0;
    try {
      const reply = await send();
      if (!isBusy(request, reply) || (request.canShrink && isGatewayTimeout(reply))) return reply;
      asked = retryAfter(reply);
      if (asked > LONGEST_WAIT_MILLISECONDS) return reply;
    } catch (error) {
      if (!(error instanceof NetworkFailure) || error.kind !== 'broken' || isWrite(request)) throw error;
    }
    await pause(transport, Math.max(asked, backoff));
  }
  return send();
}

/** A gateway may answer 502, 503 or 504 after passing a write on, so only a 503 that names a time is believed. */
export function isBusy(request: HttpRequest, reply: HttpReply): boolean {
  const { status, headers } = reply;
  if (status === 429 || (status === 503 && headers['retry-after'] !== undefined)) return true;
  return !isWrite(request) && (status === 503 || GATEWAY_TIMEOUTS.includes(status));
}

/** One that names a time to return is about the server, and not about the size of the request. */
export function isGatewayTimeout(reply: HttpReply): boolean {
  return GATEWAY_TIMEOUTS.includes(reply.status) && retryAfter(reply) === 0;
}

/** What an error says of when to try a busy server again. */
export function whenToReturn(reply: HttpReply): { hint: string; retryAt?: string } {
  const asked = retryAfter(reply);
  if (asked === 0) return { hint: 'Try again later.' };
  const retryAt = new Date(Date.now() + asked).toISOString();
  return { hint: `Try again after ${retryAt.slice(0, 19)}Z.`, retryAt };
}

/** Milliseconds, from either form of Retry-After; 0 without one. */
function retryAfter({ headers }: HttpReply): number {
  const value = headers['retry-after'] ?? '';
  const asked = /^\d+$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now();
  const aYear = 365 * 86_400_000;
  return Number.isNaN(asked) ? 0 : Math.min(Math.max(asked, 0), aYear);
}

async function pause({ options, signal }: HttpTransport, milliseconds: number): Promise<void> {
  try {
    await (options.wait?.(milliseconds) ?? sleep(milliseconds, undefined, { signal }));
  } catch {
    throw stoppedFailure(options.name, false);
  }
}
