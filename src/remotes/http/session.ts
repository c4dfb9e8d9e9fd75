import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { TempodexError } from '../../base/errors.js';
import { lastSegment } from '../../dav/hrefs.js';
import type { ConnectionOptions } from '../options.js';
import { Credentials } from './credentials.js';
import { excerpt, NetworkFailure, oddReply, stoppedFailure } from './failures.js';
import { HttpTransport, type Reply, type Request } from './transport.js';
import { Trust } from './trust.js';

const MAX_REDIRECTS = 5;
const BACKOFF_MILLISECONDS = [500, 1500, 4000];
const LONGEST_WAIT_MILLISECONDS = 30_000;

/** HTTP for one remote, with its login, redirects and retries. */
export class Session {
  readonly options: ConnectionOptions;
  readonly trust: Trust;
  readonly #transport: HttpTransport;
  readonly #credentials: Credentials;

  constructor(options: ConnectionOptions) {
    this.options = options;
    this.trust = new Trust(options);
    this.#transport = new HttpTransport(options);
    this.#credentials = new Credentials(options, this.trust.provider, this.#transport);
    // Every request that is waiting to retry listens.
    setMaxListeners(0, this.#transport.signal);
  }

  /**
   * Gives the first reply that is not a redirect to follow, a refused login or a plea to wait. A write is sent again
   * only after a reply that says it was not carried out, and the method never changes.
   */
  async send(request: Request): Promise<Reply> {
    let { url } = request;
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      await this.trust.require(url);
      const reply = await this.#sendPatiently({ ...request, url });
      const next = redirectOf(request, reply);
      if (!next) return reply;
      url = next;
    }
    throw oddReply(this.options.name, `more than ${MAX_REDIRECTS} redirects`);
  }

  /** A reply's status and the gist of its body, safe to show. */
  describe({ status, headers, body }: Reply): string {
    if (/html/i.test(headers['content-type'] ?? '')) return `HTTP ${status}, a web page`;
    const text = body.toString('utf8', 0, 8192);
    const condition = /[<:]error\b[^<>]*>\s*<(?:\w+:)?([\w-]+)[^<>]*\/>/.exec(text)?.[1];
    const message = /[<:](?:message|responsedescription)>([^<]+)/.exec(text)?.[1];
    const gist = text.trimStart().startsWith('<') ? [condition, message].filter(Boolean).join(': ') : text;
    const quoted = this.quote(gist);
    return quoted === '' ? `HTTP ${status}` : `HTTP ${status}, ${quoted}`;
  }

  quote(text: string): string {
    return excerpt(this.#credentials.redact(text));
  }

  close(): void {
    this.#transport.close();
  }

  async #sendPatiently(request: Request): Promise<Reply> {
    for (let attempt = 0; ; attempt++) {
      const backoff = BACKOFF_MILLISECONDS[attempt];
      let reply: Reply;
      try {
        reply = await this.#sendLoggedIn(request);
      } catch (error) {
        const broken = error instanceof NetworkFailure && error.kind === 'broken';
        if (!broken || isWrite(request) || backoff === undefined) throw error;
        await this.#pause(backoff);
        continue;
      }
      if (!asksToWait(request, reply)) return reply;
      const asked = retryAfter(reply);
      if (backoff === undefined || (asked ?? 0) > LONGEST_WAIT_MILLISECONDS) throw this.#unavailable(reply, asked);
      await this.#pause(Math.max(asked ?? 0, backoff));
    }
  }

  async #sendLoggedIn(request: Request): Promise<Reply> {
    for (let renewed = false; ; renewed = true) {
      const authorization = await this.#credentials.header().catch(beforeSending);
      const headers = authorization === undefined ? request.headers : { ...request.headers, authorization };
      const reply = await this.#transport.send({ ...request, headers });
      if (reply.status !== 401) return reply;
      if (!this.#credentials.refuse(authorization) || renewed)
        throw this.#credentials.refusal(reply.headers['www-authenticate']);
    }
  }

  async #pause(milliseconds: number): Promise<void> {
    try {
      await (this.options.wait?.(milliseconds) ?? sleep(milliseconds, undefined, { signal: this.#transport.signal }));
    } catch {
      throw stoppedFailure(this.options.name, false);
    }
  }

  #unavailable(reply: Reply, asked: number | undefined): TempodexError {
    const retryAt = asked ? new Date(Date.now() + asked).toISOString() : undefined;
    const when = retryAt ? `after ${retryAt.slice(0, 19)}Z` : 'later';
    const message = `Remote "${this.options.name}" is busy or down (${this.describe(reply)}).`;
    return new TempodexError('network', message, { hint: `Try again ${when}.`, retryAt });
  }
}

/** A refresh that fails on the network has sent the token request, but not the request that was waiting for it. */
function beforeSending(error: unknown): never {
  if (!(error instanceof NetworkFailure)) throw error;
  throw new NetworkFailure(error.kind, false, error.message, { hint: error.hint ?? '', cause: error });
}

function isWrite({ method }: Request): boolean {
  return method === 'PUT' || method === 'DELETE';
}

function redirectOf(request: Request, { status, headers: { location }, url }: Reply): URL | undefined {
  // 302 and 303 may follow a write that was carried out.
  const followed = isWrite(request) ? [301, 307, 308] : [301, 302, 303, 307, 308];
  if (!followed.includes(status) || location === undefined || !URL.canParse(location, url.href)) return undefined;
  const next = new URL(location, url);
  // A write follows its card to a new place, but not to a login page.
  return isWrite(request) && lastSegment(next) !== lastSegment(url) ? undefined : next;
}

/** A gateway may answer 502, 503 or 504 after passing a write on, so only a 503 that names a time is believed. */
function asksToWait(request: Request, { status, headers }: Reply): boolean {
  if (status === 429 || (status === 503 && headers['retry-after'] !== undefined)) return true;
  return !isWrite(request) && [408, 502, 503, 504].includes(status);
}

/** Milliseconds, from either form of Retry-After. */
function retryAfter({ headers }: Reply): number | undefined {
  const value = headers['retry-after'] ?? '';
  const asked = /^\d+$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now();
  const aYear = 365 * 86_400_000;
  return Number.isNaN(asked) ? undefined : Math.min(Math.max(asked, 0), aYear);
}
