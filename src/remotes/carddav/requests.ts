import * as tsdav from 'tsdav';
import { TempodexError } from '../../base/errors.js';
import { isGone, type Multistatus, parseMultistatus } from '../../dav/multistatus.js';
import { CARDDAV, DAV, escapeXml } from '../../dav/xml.js';
import { oddReply } from '../http/failures.js';
import type { Session } from '../http/session.js';
import type { Reply } from '../http/transport.js';

/** With tsdav's prefixes: `d` for DAV, `card` for CardDAV and `cs` for Apple's calendar server. */
type PropertyName = `${'d' | 'card' | 'cs'}:${string}`;

/** Several are in flight at once, and a batch that is larger can be taken apart. */
const MAX_MULTIGET_BYTES = 32 * 1024 * 1024;
const CARD_PROPERTIES = '<d:prop><d:getetag/><card:address-data/></d:prop>';

/**
 * Lets a tsdav call build and send its request through the session, and gives the reply as it came. tsdav itself is
 * shown no body, because its reader coerces values and takes a broken reply for an empty one.
 */
function through(session: Session, call: (send: typeof fetch) => Promise<unknown>, maxBytes?: number): Promise<Reply> {
  return new Promise((resolve, reject) => {
    const send: typeof fetch = async (url, init) => {
      const given = Object.entries((init?.headers ?? {}) as Record<string, string>);
      const reply = await session.send({
        method: init?.method ?? 'GET',
        url: new URL(String(url)),
        headers: Object.fromEntries(given.map(([name, value]) => [name.toLowerCase(), value])),
        body: typeof init?.body === 'string' ? init.body : undefined,
        maxBytes,
      });
      resolve(reply);
      // All that tsdav reads of a failed response. A real Response would load Node's whole fetch at each start.
      return { ok: false, status: reply.status, text: async () => '' } as Response;
    };
    call(send).catch(reject);
  });
}

export function propfind(session: Session, url: URL, depth: '0' | '1', names: readonly PropertyName[]): Promise<Reply> {
  const props = Object.fromEntries(names.map((name) => [name, {}]));
  return through(session, (fetch) => tsdav.propfind({ url: url.href, depth, props, fetch }));
}

export function syncCollection(session: Session, url: URL, syncToken: string, depth: '0' | '1'): Promise<Reply> {
  const request = { url: url.href, syncToken, syncLevel: 1, props: { 'd:getetag': {} }, headers: { depth } };
  return through(session, (fetch) => tsdav.syncCollection({ ...request, fetch }));
}

export function multiget(session: Session, url: URL, paths: readonly string[]): Promise<Reply> {
  return report(
    session,
    url,
    'addressbook-multiget',
    paths.map((path) => `<d:href>${escapeXml(path)}</d:href>`).join(''),
    MAX_MULTIGET_BYTES,
  );
}

/** An addressbook-query that every card matches. */
export function queryAll(session: Session, url: URL, maxBytes: number): Promise<Reply> {
  return report(session, url, 'addressbook-query', '<card:filter/>', maxBytes);
}

/** The body is given as text, since tsdav's XML writer is slow over thousands of hrefs. */
function report(session: Session, url: URL, name: string, content: string, maxBytes: number): Promise<Reply> {
  const opening = `<?xml version="1.0" encoding="utf-8"?><card:${name} xmlns:d="${DAV}" xmlns:card="${CARDDAV}">`;
  const body = `${opening}${CARD_PROPERTIES}${content}</card:${name}>`;
  const init = { method: 'REPORT', headers: { depth: '1' }, body } as const;
  return through(
    session,
    (fetch) => tsdav.davRequest({ url: url.href, init, convertIncoming: false, fetch }),
    maxBytes,
  );
}

export function getCard(session: Session, url: URL, version?: '4.0'): Promise<Reply> {
  const accept = version ? `text/vcard; version=${version}` : 'text/vcard, */*;q=0.1';
  // Apache and nginx alter the ETag of what they compress.
  return session.send({ method: 'GET', url, headers: { accept, 'accept-encoding': 'identity' } });
}

export function putCard(session: Session, url: URL, data: string, etag: string | undefined): Promise<Reply> {
  const type = { 'content-type': 'text/vcard; charset=utf-8' };
  return through(session, (fetch) =>
    etag === undefined
      ? tsdav.createObject({ url: url.href, data, headers: { ...type, 'if-none-match': '*' }, fetch })
      : tsdav.updateObject({ url: url.href, data, etag, headers: type, fetch }),
  );
}

export function deleteCard(session: Session, url: URL, etag: string): Promise<Reply> {
  return through(session, (fetch) => tsdav.deleteObject({ url: url.href, etag, fetch }));
}

/** The multistatus in a reply about a collection. Anything else is an error. */
export function requireMultistatus(session: Session, reply: Reply): Multistatus {
  const { name } = session.options;
  if (isGone(reply.status)) throw noAddressBook(session, reply.url, session.describe(reply));
  if (reply.status === 403) {
    throw new TempodexError('remote', `Remote "${name}" denies access (${session.describe(reply)}).`, {
      hint: 'Check the URL, and that this user may read the address book.',
    });
  }
  if (reply.status !== 207) throw oddReply(name, `something other than CardDAV (${session.describe(reply)})`);
  const multistatus = parseMultistatus(reply.body.toString());
  if (!multistatus) throw oddReply(name, 'XML that is cut off or ill-formed');
  return multistatus;
}

export function noAddressBook(session: Session, url: URL, detail: string): TempodexError {
  const where = session.quote(url.origin + url.pathname);
  return new TempodexError('remote', `Remote "${session.options.name}" has no address book at ${where} (${detail}).`, {
    hint: "Check the URL. The server's host name alone is often enough to find its address books.",
  });
}
