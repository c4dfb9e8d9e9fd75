import { canonicalPath } from '../../dav/hrefs.js';
import type { Href, Remote } from '../../sync/remote.js';
import type { Connection } from '../connection.js';
import type { ConnectionOptions } from '../options.js';
import { bookAt, type DavBook } from './book.js';
import { fetchCards } from './fetching.js';
import { list } from './listing.js';
import { propfind, requireMultistatus } from './requests.js';
import { DavServer } from './server.js';
import { CardWriter, type Write } from './writing.js';

/**
 * Sends nothing yet, but refuses an address that is malformed or would expose the login.
 *
 * @example
 * const connection = connect({ name: 'home', url, user, password, allowHttp: false, timeout: 60, concurrency: 4 });
 * for (const book of await connection.discover()) await connection.open(book.url).list();
 * connection.close();
 */
export function connect(options: ConnectionOptions): Connection {
  const server = new DavServer(options);
  return {
    discover: async () => (await import('./discovery/discovery.js')).discover(server),
    open: (bookUrl) => openBook(bookAt(server, new URL(bookUrl))),
    probe: () => probe(server),
    close: () => server.http.close(),
  };
}

function openBook(book: DavBook): Remote {
  const writer = new CardWriter(book);
  let listing: Promise<unknown> | undefined;
  /** A sync lists first. Any other caller has it done here, if an href could be spelled in several ways. */
  async function learnSpellings(hrefs: readonly Href[]): Promise<void> {
    if (book.spellings.areKnown || !hrefs.some((href) => href.includes('%'))) return;
    listing ??= list(book, undefined).finally(() => {
      listing = undefined;
    });
    await listing;
  }
  async function write(change: Write) {
    await learnSpellings([change.href]);
    return writer.write(change);
  }
  return {
    list: (token) => list(book, token),
    async *fetch(hrefs) {
      await learnSpellings(hrefs);
      yield* fetchCards(book, hrefs);
    },
    hrefFor: (name) => canonicalPath(`${name}.vcf`),
    put: (href, card, etag) => write({ href, card, etag }),
    remove: (href, etag) => write({ href, etag }),
  };
}

async function probe(server: DavServer): Promise<void> {
  const [service] = await server.services();
  const url = service && (await server.http.trusts(service)) ? service : server.address;
  const ask = (at: URL) => propfind(server, at, '0', ['d:current-user-principal']);
  const reply = await ask(url);
  // The root of a Cyrus or Nextcloud host is not WebDAV.
  const settled =
    reply.status !== 207 && url.pathname === '/' ? await ask(new URL('/.well-known/carddav', url)) : reply;
  requireMultistatus(server, settled);
}
