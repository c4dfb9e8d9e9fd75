import { cardPath, collectionPath, locate } from '../../dav/hrefs.js';
import { hasType, isGone, propertyOf, type Resource, textOf } from '../../dav/multistatus.js';
import { CALENDARSERVER, CARDDAV, childrenOf, DAV } from '../../dav/xml.js';
import type { Href } from '../../sync/remote.js';
import { oddReply } from '../http/failures.js';
import type { Session } from '../http/session.js';
import type { Habits } from '../providers.js';
import { noAddressBook, propfind, requireMultistatus } from './requests.js';

/** One address book on a server. */
export interface Book {
  readonly session: Session;
  readonly url: URL;
  /** The canonical spelling of the URL's path. */
  readonly path: string;
  readonly habits: Habits;
}

export function cardUrl(book: Book, href: Href): URL {
  return new URL(book.url.origin + cardPath(book.path, href));
}

/** Throws unless the book is there and answering. It asks nothing that costs Radicale a look at each card. */
export async function confirmBook(book: Book): Promise<{ readOnly: boolean }> {
  return { readOnly: isReadOnly(await describeBook(book, ['d:current-user-privilege-set'])) };
}

/** The marks that change when any card in the book does. */
export async function readMarks(book: Book): Promise<{ ctag: string | undefined; syncToken: string | undefined }> {
  const self = await describeBook(book, ['cs:getctag', 'd:sync-token']);
  return { ctag: textOf(self, CALENDARSERVER, 'getctag'), syncToken: textOf(self, DAV, 'sync-token') };
}

async function describeBook({ session, url }: Book, names: Parameters<typeof propfind>[3]): Promise<Resource> {
  const reply = await propfind(session, url, '0', ['d:resourcetype', ...names]);
  const path = collectionPath(reply.url);
  const { resources } = requireMultistatus(session, reply);
  // Xandikos wraps the 404 in a 207.
  if (resources.some(({ status }) => isGone(status))) throw noAddressBook(session, url, 'HTTP 404');
  const self = resources.find(({ href }) => locate(path, href).is === 'book');
  if (!self) throw oddReply(session.options.name, 'a reply that does not mention the address book');
  if (!hasType(self, CARDDAV, 'addressbook')) throw noAddressBook(session, url, 'something else is there');
  return self;
}

/** A server that states no privileges is taken to allow writing. */
export function isReadOnly(resource: Resource): boolean {
  const granted = childrenOf(propertyOf(resource, DAV, 'current-user-privilege-set'), DAV, 'privilege').flatMap(
    (privilege) => privilege.children.map(({ name }) => name),
  );
  return granted.length > 0 && !granted.some((name) => ['all', 'write', 'write-content', 'bind'].includes(name));
}
