import { once, setMaxListeners } from 'node:events';
import * as http from 'node:http';
import * as https from 'node:https';
import type { AddressInfo, Socket } from 'node:net';
import { messageOf, systemCode, TempodexError } from '../base/errors.js';
import { type Address, isLoopback, parseListen, type Site, urlOf } from '../config/address.js';
import { handlerFor, type Service } from './handler.js';
import { keyPairFor } from './http/certificate.js';
import { watchHandshakes } from './http/handshakes.js';
import { LIMITS } from './limits.js';

export interface ServerOptions extends Site, Service {
  /** Where a self-signed certificate is kept. */
  readonly certificateFolder: string;
}

export interface RunningServer {
  /** What devices are told: `publicUrl`, or else the address that was bound. It ends in `/`. */
  readonly url: string;
  /** Lets the requests under way finish until `cutOff`, by default for a few seconds, and drops every connection. */
  close(cutOff?: AbortSignal): Promise<void>;
}

/** How long closing waits for requests that are still being received or answered. */
const GRACE_MS = 5000;
/** How often the certificate is read again, so that a renewed one needs no restart. */
const RENEWAL_CHECK_MS = 60 * 60_000;

const BIND_PROBLEMS: Readonly<Record<string, readonly [problem: string, hint: string]>> = {
  EADDRINUSE: [
    'the port is in use',
    'Stop the program that has it, which may be another tempodex, or choose another port.',
  ],
  EACCES: ['this user may not use that port', 'Choose a port above 1023.'],
  EADDRNOTAVAIL: ['this machine has no such address', 'Use one of its own, or 0.0.0.0 for all of them.'],
  ENOTFOUND: ['that name has no address', 'Check its spelling, or use an IP address.'],
};

async function bind(server: http.Server, listen: string, { host, port }: Address): Promise<number> {
  try {
    await once(server.listen(port, host), 'listening');
    return (server.address() as AddressInfo).port;
  } catch (cause) {
    const [problem, hint] = BIND_PROBLEMS[systemCode(cause) ?? ''] ?? [messageOf(cause), 'Choose another address.'];
    throw new TempodexError('config', `Cannot listen on ${listen}: ${problem}.`, { hint, cause });
  }
}

/** Serves each device its book over CardDAV, and the API and the page. */
export async function startServer(options: ServerOptions): Promise<RunningServer> {
  const { listen, tls, reverseProxy, certificateFolder, onEvent = () => {} } = options;
  const address = parseListen(listen);
  if (!tls && !reverseProxy && !isLoopback(address.host)) {
    throw new TempodexError(
      'config',
      `Listening on ${listen} without TLS would show passwords and contacts to the network.`,
      {
        hint: 'Set daemon.tls to self-signed or to your certificate, or daemon.reverseProxy if a proxy in front does TLS.',
      },
    );
  }
  const pair = await keyPairFor(options, certificateFolder, onEvent);
  const timing = {
    headersTimeout: LIMITS.headersMs,
    requestTimeout: LIMITS.requestMs,
    connectionsCheckingInterval: 1000,
  };
  const secure = pair && https.createServer({ ...timing, ...pair, handshakeTimeout: LIMITS.headersMs });
  if (secure) watchHandshakes(secure, onEvent);
  const server = secure ?? http.createServer(timing);
  server.maxConnections = LIMITS.connections;
  // A client that is busy between two requests, or a proxy's pool, must not find its connection closed under it.
  server.keepAliveTimeout = LIMITS.idleMs;

  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  const handle = handlerFor(options, closing.signal);
  const [sockets, underWay] = [new Set<Socket>(), new Set<Promise<void>>()];
  const accept = (request: http.IncomingMessage, response: http.ServerResponse) => {
    if (closing.signal.aborted) return void response.writeHead(503, { Connection: 'close', 'Retry-After': 10 }).end();
    const handled = handle({ request, response }).finally(() => underWay.delete(handled));
    underWay.add(handled);
  };
  server.on('request', accept).on('checkContinue', accept);
  server.on('connection', (socket: Socket) => sockets.add(socket.on('close', () => sockets.delete(socket))));
  const port = await bind(server, listen, address);

  const report = (error: unknown) => onEvent({ level: 'error', message: messageOf(error) });
  server.on('error', report);
  const renew = async () => secure?.setSecureContext({ ...(await keyPairFor(options, certificateFolder, onEvent)) });
  const renewal = setInterval(() => renew().catch(report), RENEWAL_CHECK_MS).unref();

  return {
    url: urlOf(options, port),
    async close(cutOff = AbortSignal.timeout(GRACE_MS)) {
      closing.abort();
      clearInterval(renewal);
      const closed = new Promise((resolve) => server.close(resolve));
      if (!cutOff.aborted) await Promise.race([Promise.all(underWay), once(cutOff, 'abort')]);
      for (const socket of sockets) socket.destroy();
      await Promise.all([closed, ...underWay]);
    },
  };
}
