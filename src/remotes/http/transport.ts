import { readFile } from 'node:fs/promises';
import { Agent, type ClientRequest, type IncomingHttpHeaders, request as startRequest } from 'node:http';
import { promisify } from 'node:util';
import { messageOf, systemCode, TempodexError } from '../../base/errors.js';
import type { ConnectionOptions } from '../options.js';
import { NetworkFailure, socketFailure, stoppedFailure } from './failures.js';

export interface Request {
  readonly method: string;
  readonly url: URL;
  /** Names in lower case. */
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: string;
  /** A tighter cap on the reply than the connection's. */
  readonly maxBytes?: number;
}

export interface Reply {
  /** Where the reply came from. */
  readonly url: URL;
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  readonly body: Buffer;
}

/** A listing of 100,000 cards is about 30 MiB. */
const MAX_REPLY_BYTES = 128 * 1024 * 1024;
/** A reply that trickles in is given up after this many time-outs. */
const DEADLINE_IN_TIMEOUTS = 10;
/** Below the 5 s after which Apache and Node close an idle connection, so that a write does not meet a closing one. */
const IDLE_MILLISECONDS = 4000;

/** Single HTTP exchanges over kept connections: no redirect, no retry and no login. */
export class HttpTransport {
  readonly #options: ConnectionOptions;
  readonly #agents = new Map<string, Promise<Agent>>();
  readonly #inFlight = new Set<() => void>();
  readonly #closing = new AbortController();
  /** Fires when the caller's signal does, or on `close`. */
  readonly signal: AbortSignal = this.#closing.signal;

  constructor(options: ConnectionOptions) {
    this.#options = options;
    if (options.signal?.aborted) this.close();
    else options.signal?.addEventListener('abort', this.close);
  }

  readonly close = (): void => {
    this.#options.signal?.removeEventListener('abort', this.close);
    this.#closing.abort();
    for (const stop of this.#inFlight) stop();
    for (const agent of this.#agents.values()) void agent.then((made) => made.destroy(), ignore);
  };

  async send(request: Request): Promise<Reply> {
    const { protocol } = request.url;
    const agent = this.#agents.get(protocol) ?? makeAgent(protocol, this.#options);
    this.#agents.set(protocol, agent);
    const maxBytes = Math.min(request.maxBytes ?? Infinity, this.#options.maxReplyBytes ?? MAX_REPLY_BYTES);
    const reply = await this.#exchange(request, await agent, maxBytes);
    if (reply.body.length === 0 || !/gzip/i.test(reply.headers['content-encoding'] ?? '')) return reply;
    const { gunzip } = await import('node:zlib');
    try {
      return { ...reply, body: await promisify(gunzip)(reply.body, { maxOutputLength: maxBytes }) };
    } catch (error) {
      if (systemCode(error) === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(this.#options.name, maxBytes);
      throw socketFailure(this.#options.name, request.url, true, error);
    }
  }

  #exchange({ method, url, headers, body }: Request, agent: Agent, maxBytes: number): Promise<Reply> {
    const { name, timeout, dns } = this.#options;
    return new Promise((resolve, reject) => {
      let outgoing: ClientRequest | undefined;
      let deadline: NodeJS.Timeout | undefined;
      let sent = false;
      const settle = () => {
        clearTimeout(deadline);
        this.#inFlight.delete(stop);
      };
      const fail = (failure: NetworkFailure) => {
        settle();
        reject(failure);
        outgoing?.destroy();
      };
      const stop = () => fail(stoppedFailure(name, sent));
      const broke = (error: unknown) => fail(socketFailure(name, url, sent, error));
      const expire = () => fail(timedOut(name, url, sent, timeout));
      if (this.signal.aborted) return stop();
      this.#inFlight.add(stop);

      const length = body === undefined ? {} : { 'content-length': Buffer.byteLength(body) };
      try {
        outgoing = startRequest(url, {
          method,
          agent,
          lookup: dns?.lookup,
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
      outgoing.end(body);
    });
  }
}

/** An agent that could not be made has already failed its request, and holds nothing to close. */
function ignore(): void {}

async function makeAgent(protocol: string, { name, caFile, concurrency }: ConnectionOptions): Promise<Agent> {
  const pooling = { keepAlive: true, maxSockets: concurrency, timeout: IDLE_MILLISECONDS };
  if (protocol === 'http:') return new Agent(pooling);
  const [https, tls] = await Promise.all([import('node:https'), import('node:tls')]);
  if (caFile === undefined) return new https.Agent(pooling);
  try {
    const pem = await readFile(caFile, 'utf8');
    if (!pem.includes('-----BEGIN CERTIFICATE-----')) throw new Error('it holds no PEM certificate');
    const secureContext = tls.createSecureContext({ ca: [...tls.rootCertificates, pem] });
    return new https.Agent({ ...pooling, secureContext });
  } catch (cause) {
    throw new TempodexError('config', `The CA file ${caFile} of remote "${name}" is unusable: ${messageOf(cause)}.`, {
      hint: 'Name a readable file of PEM certificates.',
      cause,
    });
  }
}

function tooLarge(name: string, maxBytes: number): NetworkFailure {
  const message = `Remote "${name}" sent a reply of more than ${maxBytes.toLocaleString('en')} bytes.`;
  return new NetworkFailure('too-large', true, message, { hint: 'Check that the URL is that of a CardDAV server.' });
}

function timedOut(name: string, url: URL, sent: boolean, seconds: number): NetworkFailure {
  return new NetworkFailure('timeout', sent, `Remote "${name}" at ${url.host} did not answer in time (${seconds} s).`, {
    hint: "Try again later, or raise the remote's timeout in the configuration.",
  });
}
