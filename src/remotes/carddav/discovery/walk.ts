// From one WebDAV resource to the account's books: its principal, the principal's home sets, and the folders in those.
import { unescape as decodeLeniently } from 'node:querystring';
import { TempodexError } from '../../../base/errors.js';
import { asFolder, collectionPath, lastSegment, pathOf } from '../../../dav/hrefs.js';
import { hasType, propertyOf, type Resource, textOf } from '../../../dav/multistatus.js';
import { CARDDAV, childrenOf, DAV } from '../../../dav/xml.js';
import type { DiscoveredBook } from '../../connection.js';
import { oddReply, printable } from '../../http/failures.js';
import { isReadOnly } from '../book.js';
import { NoAddressBook, propfind, requireMultistatus } from '../requests.js';
import type { DavServer } from '../server.js';
import { preferCanonical, settleAddress } from './book-address.js';
import { BOOK_PROPERTIES, type Inspected, inspect, urlOfHref } from './inspect.js';

const CALDAV = 'urn:ietf:params:xml:ns:caldav';
/** Nextcloud's directory of its users, and the books that its apps fill. */
const GENERATED_BOOK = /^z-(server|app)-generated--/;
/** A home set may be someone's whole file store, so only so much of it is searched. */
const NESTING = { depth: 3, folders: 50 };

/** The books that a resource leads to: at least one, or an error. */
export async function booksFrom(
  server: DavServer,
  start: Inspected,
  origin: 'typed' | 'guessed',
): Promise<DiscoveredBook[]> {
  try {
    return await new Walk(server, '').booksFrom(start, origin);
  } catch (error) {
    const prefix = strippedPrefix(start);
    if (!prefix || !(error instanceof TempodexError) || error.code !== 'remote') throw error;
    return new Walk(server, prefix).booksFrom(start, origin);
  }
}

/** The start of the path that a proxy took off before the server saw it, if the server's href for it suggests one. */
function strippedPrefix({ url, resource }: Inspected): string | undefined {
  const own = urlOfHref(pathOf(resource.href), url);
  const asked = collectionPath(url);
  if (!own || asked.startsWith('/.well-known/') || !asked.endsWith(collectionPath(own))) return undefined;
  return asked.slice(0, -collectionPath(own).length);
}

interface FolderContents {
  readonly books: readonly DiscoveredBook[];
  readonly folders: readonly URL[];
}

class Walk {
  readonly #server: DavServer;
  /** Put before the path of every link. */
  readonly #prefix: string;

  constructor(server: DavServer, prefix: string) {
    this.#server = server;
    this.#prefix = prefix;
  }

  async booksFrom(start: Inspected, origin: 'typed' | 'guessed'): Promise<DiscoveredBook[]> {
    const server = this.#server;
    const { url, resource } = start;
    // Google's well-known address may lead straight to the book.
    if (hasType(resource, CARDDAV, 'addressbook')) return [discovered(await settleAddress(server, start), resource)];
    if (hasType(resource, CALDAV, 'calendar')) throw new NoAddressBook(server, url, 'it is a calendar');
    const isFolder = hasType(resource, DAV, 'collection');
    if (origin === 'typed' && !isFolder && !hasType(resource, DAV, 'principal')) {
      throw new NoAddressBook(server, url, 'it is a single file');
    }
    const mayBeHome = origin === 'typed' && isFolder && this.#homesOf(start).length === 0;
    const typedFolder = mayBeHome ? await this.#open(url) : undefined;
    if (typedFolder?.books.length) return this.#withNested(typedFolder);

    const homes = await this.#findHomes(start);
    const books = new Map<string, DiscoveredBook>();
    for (const home of homes) {
      for (const book of await this.#withNested(await this.#open(home))) books.set(book.url, book);
    }
    if (books.size > 0) return [...books.values()];
    // Only as a last resort, since a folder above the home sets may hold those of other users.
    const nested = typedFolder && homes.length === 0 ? await this.#withNested(typedFolder) : [];
    if (nested.length > 0) return nested;
    if (homes.length === 0) throw new NoAddressBook(server, url, 'the server names none for this user');
    const message = `The login to remote "${server.options.name}" works, but the account has no address book.`;
    throw new TempodexError('remote', message, { hint: "Create one in the server's own interface, then try again." });
  }

  async #findHomes(start: Inspected): Promise<URL[]> {
    const homes = this.#homesOf(start);
    const [principal] = this.#linksIn(start, DAV, 'current-user-principal');
    return homes.length === 0 && principal ? this.#homesOf(await inspect(this.#server, principal)) : homes;
  }

  async #withNested(top: FolderContents): Promise<DiscoveredBook[]> {
    const books = [...top.books];
    const queue = top.folders.map((url) => ({ url, depth: 1 }));
    for (const [index, { url, depth }] of queue.entries()) {
      if (index === NESTING.folders) break;
      const inside = await this.#openIfPossible(url);
      books.push(...inside.books);
      if (depth < NESTING.depth) queue.push(...inside.folders.map((folder) => ({ url: folder, depth: depth + 1 })));
    }
    return books.sort((a, b) => (a.url < b.url ? -1 : 1));
  }

  /** A folder that is closed to us, or broken, must not hide the books beside it. */
  async #openIfPossible(folder: URL): Promise<FolderContents> {
    try {
      return await this.#open(folder);
    } catch (error) {
      if (error instanceof TempodexError && error.code !== 'network') return { books: [], folders: [] };
      throw error;
    }
  }

  async #open(folder: URL): Promise<FolderContents> {
    const server = this.#server;
    const reply = await propfind(server, folder, '1', BOOK_PROPERTIES);
    const { resources } = requireMultistatus(server, reply);
    if (resources.length === 0) throw oddReply(server.options.name, 'an empty reply');
    const path = collectionPath(reply.url);
    const books: DiscoveredBook[] = [];
    const folders: URL[] = [];
    for (const resource of resources) {
      const url = this.#resolve(resource.href, asFolder(reply.url));
      if (!url || GENERATED_BOOK.test(lastSegment(url))) continue;
      const isInside = collectionPath(url).startsWith(path);
      if (hasType(resource, CARDDAV, 'addressbook')) {
        await server.http.requireTrusted(url);
        books.push(discovered(await this.#addressOfListed(url, isInside), resource));
      } else if (isPlainFolder(resource) && isInside && collectionPath(url) !== path) folders.push(url);
    }
    return { books, folders };
  }

  /** A book that is listed outside its own folder shows that paths get changed on the way, so it must answer first. */
  async #addressOfListed(url: URL, isInside: boolean): Promise<URL> {
    if (isInside && this.#prefix === '') return preferCanonical(this.#server, url);
    const book = await inspect(this.#server, url);
    if (hasType(book.resource, CARDDAV, 'addressbook')) return settleAddress(this.#server, { ...book, url });
    throw new NoAddressBook(this.#server, url, 'something else is there');
  }

  #homesOf(inspected: Inspected): URL[] {
    return this.#linksIn(inspected, CARDDAV, 'addressbook-home-set');
  }

  #linksIn({ url, resource }: Inspected, namespace: string, name: string): URL[] {
    const links = childrenOf(propertyOf(resource, namespace, name), DAV, 'href');
    return links.flatMap(({ text }) => this.#resolve(text.trim(), url) ?? []);
  }

  #resolve(href: string, base: URL): URL | undefined {
    const url = urlOfHref(href, base);
    const lacksPrefix = url && this.#prefix !== '' && pathOf(href).startsWith('/');
    return lacksPrefix ? new URL(url.origin + this.#prefix + url.pathname) : url;
  }
}

/** Calendars, inboxes and principals have a second type, and hold no books. */
function isPlainFolder(resource: Resource): boolean {
  return hasType(resource, DAV, 'collection') && propertyOf(resource, DAV, 'resourcetype')?.children.length === 1;
}

function discovered(url: URL, resource: Resource): DiscoveredBook {
  // iCloud's book has no display name.
  const name = textOf(resource, DAV, 'displayname') ?? decodeLeniently(lastSegment(url));
  return { url: url.href, name: printable(name) || url.hostname, readOnly: isReadOnly(resource) };
}
