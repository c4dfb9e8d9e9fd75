// Keeps other web sites out. One could point its own name at this machine's address, which the Host check stops, or
// have a browser send a request with our cookie, which the Origin check stops.
import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import { TLSSocket } from 'node:tls';
import { parseListen, type Site } from '../../config/address.js';
import { ApiRefusal } from './errors.js';

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self' data: blob:",
  "connect-src 'self'",
  "form-action 'self'",
  "base-uri 'none'",
  "frame-ancestors 'none'",
].join('; ');

/** Every answer has these, unless it sets its own. */
export const SAFE_HEADERS: Readonly<Record<string, string>> = {
  'Content-Security-Policy': POLICY,
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'no-referrer',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cache-Control': 'no-store',
};

const urlIn = (text: string) => (URL.canParse(text) ? new URL(text) : undefined);

function isOurName(name: string, { listen, publicUrl }: Site, { socket }: IncomingMessage): boolean {
  // Nobody can make an address mean another.
  if (isIP(name.replace(/^\[|\]$/g, ''))) return true;
  const machine = hostname();
  const known = ['localhost', machine, `${machine}.local`, parseListen(listen).host, urlIn(publicUrl ?? '')?.hostname];
  if (known.some((one) => one?.toLowerCase() === name)) return true;
  return socket instanceof TLSSocket && socket.getX509Certificate()?.checkHost(name) !== undefined;
}

export function checkHost(site: Site, request: IncomingMessage): void {
  const { host = '' } = request.headers;
  const name = /^[\w.:[\]-]+$/.test(host) ? urlIn(`http://${host}`)?.hostname : undefined;
  if (name !== undefined && isOurName(name, site, request)) return;
  throw new ApiRefusal(
    'wrong-host',
    'This server does not know itself by the name in that address.',
    'Set daemon.publicUrl to the address at which it is reached.',
  );
}

/** Whether the browser reaches us over TLS, be it our own or a proxy's. */
export function isSecure({ reverseProxy, publicUrl }: Site, { socket, headers }: IncomingMessage): boolean {
  if (socket instanceof TLSSocket) return true;
  if (headers.origin) return headers.origin.startsWith('https:');
  const publicSite = urlIn(publicUrl ?? '');
  if (publicSite?.protocol === 'https:' && publicSite.host === headers.host) return true;
  return reverseProxy === true && headers['x-forwarded-proto'] === 'https';
}

function isOurOrigin(origin: string, { publicUrl, reverseProxy }: Site, { headers, socket }: IncomingMessage): boolean {
  const schemes = socket instanceof TLSSocket ? ['https'] : reverseProxy ? ['https', 'http'] : ['http'];
  const ours = [publicUrl ?? '', ...schemes.map((scheme) => `${scheme}://${headers.host}`)];
  return ours.some((url) => urlIn(url)?.origin === origin);
}

/** A script sends neither header. Another port of this host is another origin, though it shares our cookies. */
export function checkOrigin(site: Site, request: IncomingMessage): void {
  const { origin, 'sec-fetch-site': relation = 'none' } = request.headers;
  const isOurs = origin === undefined || isOurOrigin(origin, site, request);
  if (isOurs && (relation === 'none' || relation === 'same-origin')) return;
  throw new ApiRefusal(
    'forbidden',
    'The API takes no request from another web site.',
    'Behind a proxy, set daemon.publicUrl to the address at which the page is reached.',
  );
}
