import { unescape as decodeLeniently } from 'node:querystring';
import { TempodexError } from '../../base/errors.js';
import { collectionPath, lastSegment } from '../../dav/hrefs.js';
import { hasType, isSuccess, propertyOf, type Resource, textOf } from '../../dav/multistatus.js';
import { CARDDAV, childrenOf, DAV } from '../../dav/xml.js';
import type { DiscoveredBook } from '../connection.js';
import { NetworkFailure, oddReply, printable } from '../http/failures.js';
import type { Session } from '../http/session.js';
import { UntrustedOrigin } from '../http/trust.js';
import { isReadOnly } from './book.js';
import { noAddressBook, propfind, requireMultistatus } from './requests.js';

const WELL_KNOWN = '/.well-known/carddav';
const CALDAV = 'urn:ietf:params:xml:ns:caldav';
const BOOK_PROPERTIES = ['d:resourcetype', 'd:displayname', 'd:current-user-privilege-set'] as const;
/** Nextcloud's directory of its users, and the books that its apps fill. */
const GENERATED_BOOK = /^z-(server|app)-generated--/;

/** The address books at the session's address: at least one, or an error. */
export async function discover(session: Session): Promise<DiscoveredBook[]> {
  const { address } = session.trust;
  // A path is meant as typed: a slip in one book's URL must not bring in all the others.
  if (address.pathname !== '/' && address.pathname !== WELL_KNOWN) return booksFrom(session, address, 'typed');

  const failures: TempodexError[] = [];
  const unreachable = new Set<string>();
  for (const start of [...(await session.trust.services()), new URL(WELL_KNOWN, address), new URL('/', address)]) {
    if (unreachable.has(start.origin)) continue;
    try {
      return await booksFrom(session, start, 'guessed');
    } catch (error) {
      // Trying a wrong password again could lock the account.
      if (!(error instanceof TempodexError) || (error.code !== 'remote' && error.code !== 'network')) throw error;
      if (error.code === 'network') unreachable.add(start.origin);
      failures.push(error);
    }
  }
  throw (
    failures.find((failure) => failure instanceof UntrustedOrigin) ??
    failures.find((failure) => failure instanceof NetworkFailure || failure instanceof EmptyAccount) ??
    failures.at(-1)
  );
}

class EmptyAccount extends TempodexError {
  constructor(name: string) {
    super('remote', `The login to remote "${name}" works, but the account has no address book.`, {
      hint: "Create one in the server's own interface, then try again.",
    });
  }
}

async function booksFrom(session: Session, start: URL, origin: 'typed' | 'guessed'): Promise<DiscoveredBook[]> {
  const { url, resource } = await inspect(session, start);
  // Google's well-known address may lead straight to the book.
  if (hasType(resource, CARDDAV, 'addressbook')) return [bookAt(url, resource)];
  if (hasType(resource, CALDAV, 'calendar')) throw noAddressBook(session, url, 'it is a calendar');
  if (origin === 'typed') {
    const isFolder = hasType(resource, DAV, 'collection');
    if (!isFolder && !hasType(resource, DAV, 'principal')) throw noAddressBook(session, url, 'it is a single file');
    const inside = isFolder && homesOf(resource, url).length === 0 ? await booksIn(session, url) : [];
    if (inside.length > 0) return inside;
  }

  let homes = homesOf(resource, url);
  const [principalUrl] = linksIn(resource, DAV, 'current-user-principal', url);
  if (homes.length === 0 && principalUrl) {
    const principal = await inspect(session, principalUrl);
    homes = homesOf(principal.resource, principal.url);
  }
  if (homes.length === 0) throw noAddressBook(session, url, 'the server names none for this user');
  const books = new Map<string, DiscoveredBook>();
  for (const home of homes) for (const book of await booksIn(session, home)) books.set(book.url, book);
  if (books.size === 0) throw new EmptyAccount(session.options.name);
  return [...books.values()];
}

async function inspect(session: Session, at: URL): Promise<{ url: URL; resource: Resource }> {
  const links = ['d:current-user-principal', 'card:addressbook-home-set'] as const;
  const reply = await propfind(session, at, '0', [...BOOK_PROPERTIES, ...links]);
  if (isSuccess(reply.status) ? reply.status !== 207 : [400, 405, 501].includes(reply.status)) {
    throw noAddressBook(session, at, session.describe(reply));
  }
  const [resource] = requireMultistatus(session, reply).resources;
  if (!resource) throw oddReply(session.options.name, 'an empty reply');
  if (!isSuccess(resource.status)) throw noAddressBook(session, at, `HTTP ${resource.status}`);
  return { url: reply.url, resource };
}

async function booksIn(session: Session, home: URL): Promise<DiscoveredBook[]> {
  const reply = await propfind(session, home, '1', BOOK_PROPERTIES);
  const { resources } = requireMultistatus(session, reply);
  if (resources.length === 0) throw oddReply(session.options.name, 'an empty reply');
  const base = asCollection(reply.url);
  const books: DiscoveredBook[] = [];
  for (const resource of resources) {
    if (!hasType(resource, CARDDAV, 'addressbook') || !URL.canParse(resource.href, base)) continue;
    const url = new URL(resource.href, base);
    await session.trust.require(url);
    if (!GENERATED_BOOK.test(lastSegment(url))) books.push(bookAt(url, resource));
  }
  return books.sort((a, b) => (a.url < b.url ? -1 : 1));
}

function bookAt(url: URL, resource: Resource): DiscoveredBook {
  // iCloud's book has no display name.
  const name = textOf(resource, DAV, 'displayname') ?? decodeLeniently(lastSegment(url));
  return { url: asCollection(url), name: printable(name) || url.hostname, readOnly: isReadOnly(resource) };
}

function asCollection(url: URL): string {
  return `${url.protocol}//${url.host}${collectionPath(url)}`;
}

function homesOf(resource: Resource, base: URL): URL[] {
  return linksIn(resource, CARDDAV, 'addressbook-home-set', base);
}

function linksIn(resource: Resource, namespace: string, name: string, base: URL): URL[] {
  return childrenOf(propertyOf(resource, namespace, name), DAV, 'href')
    .map((href) => href.text.trim())
    .filter((href) => href !== '' && URL.canParse(href, base.href))
    .map((href) => new URL(href, base));
}
