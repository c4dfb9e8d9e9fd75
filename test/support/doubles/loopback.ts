import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type IncomingMessage, type ServerResponse } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import type { AddressInfo } from 'node:net';

export interface Asked {
  readonly method: string;
  /** With its query, as it was sent. */
  readonly path: string;
  readonly headers: IncomingHttpHeaders;
  readonly body: string;
}

export interface Answer {
  readonly status: number;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string | Buffer;
}

/** Stands before the server. It may call `proceed` for the honest answer to this or a changed request, close the socket, or never reply. */
export type Fault = (asked: Asked, proceed: (changed?: Asked) => Answer) => Outcome | Promise<Outcome>;
type Outcome = Answer | 'hang up' | 'stall';

export interface Loopback {
  readonly origin: string;
  /** Every request so far. A test may empty it. */
  readonly requests: Asked[];
  /** Replaces the fault; none mends the server. */
  inject(fault?: Fault): void;
  stop(): Promise<void>;
}

export interface Tls {
  readonly key: string;
  readonly cert: string;
}

export async function serveOnLoopback(answer: (asked: Asked) => Answer, tls?: Tls): Promise<Loopback> {
  const requests: Asked[] = [];
  let fault: Fault | undefined;
  async function handle(request: IncomingMessage, response: ServerResponse) {
    const body = Buffer.concat(await request.toArray()).toString();
    const asked = { method: request.method ?? '', path: request.url ?? '', headers: request.headers, body };
    requests.push(asked);
    const outcome = fault ? await fault(asked, (changed = asked) => answer(changed)) : answer(asked);
    if (outcome === 'hang up') response.destroy();
    else if (outcome !== 'stall') response.writeHead(outcome.status, outcome.headers).end(outcome.body);
  }
  const server = tls ? createSecureServer(tls) : createServer();
  server.on('request', (request: IncomingMessage, response: ServerResponse) => {
    handle(request, response).catch((error) => {
      // A client may leave in mid-request. Anything else is a mistake in the test.
      if (request.complete) throw error;
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    origin: `${tls ? 'https' : 'http'}://127.0.0.1:${(server.address() as AddressInfo).port}`,
    requests,
    inject(next) {
      fault = next;
    },
    async stop() {
      if (!server.listening) return;
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      await closed;
    },
  };
}
