import type { OtherClient } from '../peers.js';
import { type Answer, type Asked, type Loopback, serveOnLoopback, type Tls } from './loopback.js';

/** How a double departs from a plain, correct CardDAV server. */
export interface Quirks {
  readonly user?: string;
  readonly password?: string;
  readonly tls?: Tls;
  readonly paths?: { readonly wellKnown: string; readonly principal: string; readonly home: string };
  readonly book?: string;
  /** `null` for none. */
  readonly displayName?: string | null;
  /** Further books in the home set, which hold nothing. */
  readonly otherBooks?: readonly { name: string; readOnly?: boolean }[];
  readonly readOnly?: boolean;
  /** Put before the home set's path. */
  homeOrigin?(): string;
  /** Replaces the check of the password. */
  admits?(asked: Asked): boolean;
  /** Answers before the login is checked. */
  first?(asked: Asked): Answer | undefined;
  readonly noSyncReport?: boolean;
  readonly badTokenStatus?: number;
  readonly pageSize?: number;
  /** Reports mention the book itself. */
  readonly reportsItself?: boolean;
  readonly unquotedEtags?: boolean;
  readonly ignoresConditions?: boolean;
  /** A refusal of this card, if any. */
  refuse?(card: string): Answer | undefined;
  /** The name and text under which a PUT is kept. */
  store?(name: string, card: string, existing: string | undefined): { name: string; card: string };
  /** A kept card as it is served. */
  serve?(card: string, asked: Asked, name: string): string;
}

/** An in-memory CardDAV server with one address book at `url`. As an `OtherClient` it bypasses HTTP and all quirks. */
export interface Double extends Loopback, OtherClient {
  readonly url: string;
  readonly user: string;
  readonly password: string;
}

const XML = { 'content-type': 'application/xml; charset=utf-8' };
const NAMESPACES = 'xmlns="DAV:" xmlns:C="urn:ietf:params:xml:ns:carddav" xmlns:S="http://calendarserver.org/ns/"';

export function multistatus(...content: string[]): Answer {
  return { status: 207, headers: XML, body: `<multistatus ${NAMESPACES}>${content.join('')}</multistatus>` };
}

/** A response with properties. Like Google's, it has a 404 propstat beside the 200. */
export function described(href: string, properties: string): string {
  const absent = '<propstat><prop><getcontentlanguage/></prop><status>HTTP/1.1 404 Not Found</status></propstat>';
  const present = `<propstat><prop>${properties}</prop><status>HTTP/1.1 200 OK</status></propstat>`;
  return `<response><href>${href}</href>${absent}${present}</response>`;
}

export function withStatus(href: string, status: number): string {
  return `<response><href>${href}</href><status>HTTP/1.1 ${status} Status</status></response>`;
}

export function davError(status: number, condition: string): Answer {
  return { status, headers: XML, body: `<error ${NAMESPACES}><${condition}/></error>` };
}

function escaped(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}

export async function startDouble(quirks: Quirks = {}): Promise<Double> {
  const { user = 'ada', password = 'correct-horse', book = 'contacts', displayName = 'Contacts' } = quirks;
  const paths = quirks.paths ?? { wellKnown: '/dav/', principal: '/dav/people/ada/', home: '/dav/books/ada/' };
  const bookPath = `${paths.home}${book}/`;
  const cards = new Map<string, string>();
  /** The last change to each name, oldest first. */
  const changes = new Map<string, number>();
  const moved = new Map<string, string>();
  let revision = 0;

  function change(name: string, card: string | undefined) {
    if (card === undefined) cards.delete(name);
    else cards.set(name, card);
    changes.delete(name);
    changes.set(name, ++revision);
  }
  const hrefOf = (name: string) => bookPath + encodeURIComponent(name);
  const etagOf = (name: string) => (quirks.unquotedEtags ? `${changes.get(name)}.10` : `"${changes.get(name)}"`);
  const served = (name: string, asked: Asked) => quirks.serve?.(cards.get(name) ?? '', asked, name) ?? cards.get(name);

  function entry(name: string, asked: Asked): string {
    if (!cards.has(name)) return withStatus(hrefOf(name), 404);
    const wantsData = asked.body.includes('address-data');
    const data = wantsData ? `<C:address-data>${escaped(served(name, asked) ?? '')}</C:address-data>` : '';
    return described(hrefOf(name), `<resourcetype/><getetag>${etagOf(name)}</getetag>${data}`);
  }

  function bookEntry(path: string, name: string | null, readOnly = false): string {
    const properties = [
      '<resourcetype><collection/><C:addressbook/></resourcetype>',
      name === null ? '' : `<displayname>${escaped(name)}</displayname>`,
      `<S:getctag>${revision}</S:getctag>`,
      quirks.noSyncReport ? '' : `<sync-token>urn:sync:${revision}</sync-token>`,
      '<current-user-privilege-set><privilege><read/></privilege>',
      readOnly ? '' : '<privilege><write/></privilege>',
      '</current-user-privilege-set>',
    ];
    return described(path, properties.join(''));
  }

  function propfind(path: string, asked: Asked): Answer {
    const deep = asked.headers.depth === '1';
    const self = bookEntry(bookPath, displayName, quirks.readOnly);
    if (path === bookPath)
      return multistatus(self, ...(deep ? [...cards.keys()] : []).map((name) => entry(name, asked)));
    const principal = `<current-user-principal><href>${paths.principal}</href></current-user-principal>`;
    const folder = `<resourcetype><collection/></resourcetype>${principal}`;
    if (path === paths.home) {
      const others = (quirks.otherBooks ?? []).map(({ name, readOnly }) =>
        bookEntry(`${path}${name}/`, name, readOnly),
      );
      return multistatus(described(path, folder), ...(deep ? [self, ...others] : []));
    }
    const other = quirks.otherBooks?.find(({ name }) => path === `${paths.home}${name}/`);
    if (other) return multistatus(bookEntry(path, other.name, other.readOnly));
    const home = `<C:addressbook-home-set><href>${quirks.homeOrigin?.() ?? ''}${paths.home}</href></C:addressbook-home-set>`;
    if (path === paths.principal) return multistatus(described(path, folder + home));
    return path === paths.wellKnown ? multistatus(described(path, folder)) : { status: 404 };
  }

  function report(asked: Asked): Answer {
    if (asked.body.includes('addressbook-query'))
      return multistatus(...[...cards.keys()].map((name) => entry(name, asked)));
    if (asked.body.includes('addressbook-multiget')) {
      const names = [...asked.body.matchAll(/href>[^<]*\/([^</]+)<\//g)].map(([, name = '']) =>
        decodeURIComponent(name),
      );
      return multistatus(...names.map((name) => entry(moved.get(name) ?? name, asked)));
    }
    if (quirks.noSyncReport) return davError(403, 'supported-report');
    const token = /sync-token>([^<\s]+)</.exec(asked.body)?.[1];
    const since = token === undefined ? 0 : Number(/^urn:sync:(\d+)$/.exec(token)?.[1]);
    if (!(since <= revision)) return davError(quirks.badTokenStatus ?? 403, 'valid-sync-token');
    const due = [...changes].filter(([name, at]) => at > since && (token !== undefined || cards.has(name)));
    const page = due.slice(0, quirks.pageSize);
    const cut = page.length < due.length;
    return multistatus(
      quirks.reportsItself ? described(bookPath.slice(0, -1), `<getetag>"${revision}"</getetag>`) : '',
      page.map(([name]) => entry(name, asked)).join(''),
      cut ? withStatus(bookPath, 507) : '',
      `<sync-token>urn:sync:${cut ? page.at(-1)?.[1] : revision}</sync-token>`,
    );
  }

  function write(name: string, asked: Asked): Answer {
    if (quirks.readOnly) return { status: 403 };
    const existing = cards.get(name);
    if (asked.method === 'DELETE' && existing === undefined) return { status: 404 };
    const { 'if-match': match, 'if-none-match': noneMatch } = asked.headers;
    const failed =
      existing === undefined ? match !== undefined : noneMatch === '*' || (match && match !== etagOf(name));
    if (failed && !quirks.ignoresConditions) return { status: 412 };
    if (asked.method === 'DELETE') {
      change(name, undefined);
      return { status: 204 };
    }
    const refusal = quirks.refuse?.(asked.body);
    if (refusal) return refusal;
    const kept = quirks.store?.(name, asked.body, existing) ?? { name, card: asked.body };
    change(kept.name, kept.card);
    if (kept.name !== name) moved.set(name, kept.name);
    return { status: existing === undefined ? 201 : 204, headers: { etag: etagOf(kept.name) } };
  }

  function answer(asked: Asked): Answer {
    const early = quirks.first?.(asked);
    if (early) return early;
    const path = decodeURIComponent(asked.path);
    if (path === '/.well-known/carddav') return { status: 301, headers: { location: paths.wellKnown } };
    const basic = `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;
    if (!(quirks.admits?.(asked) ?? asked.headers.authorization === basic)) return { status: 401 };
    const name = path.startsWith(bookPath) ? path.slice(bookPath.length) : '';
    if (name === '') {
      if (asked.method === 'PROPFIND') return propfind(path, asked);
      return asked.method === 'REPORT' && path === bookPath ? report(asked) : { status: 404 };
    }
    if (asked.method === 'PUT' || asked.method === 'DELETE') return write(name, asked);
    if (!cards.has(name)) return { status: 404 };
    if (asked.method === 'PROPFIND') return multistatus(entry(name, asked));
    return { status: 200, headers: { 'content-type': 'text/vcard', etag: etagOf(name) }, body: served(name, asked) };
  }

  const server = await serveOnLoopback(answer, quirks.tls);
  return {
    ...server,
    url: server.origin + bookPath,
    user,
    password,
    put: async (name, card) => change(name, card),
    get: async (name) => cards.get(name),
    list: async () => [...cards.keys()].sort(),
    delete: async (name) => change(name, undefined),
  };
}

/** A card's lines, unfolded. */
export function linesOf(card: string): string[] {
  return card.replace(/\r?\n[ \t]/g, '').split(/\r?\n/);
}
