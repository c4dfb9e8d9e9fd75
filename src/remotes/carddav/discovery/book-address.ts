// The address that is kept for a book must be one at which every later request works. It must also stay the same from
// one discovery to the next, since a mount whose address changes reads its whole book again.
import { TempodexError } from '../../../base/errors.js';
import { asFolder, collectionPath, isRespelling, locate, pathOf } from '../../../dav/hrefs.js';
import { hasType } from '../../../dav/multistatus.js';
import { CARDDAV } from '../../../dav/xml.js';
import { AccessDenied, NoAddressBook } from '../requests.js';
import type { DavServer } from '../server.js';
import { type Inspected, inspect, urlOfHref } from './inspect.js';

/** The address of a book that has just answered. It is the server's own for it, if that is another and works. */
export async function settleAddress(server: DavServer, book: Inspected): Promise<URL> {
  const { url, resource } = book;
  const own = urlOfHref(pathOf(resource.href), url);
  const isRecognised = namesItself(book);
  if (own && collectionPath(own) !== collectionPath(url)) {
    // Without a proxy's prefix, the same path might be another server's book.
    const isWorthTrying = !isRecognised || isRespelling(collectionPath(own), collectionPath(url));
    if (isWorthTrying && (await isBookAt(server, own))) return preferCanonical(server, own);
  }
  if (isRecognised) return preferCanonical(server, url);
  const [asked, named] = [url.pathname, resource.href].map((path) => server.http.quote(path));
  const message = `Remote "${server.options.name}" calls the address book at ${asked} by another path, ${named}, at which it does not answer.`;
  throw new TempodexError('remote', message, {
    hint: 'A proxy before the server probably changes the path. Set the base URL of the server to the one that you use.',
  });
}

/** The canonical spelling of a book's URL, unless the server takes only the one that it was found under. */
export async function preferCanonical(server: DavServer, found: URL): Promise<URL> {
  const spelled = asFolder(found);
  const canonical = new URL(found.origin + collectionPath(found));
  if (canonical.href === spelled.href || (await isBookAt(server, canonical))) return canonical;
  return (await isBookAt(server, spelled)) ? spelled : canonical;
}

function namesItself({ url, resource }: Inspected): boolean {
  return locate(collectionPath(url), resource.href).is === 'book';
}

async function isBookAt(server: DavServer, url: URL): Promise<boolean> {
  try {
    const book = await inspect(server, url);
    return hasType(book.resource, CARDDAV, 'addressbook') && namesItself(book);
  } catch (error) {
    if (error instanceof NoAddressBook || error instanceof AccessDenied) return false;
    throw error;
  }
}
