import { setMaxListeners } from 'node:events';
import { Agent, type ClientRequest, request as startRequest } from 'node:http';
import { promisify } from 'node:util';
import { systemCode } from '../../base/errors.js';
import { NetworkFailure, socketFailure, stoppedFailure } from './failures.js';
import type { HttpReply, HttpRequest } from './messages.js';
import { checkLiteral, lookupFor } from './networks.js';
import type { HttpOptions } from './options.js';
import { bareHost, proxyFor } from './proxy.js';

/** A listing of 100,000 cards is about 30 MiB. */
const MAX_REPLY_BYTES = 128 * 1024 * 1024;
/** A reply that trickles in is given up after this many time-outs. */
const DEADLINE_IN_TIMEOUTS = 10;
/** Below the 5 s after which Apache and Node close an idle connection, so that a write does not meet a closing one. */
const IDLE_MILLISECONDS = 4000;
/**
 * How long each of a host's addresses is given to connect before the next is tried. It is short at first, to get past
 * an IPv6 route that leads nowhere, and long once that has proved too short for the line.
 */
const CONNECT_MILLISECONDS = { hasty: 1000, patient: 15_000 };

/** Single HTTP exchanges over kept connections: no redirect, no retry and no login. */
export class HttpTransport {
  readonly options: HttpOptions;
  /** By origin. */
  readonly #agents = new Map<string, Promise<Agent>>();
  readonly #inFlight = new Set<() => void>();
  readonly #closing = new AbortController();
  #connectMilliseconds = CONNECT_MILLISECONDS.hasty;
  /** Fires when the caller's signal does, or on `close`. */
  readonly signal: AbortSignal = this.#closing.signal;

  constructor(options: HttpOptions) {
    this.options = options;
    // Every request that is waiting to retry listens.
    setMaxListeners(0, this.signal);
    if (options.signal?.aborted) this.close();
    else options.signal?.addEventListener('abort', this.close);
  }

  readonly close = (): void => {
    this.options.signal?.removeEventListener('abort', this.close);
    this.#closing.abort();
    for (const stop of this.#inFlight) stop();
    for (const agent of this.#agents.values()) void agent.then((made) => made.destroy(), ignore);
  };

  async send(request: HttpRequest): Promise<HttpReply> {
    const { origin } = request.url;
    checkLiteral(bareHost(request.url), this.options);
    const agent = this.#agents.get(origin) ?? makeAgent(request.url, this.options, this.signal);
    this.#agents.set(origin, agent);
    const maxBytes = Math.min(request.maxBytes ?? Infinity, this.options.maxReplyBytes ?? MAX_REPLY_BYTES);
    const reply = await this.#exchangeOnAnyLine(request, await agent, maxBytes);
    if (reply.body.length === 0 || !/gzip/i.test(reply.headers['content-encoding'] ?? '')) return reply;
    const { gunzip } = await import('node:zlib');
    try {
      return { ...reply, body: await promisify(gunzip)(reply.body, { maxOutputLength: maxBytes }) };
    } catch (error) {
      if (systemCode(error) === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(this.options.name, maxBytes);
      throw socketFailure(this.options, request.url, true, error);
    }
  }

  async #exchangeOnAnyLine(request: HttpRequest, agent: Agent, maxBytes: number): Promise<HttpReply> {
    const wasHasty = this.#connectMilliseconds === CONNECT_MILLISECONDS.hasty;
    try {
      return await this.#exchange(request, agent, maxBytes);
    } catch (error) {
      if (!wasHasty || !ranOutOfAddresses(error)) throw error;
      this.#connectMilliseconds = CONNECT_MILLISECONDS.patient;
      return this.#exchange(request, agent, maxBytes);
    }
  }

  #exchange({ method, url, headers, body }: HttpRequest, agent: Agent, maxBytes: number): Promise<HttpReply> {
    const { name, timeout } = this.options;
    return new Promise((resolve, reject) => {
      let outgoing: ClientRequest | undefined;
      let deadline: NodeJS.Timeout | undefined;
      let sent = false;
      const settle = () => {
        clearTimeout(deadline);
        this.#inFlight.delete(stop);
      };
      const fail = (failure: Error) => {
        settle();
        reject(failure);
        outgoing?.destroy();
      };
      const stop = () => fail(stoppedFailure(name, sent));
      const broke = (error: unknown) => fail(socketFailure(this.options, url, sent, error));
      const expire = () => fail(timedOut(name, url, sent, timeout));
      if (this.signal.aborted) return stop();
      this.#inFlight.add(stop);

      const connecting = { lookup: lookupFor(this.options), autoSelectFamilyAttemptTimeout: this.#connectMilliseconds };
      const length = body === undefined ? {} : { 'content-length': Buffer.byteLength(body) };
      try {
        outgoing = startRequest(url, {
          ...connecting,
          method,
          agent,
          timeout: timeout * 1000,
          headers: { 'user-agent': 'tempodex', 'accept-encoding': 'gzip', ...headers, ...length },
        });
      } catch (error) {
        return broke(error);
      }
      outgoing.on('error', broke).on('timeout', expire);
      outgoing.on('socket', (socket) => {
        deadline = setTimeout(expire, Math.min(timeout * 1000 * DEADLINE_IN_TIMEOUTS, 2 ** 31 - 1)).unref();
        socket.setTimeout(timeout * 1000);
        sent = !socket.connecting;
        if (sent) return;
        socket.once(url.protocol === 'https:' ? 'secureConnect' : 'connect', () => {
          sent = true;
        });
      });
      outgoing.on('response', (incoming) => {
        const chunks: Buffer[] = [];
        let size = 0;
        incoming.on('error', broke);
        incoming.on('data', (chunk: Buffer) => {
          size += chunk.length;
          if (size > maxBytes) fail(tooLarge(name, maxBytes));
          else chunks.push(chunk);
        });
        incoming.on('end', () => {
          settle();
          resolve({ url, status: incoming.statusCode ?? 0, headers: incoming.headers, body: Buffer.concat(chunks) });
        });
      });
      // With a string for a body, Node would write the headers as UTF-8 too.
      outgoing.end(body === undefined ? undefined : Buffer.from(body));
    });
  }
}

/** An agent that could not be made has already failed its request, and holds nothing to close. */
function ignore(): void {}

async function makeAgent(target: URL, options: HttpOptions, signal: AbortSignal): Promise<Agent> {
  const pooling = { keepAlive: true, maxSockets: options.concurrency, timeout: IDLE_MILLISECONDS };
  if (target.protocol === 'http:') return new Agent(pooling);
  const [https, { secureContextOf }] = await Promise.all([import('node:https'), import('./certificates.js')]);
  const secure = { ...pooling, secureContext: await secureContextOf(options) };
  const proxy = proxyFor(target, options);
  if (!proxy) return new https.Agent(secure);
  const { TunnelAgent } = await import('./tunnel.js');
  const anonymous = { ...options, clientCertificate: undefined };
  const proxyContext = proxy.protocol === 'https:' ? await secureContextOf(anonymous) : undefined;
  return new TunnelAgent({ proxy, target, proxyContext, options, signal }, secure);
}

/** Whether none of a host's addresses connected, and Node gave one of them up while it was still trying. */
function ranOutOfAddresses(error: unknown): boolean {
  if (!(error instanceof NetworkFailure) || error.sent || !(error.cause instanceof AggregateError)) return false;
  return error.cause.errors.some((attempt) => systemCode(attempt) === 'ETIMEDOUT');
}

function tooLarge(name: string, maxBytes: number): NetworkFailure {
  const message = `Remote "${name}" sent a reply of more than ${maxBytes.toLocaleString('en')} bytes.`;
  return new NetworkFailure('too-large', true, message, { hint: "Check the remote's URL." });
}

function timedOut(name: string, url: URL, sent: boolean, seconds: number): NetworkFailure {
  return new NetworkFailure('timeout', sent, `Remote "${name}" at ${url.host} did not answer in time (${seconds} s).`, {
    hint: "Try again later, or raise the remote's timeout in the configuration.",
  });
}
