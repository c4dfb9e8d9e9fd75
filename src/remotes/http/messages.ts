import type { IncomingHttpHeaders } from 'node:http';
import { type Instant, instantOf } from '../../schema/day.js';

export interface HttpRequest {
  readonly method: string;
  readonly url: URL;
  /** Names in lower case. */
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: string;
  /** A tighter cap on the reply than the connection's. */
  readonly maxBytes?: number;
  /** The caller can ask for less, so a gateway's time-out is thrown at once and the request is not repeated. */
  readonly canShrink?: boolean;
}

export interface HttpReply {
  /** Where the reply came from. */
  readonly url: URL;
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  readonly body: Buffer;
}

export function isWrite({ method }: HttpRequest): boolean {
  return method === 'PUT' || method === 'DELETE';
}

export function withAuthorization(request: HttpRequest, authorization: string): HttpRequest {
  return { ...request, headers: { ...request.headers, authorization } };
}

/** The time in a reply's `Date` header. `Date.parse` alone would make a year of `0`, so the header must name a zone. */
export function timeOf({ headers: { date = '' } }: HttpReply): Instant | undefined {
  const time = /\d\d:\d\d:\d\d (GMT|UTC|[+-]\d{4})$/.test(date) ? new Date(date) : undefined;
  const isPlausible = time !== undefined && time.getUTCFullYear() >= 1970 && time.getUTCFullYear() <= 9999;
  return isPlausible ? instantOf(time) : undefined;
}

/** Whether the reply is meant for a browser. PHP labels even an empty body or a vCard as HTML. */
export function isWebPage({ headers, body }: HttpReply): boolean {
  const start = body.toString('utf8', 0, 256).trim();
  if (start === '' || /^BEGIN:/i.test(start)) return false;
  return /html/i.test(headers['content-type'] ?? '') || /^<(!doctype html|html)\b/i.test(start);
}
