import { collectionPath, locate } from '../../dav/hrefs.js';
import { hasType, isGone, isSuccess, type Resource, textOf } from '../../dav/multistatus.js';
import { DAV } from '../../dav/xml.js';
import type { Href, ListedCard, Listing } from '../../sync/remote.js';
import { oddReply } from '../http/failures.js';
import { type Book, readMarks } from './book.js';
import { propfind, requireMultistatus, syncCollection } from './requests.js';

/** A token is one of these and then the server's own mark. */
const SYNC = 'sync:';
const CTAG = 'ctag:';

/** How servers decline a report or its token: 403 by the standard, 400 at Google, 500 at Xandikos. */
const DECLINED = new Set([400, 403, 405, 409, 410, 412, 415, 422, 500, 501, 507]);
const MAX_PAGES = 1000;

export async function list(book: Book, token: string | undefined): Promise<Listing> {
  if (token?.startsWith(SYNC)) {
    const changes = await report(book, token.slice(SYNC.length));
    if (changes) return changes;
  } else if (token?.startsWith(CTAG)) {
    const marks = await readMarks(book);
    if (marks.ctag === token.slice(CTAG.length)) return { complete: false, cards: [], removed: [], token };
    if (marks.syncToken === undefined) return enumerate(book, marks);
  }
  // On Radicale a report is ten times as quick as PROPFIND. "No cards" is cheap to confirm, and dear to get wrong.
  const everything = book.habits.needsSyncToken ? undefined : await report(book, '');
  return everything?.cards.length ? everything : enumerate(book, await readMarks(book));
}

/** A sync-collection, followed through its pages. `undefined` if the server declines it or may have cut it short. */
async function report(book: Book, since: string): Promise<Listing | undefined> {
  const { session, habits } = book;
  const { name } = session.options;
  const etags = new Map<Href, string | undefined>();
  const asked = new Set<string>();
  let token = since;
  for (let more = true; more; ) {
    if (asked.has(token) || asked.size >= MAX_PAGES) throw oddReply(name, 'a list of changes that never ends');
    asked.add(token);
    const reply = await syncCollection(session, book.url, token, habits.syncDepth ?? '0');
    if (DECLINED.has(reply.status)) return undefined;
    const { resources, syncToken } = requireMultistatus(session, reply);
    const { self, members } = sortOut(book, reply.url, resources);
    if (self.some(({ status }) => !isSuccess(status) && status !== 507)) return undefined;
    if (syncToken === undefined) throw oddReply(name, 'a list of changes that has no sync token');
    more = self.some(({ status }) => status === 507);
    // Nextcloud's reports stop at a fixed length. One that does not say so may still be cut.
    if (!more && members.length >= (habits.reportLimit ?? Infinity)) return undefined;
    for (const [href, resource] of members) etags.set(href, isGone(resource.status) ? undefined : etagOf(resource));
    token = syncToken;
  }

  const cards: ListedCard[] = [];
  const removed: Href[] = [];
  for (const [href, etag] of etags) {
    if (etag !== undefined) cards.push({ href, etag });
    // Radicale's first report also lists cards deleted long ago.
    else if (since !== '') removed.push(href);
  }
  return { complete: since === '', cards, removed, token: SYNC + token };
}

/** Every card, by PROPFIND. The marks were read first, so a change made meanwhile shows again the next time. */
async function enumerate(book: Book, { ctag, syncToken }: Awaited<ReturnType<typeof readMarks>>): Promise<Listing> {
  const { session } = book;
  const reply = await propfind(session, book.url, '1', ['d:resourcetype', 'd:getetag']);
  const { resources } = requireMultistatus(session, reply);
  const { self, members } = sortOut(book, reply.url, resources);
  const etags = new Map<Href, string>();
  for (const [href, resource] of members) if (!isGone(resource.status)) etags.set(href, etagOf(resource));
  // A rightly empty book still lists itself.
  if (etags.size === 0 && !self.some((resource) => hasType(resource, DAV, 'collection'))) {
    throw oddReply(session.options.name, 'a listing that holds neither the address book nor any card');
  }
  if (self.some(({ status }) => !isSuccess(status))) {
    throw oddReply(session.options.name, 'a listing that it marks as incomplete');
  }
  const cards = Array.from(etags, ([href, etag]) => ({ href, etag }));
  return { complete: true, cards, removed: [], token: syncToken ? SYNC + syncToken : ctag && CTAG + ctag };
}

/** Tells the book, which iCloud lists in reports too, from its cards. */
function sortOut({ session }: Book, answeredAt: URL, resources: readonly Resource[]) {
  const path = collectionPath(answeredAt);
  const self: Resource[] = [];
  const members: [Href, Resource][] = [];
  for (const resource of resources) {
    const place = locate(path, resource.href);
    if (place.is === 'book' || resource.status === 507) self.push(resource);
    else if (place.is === 'card' && !hasType(resource, DAV, 'collection')) members.push([place.href, resource]);
    else if (place.is === 'outside') {
      throw oddReply(session.options.name, `a card outside the address book (${session.quote(resource.href)})`);
    }
  }
  return { self, members };
}

/** A card whose ETag the server withholds is still there. The empty ETag matches no version, so it gets fetched. */
function etagOf(resource: Resource): string {
  return textOf(resource, DAV, 'getetag') ?? '';
}
