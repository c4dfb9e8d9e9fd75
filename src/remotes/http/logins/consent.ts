import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { TempodexError } from '../../../base/errors.js';
import { advise } from '../../../base/next-step.js';
import { loginHint } from '../failures.js';
import type { HttpOptions } from '../options.js';
import { HttpTransport } from '../transport.js';

export interface LoginPrompts {
  /** Shows or opens the provider's consent page. */
  open(url: string): void | Promise<void>;
  /**
   * Asks for the address at which a browser on another machine ended up. `signal` fires when the answer is no longer
   * needed. Without it, only a browser on this machine can finish the login.
   */
  paste?(signal: AbortSignal): Promise<string>;
}

const PATIENCE_MINUTES = 10;

/** Logs in with a loopback redirect, PKCE and state (RFC 8252), and saves the tokens. */
export async function askConsent(options: HttpOptions, prompts: LoginPrompts): Promise<void> {
  const { TokenEndpoint } = await import('./token-endpoint.js');
  const transport = new HttpTransport(options);
  const listener = createServer();
  try {
    const endpoint = new TokenEndpoint(transport);
    await once(listener.listen(0, '127.0.0.1'), 'listening');
    const { url, state, finish } = await endpoint.authorize(
      `http://127.0.0.1:${(listener.address() as AddressInfo).port}/`,
    );
    const arrived = redirectTo(listener, state);
    const prompted = async () => {
      await prompts.open(url);
      return prompts.paste ? readPasted(options.name, await prompts.paste(transport.signal), state) : arrived;
    };
    const redirected = await Promise.race([arrived, prompted(), giveUp(options.name, transport.signal)]);
    await endpoint.settings.save(await finish(redirected));
  } finally {
    transport.close();
    listener.close();
    listener.closeAllConnections();
  }
}

/** Waits for the browser. A request without this login's state, such as one for an icon, is turned away. */
function redirectTo(listener: Server, state: string): Promise<URL> {
  return new Promise((resolve) => {
    listener.on('request', (request, response) => {
      const url = answerIn(`http://127.0.0.1${request.url}`, state);
      response.writeHead(url ? 200 : 400, { 'content-type': 'text/plain; charset=utf-8', connection: 'close' });
      if (url) response.end('You can close this page and return to tempodex.\n', () => resolve(url));
      else response.end('This is not the login that tempodex is waiting for.\n');
    });
  });
}

function readPasted(name: string, text: string, state: string): URL {
  const typed = text.trim();
  const url = answerIn(typed.includes('://') ? typed : `http://${typed}`, state);
  if (url) return url;
  throw new TempodexError('login', `That address is not the answer to this login to remote "${name}".`, {
    hint: advise`${loginHint(name)} Paste the whole address of the page that fails to load, from http://127.0.0.1 on.`,
  });
}

function answerIn(address: string, state: string): URL | undefined {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  return url?.searchParams.get('state') === state ? url : undefined;
}

function giveUp(name: string, signal: AbortSignal): Promise<never> {
  return new Promise((_, reject) => {
    const fail = (why: string) => {
      clearTimeout(timer);
      reject(new TempodexError('login', `The login to remote "${name}" ${why}.`, { hint: loginHint(name) }));
    };
    const timer = setTimeout(fail, PATIENCE_MINUTES * 60_000, `was not finished in ${PATIENCE_MINUTES} minutes`);
    if (signal.aborted) fail('was stopped');
    else signal.addEventListener('abort', () => fail('was stopped'));
  });
}
