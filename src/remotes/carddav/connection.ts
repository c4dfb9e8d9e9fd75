import { canonicalPath, collectionPath } from '../../dav/hrefs.js';
import type { Remote } from '../../sync/remote.js';
import type { Connection } from '../connection.js';
import { Session } from '../http/session.js';
import type { ConnectionOptions } from '../options.js';
import { habitsOf } from '../providers.js';
import type { Book } from './book.js';
import { fetchCards } from './fetching.js';
import { list } from './listing.js';
import { propfind, requireMultistatus } from './requests.js';
import { Writer } from './writing.js';

/**
 * Sends nothing yet, but refuses an address that is malformed or would expose the login.
 *
 * @example
 * const connection = connect({ name: 'home', url, user, password, allowHttp: false, timeout: 60, concurrency: 4 });
 * for (const book of await connection.discover()) await connection.open(book.url).list();
 * connection.close();
 */
export function connect(options: ConnectionOptions): Connection {
  const session = new Session(options);
  return {
    discover: async () => (await import('./discovery.js')).discover(session),
    open: (bookUrl) => openBook(session, new URL(bookUrl)),
    probe: () => probe(session),
    close: () => session.close(),
  };
}

function openBook(session: Session, given: URL): Remote {
  const path = collectionPath(given);
  const url = new URL(given.origin + path);
  const book: Book = { session, url, path, habits: session.trust.provider?.habits ?? habitsOf(url) };
  const writer = new Writer(book);
  return {
    list: (token) => list(book, token),
    fetch: (hrefs) => fetchCards(book, hrefs),
    hrefFor: (name) => canonicalPath(`${name}.vcf`),
    put: (href, card, etag) => writer.write({ href, card, etag }),
    remove: (href, etag) => writer.write({ href, etag }),
  };
}

async function probe(session: Session): Promise<void> {
  const { trust } = session;
  const [service] = await trust.services();
  const url = service && (await trust.allows(service)) ? service : trust.address;
  const ask = (at: URL) => propfind(session, at, '0', ['d:current-user-principal']);
  const reply = await ask(url);
  // The root of a Cyrus or Nextcloud host is not WebDAV.
  const settled =
    reply.status !== 207 && url.pathname === '/' ? await ask(new URL('/.well-known/carddav', url)) : reply;
  requireMultistatus(session, settled);
}
