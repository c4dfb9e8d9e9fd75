import * as tsdav from 'tsdav';
import { TempodexError } from '../../base/errors.js';
import { isGone, type Multistatus, parseMultistatus } from '../../dav/multistatus.js';
import { CARDDAV, DAV, escapeXml } from '../../dav/xml.js';
import { oddReply } from '../http/failures.js';
import { type HttpReply, type HttpRequest, isWebPage } from '../http/messages.js';
import type { DavServer } from './server.js';

/** With tsdav's prefixes: `d` for DAV, `card` for CardDAV and `cs` for Apple's calendar server. */
type PropertyName = `${'d' | 'card' | 'cs'}:${string}`;

/** Several are in flight at once, and a batch that is larger can be taken apart. */
const MAX_MULTIGET_BYTES = 32 * 1024 * 1024;
const CARD_PROPERTIES = '<d:prop><d:getetag/><card:address-data/></d:prop>';

/**
 * Lets a tsdav call build and send its request through the server, and gives the reply as it came. tsdav itself is
 * shown no body, because its reader coerces values and takes a broken reply for an empty one.
 */
function through(
  server: DavServer,
  call: (send: typeof fetch) => Promise<unknown>,
  limits?: Pick<HttpRequest, 'maxBytes' | 'canShrink'>,
): Promise<HttpReply> {
  return new Promise((resolve, reject) => {
    const send: typeof fetch = async (url, init) => {
      const given = Object.entries((init?.headers ?? {}) as Record<string, string>);
      const reply = await server.http.send({
        method: init?.method ?? 'GET',
        url: new URL(String(url)),
        headers: Object.fromEntries(given.map(([name, value]) => [name.toLowerCase(), value])),
        body: typeof init?.body === 'string' ? init.body : undefined,
        ...limits,
      });
      resolve(reply);
      // All that tsdav reads of a failed response. A real Response would load Node's whole fetch at each start.
      return { ok: false, status: reply.status, text: async () => '' } as Response;
    };
    call(send).catch(reject);
  });
}

export function propfind(
  server: DavServer,
  url: URL,
  depth: '0' | '1',
  names: readonly PropertyName[],
): Promise<HttpReply> {
  const props = Object.fromEntries(names.map((name) => [name, {}]));
  return through(server, (fetch) => tsdav.propfind({ url: url.href, depth, props, fetch }));
}

export function syncCollection(server: DavServer, url: URL, syncToken: string, depth: '0' | '1'): Promise<HttpReply> {
  const request = { url: url.href, syncToken, syncLevel: 1, props: { 'd:getetag': {} }, headers: { depth } };
  return through(server, (fetch) => tsdav.syncCollection({ ...request, fetch }));
}

export function multiget(server: DavServer, url: URL, paths: readonly string[]): Promise<HttpReply> {
  return report(
    server,
    url,
    'addressbook-multiget',
    paths.map((path) => `<d:href>${escapeXml(path)}</d:href>`).join(''),
    { maxBytes: MAX_MULTIGET_BYTES, canShrink: paths.length > 1 },
  );
}

/** An addressbook-query that every card matches. */
export function queryAll(server: DavServer, url: URL, maxBytes: number): Promise<HttpReply> {
  return report(server, url, 'addressbook-query', '<card:filter/>', { maxBytes, canShrink: true });
}

/** The body is given as text, since tsdav's XML writer is slow over thousands of hrefs. */
function report(
  server: DavServer,
  url: URL,
  name: string,
  content: string,
  limits: Parameters<typeof through>[2],
): Promise<HttpReply> {
  const opening = `<?xml version="1.0" encoding="utf-8"?><card:${name} xmlns:d="${DAV}" xmlns:card="${CARDDAV}">`;
  const body = `${opening}${CARD_PROPERTIES}${content}</card:${name}>`;
  const init = { method: 'REPORT', headers: { depth: '1' }, body } as const;
  return through(server, (fetch) => tsdav.davRequest({ url: url.href, init, convertIncoming: false, fetch }), limits);
}

export function getCard(server: DavServer, url: URL, version?: '4.0'): Promise<HttpReply> {
  const accept = version ? `text/vcard; version=${version}` : 'text/vcard, */*;q=0.1';
  // Apache and nginx alter the ETag of what they compress.
  return server.http.send({ method: 'GET', url, headers: { accept, 'accept-encoding': 'identity' } });
}

const VCARD = { 'content-type': 'text/vcard; charset=utf-8' };

export function createCard(server: DavServer, url: URL, data: string): Promise<HttpReply> {
  const headers = { ...VCARD, 'if-none-match': '*' };
  return through(server, (fetch) => tsdav.createObject({ url: url.href, data, headers, fetch }));
}

export function replaceCard(
  server: DavServer,
  url: URL,
  data: string,
  ifMatch: string | undefined,
): Promise<HttpReply> {
  return through(server, (fetch) => tsdav.updateObject({ url: url.href, data, etag: ifMatch, headers: VCARD, fetch }));
}

export function deleteCard(server: DavServer, url: URL, ifMatch: string | undefined): Promise<HttpReply> {
  return through(server, (fetch) => tsdav.deleteObject({ url: url.href, etag: ifMatch, fetch }));
}

/** The multistatus in a reply about a collection. Anything else is an error. */
export function requireMultistatus(server: DavServer, reply: HttpReply): Multistatus {
  const { name } = server.options;
  if (isGone(reply.status)) throw new NoAddressBook(server, reply.url, server.http.describe(reply));
  if (reply.status === 403) throw new AccessDenied(server, reply);
  if (reply.status !== 207) {
    throw oddReply(
      name,
      `something other than CardDAV at ${shown(server, reply.url)} (${server.http.describe(reply)})`,
    );
  }
  const multistatus = parseMultistatus(reply.body.toString());
  if (!multistatus) throw oddReply(name, 'XML that is cut off or ill-formed');
  return multistatus;
}

export class NoAddressBook extends TempodexError {
  readonly url: URL;

  constructor(server: DavServer, url: URL, detail: string) {
    super('remote', `Remote "${server.options.name}" has no address book at ${shown(server, url)} (${detail}).`, {
      hint: "Check the URL. The server's host name alone is often enough to find its address books.",
    });
    this.url = url;
  }
}

export class AccessDenied extends TempodexError {
  constructor(server: DavServer, reply: HttpReply) {
    const [where, said] = [shown(server, reply.url), server.http.describe(reply)];
    super('remote', `Remote "${server.options.name}" denies access to ${where} (${said}).`, {
      hint: isWebPage(reply)
        ? "A firewall or front server may be blocking it. Check its rules, or give the address book's own URL."
        : 'Check the URL, and that this user may read the address book.',
    });
  }
}

function shown(server: DavServer, url: URL): string {
  return server.http.quote(url.origin + url.pathname);
}
