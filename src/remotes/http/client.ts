import { TempodexError } from '../../base/errors.js';
import { lastSegment } from '../../dav/hrefs.js';
import type { Instant } from '../../schema/day.js';
import { clientCertificateFailure, excerpt, NetworkFailure, oddReply } from './failures.js';
import { BearerLogin } from './logins/bearer.js';
import type { Login } from './logins/login.js';
import { PasswordLogin } from './logins/password.js';
import { type HttpReply, type HttpRequest, isWebPage, isWrite, timeOf } from './messages.js';
import type { HttpOptions } from './options.js';
import { resolveLink, UntrustedOrigin } from './origins.js';
import { isBusy, isGatewayTimeout, sendPatiently, whenToReturn } from './retries.js';
import { HttpTransport } from './transport.js';

const MAX_REDIRECTS = 5;

/** HTTP for one remote, with its login, redirects and retries. */
export class HttpClient {
  /** What the server's clock said in its latest multistatus. Other replies may come from a cache or a front server. */
  serverTime: Instant | undefined;
  readonly #options: HttpOptions;
  readonly #isOwnOrigin: (url: URL) => Promise<boolean>;
  readonly #transport: HttpTransport;
  readonly #login: Login;
  readonly #waiting: (() => void)[] = [];
  #inFlight = 0;

  /** No request goes to a URL for which `isOwnOrigin` is false. */
  constructor(options: HttpOptions, isOwnOrigin: (url: URL) => Promise<boolean>) {
    this.#options = options;
    this.#isOwnOrigin = isOwnOrigin;
    this.#transport = new HttpTransport(options);
    this.#login = options.oauth ? new BearerLogin(this.#transport, options.oauth) : new PasswordLogin(this.#transport);
  }

  /** Gives the first reply that is not a redirect to follow, a refused login or a plea to wait. The method never changes. */
  async send(request: HttpRequest): Promise<HttpReply> {
    let { url } = request;
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      await this.requireTrusted(url);
      const hop = { ...request, url };
      const reply = await sendPatiently(this.#transport, hop, () => this.#sendInTurn(hop));
      if (isBusy(hop, reply)) throw this.#busyFailure(hop, reply);
      if (wantsClientCertificate(reply)) throw clientCertificateFailure(this.#options, url);
      if (reply.status === 207) this.serverTime = timeOf(reply);
      const next = redirectOf(request, reply);
      if (!next) return reply;
      url = next;
    }
    throw oddReply(this.#options.name, `more than ${MAX_REDIRECTS} redirects`);
  }

  async trusts(url: URL): Promise<boolean> {
    return url.username === '' && url.password === '' && this.#isOwnOrigin(url);
  }

  async requireTrusted(url: URL): Promise<void> {
    if (!(await this.trusts(url))) throw new UntrustedOrigin(this.#options.name, url);
  }

  /** A reply's status and the gist of its body, safe to show. */
  describe(reply: HttpReply): string {
    const text = reply.body.toString('utf8', 0, 8192);
    if (isWebPage(reply)) {
      const title = this.quote(/<title[^<>]*>([^<]+)/i.exec(text)?.[1] ?? '');
      return `HTTP ${reply.status}, a web page${title && ` titled "${title}"`}`;
    }
    const condition = /[<:]error\b[^<>]*>\s*<(?:\w+:)?([\w-]+)[^<>]*\/>/.exec(text)?.[1];
    const message = /[<:](?:message|responsedescription)>([^<]+)/.exec(text)?.[1];
    const gist = text.trimStart().startsWith('<') ? [condition, message].filter(Boolean).join(': ') : text;
    const quoted = this.quote(gist);
    return quoted === '' ? `HTTP ${reply.status}` : `HTTP ${reply.status}, ${quoted}`;
  }

  /** The start of a server's text, without the login: a server may repeat what it was sent. */
  quote(text: string): string {
    return excerpt([...this.#login.secrets].reduce((rest, secret) => rest.replaceAll(secret, '***'), text));
  }

  close(): void {
    this.#transport.close();
  }

  /** A request waits here, not for a socket, so that its Digest nonce or token is fresh when it leaves. */
  async #sendInTurn(request: HttpRequest): Promise<HttpReply> {
    if (this.#inFlight < this.#options.concurrency) this.#inFlight++;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      return await this.#login.send(request);
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#inFlight--;
    }
  }

  #busyFailure({ canShrink }: HttpRequest, reply: HttpReply): TempodexError {
    const message = `Remote "${this.#options.name}" is busy or down (${this.describe(reply)}).`;
    const advice = whenToReturn(reply);
    // Some gateways report a time-out as 503. One that outlasts our pauses may be about the size of the request.
    const mayBeTimeout = canShrink && reply.status === 503 && advice.retryAt === undefined;
    if (isGatewayTimeout(reply) || mayBeTimeout) return new NetworkFailure('gateway', true, message, advice);
    return new TempodexError('network', message, advice);
  }
}

function redirectOf(request: HttpRequest, { status, headers: { location }, url }: HttpReply): URL | undefined {
  // 302 and 303 may follow a write that was carried out.
  const followed = isWrite(request) ? [301, 307, 308] : [301, 302, 303, 307, 308];
  const next = followed.includes(status) && location !== undefined ? resolveLink(location, url) : undefined;
  // A write follows its file to a new place, but not to a login page.
  return next && isWrite(request) && lastSegment(next) !== lastSegment(url) ? undefined : next;
}

/** nginx finishes the handshake whatever the certificate, and then objects in a page of its own. */
function wantsClientCertificate({ status, body }: HttpReply): boolean {
  if (status === 495 || status === 496) return true;
  return status === 400 && /No required SSL certificate|The SSL certificate error/.test(body.toString('utf8', 0, 1024));
}
