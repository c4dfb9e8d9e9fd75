import { TempodexError } from '../../base/errors.js';
import { asFolder, canonicalPath, collectionPath, isCardHref, locate } from '../../dav/hrefs.js';
import { hasType, isGone, propertyOf, type Resource, textOf } from '../../dav/multistatus.js';
import { CALENDARSERVER, CARDDAV, childrenOf, DAV } from '../../dav/xml.js';
import type { Href } from '../../sync/remote.js';
import { oddReply } from '../http/failures.js';
import { quirksAt, type ServerQuirks } from '../providers.js';
import { NoAddressBook, propfind, requireMultistatus } from './requests.js';
import type { DavServer } from './server.js';
import { Spellings } from './spellings.js';

/** One address book on a server. */
export interface DavBook {
  readonly server: DavServer;
  readonly url: URL;
  /** The canonical spelling of the URL's path. */
  readonly path: string;
  readonly quirks: ServerQuirks;
  readonly spellings: Spellings;
  /** Set once a card has had an ETag neither by GET nor by PROPFIND. Then a report need not give one either. */
  lacksEtags: boolean;
}

export function bookAt(server: DavServer, address: URL): DavBook {
  const url = asFolder(address);
  const quirks = server.options.provider?.quirks ?? quirksAt(url);
  return { server, url, path: collectionPath(url), quirks, spellings: new Spellings(url.pathname), lacksEtags: false };
}

/** Where a request for a card goes: always into the book's own URL, whatever the server calls that. */
export function cardUrl(book: DavBook, href: Href): URL {
  const { folder } = book.spellings;
  const path = canonicalPath(folder) === book.path ? folder : book.url.pathname;
  return new URL(book.url.origin + path + nameOf(book, href));
}

/** How a report names a card. No proxy rewrites that, so it is the server's own href. */
export function reportHref(book: DavBook, href: Href): string {
  return book.spellings.folder + nameOf(book, href);
}

function nameOf({ spellings }: DavBook, href: Href): string {
  if (isCardHref(href)) return spellings.nameOf(href);
  throw new TempodexError('invalid-input', `${JSON.stringify(href)} is not the address of a card in this book.`, {
    hint: 'Use an href from a listing, or from hrefFor.',
  });
}

/** Throws unless the book is there and answering. It asks nothing that costs Radicale a look at each card. */
export async function confirmBook(book: DavBook): Promise<{ readOnly: boolean }> {
  return { readOnly: isReadOnly(await describeBook(book, ['d:current-user-privilege-set'])) };
}

/** The marks that change when any card in the book does. */
export interface Marks {
  readonly ctag: string | undefined;
  readonly syncToken: string | undefined;
}

export async function readMarks(book: DavBook): Promise<Marks> {
  const self = await describeBook(book, ['cs:getctag', 'd:sync-token']);
  return { ctag: textOf(self, CALENDARSERVER, 'getctag'), syncToken: textOf(self, DAV, 'sync-token') };
}

async function describeBook({ server, url }: DavBook, names: Parameters<typeof propfind>[3]): Promise<Resource> {
  const reply = await propfind(server, url, '0', ['d:resourcetype', ...names]);
  const path = collectionPath(reply.url);
  const { resources } = requireMultistatus(server, reply);
  // Xandikos wraps the 404 in a 207.
  if (resources.some(({ status }) => isGone(status))) throw new NoAddressBook(server, url, 'HTTP 404');
  const self = resources.find(({ href }) => locate(path, href).is === 'book');
  if (!self) throw oddReply(server.options.name, 'a reply that does not mention the address book');
  if (!hasType(self, CARDDAV, 'addressbook')) throw new NoAddressBook(server, url, 'something else is there');
  return self;
}

/** A server that states no privileges is taken to allow writing. */
export function isReadOnly(resource: Resource): boolean {
  const granted = childrenOf(propertyOf(resource, DAV, 'current-user-privilege-set'), DAV, 'privilege').flatMap(
    (privilege) => privilege.children.map(({ name }) => name),
  );
  return granted.length > 0 && !granted.some((name) => ['all', 'write', 'write-content', 'bind'].includes(name));
}
