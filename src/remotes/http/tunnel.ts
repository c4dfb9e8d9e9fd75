// HTTPS through a proxy: a CONNECT request opens a tunnel, and TLS runs through it to the server itself. Node 20 has no
// such agent. The usual libraries hand a proxy's refusal on as the server's reply, where a 403 would blame a card.

import { once } from 'node:events';
import { type IncomingMessage, request as plainRequest } from 'node:http';
import { Agent, type AgentOptions, type RequestOptions, request as secureRequest } from 'node:https';
import { isIP, type Socket } from 'node:net';
import { unescape as decodeLeniently } from 'node:querystring';
import type { Duplex } from 'node:stream';
import { type ConnectionOptions, connect, type SecureContext } from 'node:tls';
import { NetworkFailure, unreachableReason } from './failures.js';
import { basicCredentials } from './logins/challenges.js';
import { hostForProxy } from './networks.js';
import type { HttpOptions } from './options.js';
import { bareHost } from './proxy.js';

interface Route {
  readonly proxy: URL;
  readonly target: URL;
  /** For a proxy that speaks TLS itself. It holds no client certificate. */
  readonly proxyContext: SecureContext | undefined;
  readonly options: HttpOptions;
  readonly signal: AbortSignal;
}

/** Keeps connections to one origin through one proxy. */
export class TunnelAgent extends Agent {
  readonly #route: Route;

  constructor(route: Route, pooling: AgentOptions) {
    super(pooling);
    this.#route = route;
  }

  override createConnection(request: RequestOptions, done?: (error: Error | null, socket: Duplex) => void): undefined {
    const { secureContext } = request as ConnectionOptions;
    connectThrough(this.#route, request, secureContext).then(
      (socket) => done?.(null, socket),
      // Node passes no socket with an error either, whatever its types say.
      (error) => done?.(error, undefined as never),
    );
  }
}

/** Resolves only after the handshake, so that a failure here is known to have sent no request. */
async function connectThrough(route: Route, request: RequestOptions, secureContext?: SecureContext): Promise<Duplex> {
  const { target, options, signal } = route;
  const tunnel = await openTunnel(route, request);
  const socket = connect({ socket: tunnel, host: bareHost(target), servername: request.servername, secureContext });
  const expire = () => socket.destroy(proxyFailure(route, `opened a tunnel in which ${target.host} did not answer`));
  socket.setTimeout(options.timeout * 1000, expire);
  try {
    await once(socket, 'secureConnect', { signal });
    return socket.off('timeout', expire);
  } catch (error) {
    socket.destroy();
    throw error;
  }
}

async function openTunnel(
  route: Route,
  { autoSelectFamilyAttemptTimeout }: RequestOptions & Pick<AgentOptions, 'autoSelectFamilyAttemptTimeout'>,
): Promise<Socket> {
  const { proxy, target, proxyContext, options, signal } = route;
  const authority = `${await hostForProxy(target, options)}:${target.port || 443}`;
  const login = proxy.username && basicCredentials(decodeLeniently(proxy.username), decodeLeniently(proxy.password));
  const connecting = {
    method: 'CONNECT',
    path: authority,
    headers: { host: authority, connection: 'keep-alive', ...(login && { 'proxy-authorization': `Basic ${login}` }) },
    agent: false,
    // Node would otherwise take the name to verify from the Host header.
    servername: isIP(bareHost(proxy)) ? '' : proxy.hostname,
    secureContext: proxyContext,
    lookup: options.dns?.lookup,
    timeout: options.timeout * 1000,
    autoSelectFamilyAttemptTimeout,
  };
  const outgoing = (proxy.protocol === 'https:' ? secureRequest : plainRequest)(proxy.origin, connecting);
  outgoing.on('timeout', () => outgoing.destroy(proxyFailure(route, `did not answer in time (${options.timeout} s)`)));
  let answer: IncomingMessage;
  let socket: Socket;
  try {
    [answer, socket] = await once(outgoing.end(), 'connect', { signal });
  } catch (error) {
    outgoing.on('error', () => {}).destroy();
    if (error instanceof NetworkFailure) throw error;
    throw proxyFailure(route, `cannot be reached: ${unreachableReason(error)}`, error);
  }
  const status = answer.statusCode;
  if (status === 200) return socket.setTimeout(0);
  socket.destroy();
  // Tinyproxy answers a wrong password with 401.
  if (status !== 407 && status !== 401) throw proxyFailure(route, `gave no way to ${authority} (HTTP ${status})`);
  throw proxyFailure(route, `${login ? 'refused the login in HTTPS_PROXY' : 'needs a login'} (HTTP ${status})`);
}

function proxyFailure({ proxy, target, options }: Route, what: string, cause?: unknown): NetworkFailure {
  return new NetworkFailure('unreachable', false, `The proxy ${proxy.host} for remote "${options.name}" ${what}.`, {
    hint: `Check HTTPS_PROXY, which is written http://[USER:PASSWORD@]HOST:PORT, or add ${target.hostname} to NO_PROXY.`,
    cause,
  });
}
