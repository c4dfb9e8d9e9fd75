// Which cards a book holds, or which have changed. A sync report is quickest. Where it is of no use, for whatever
// reason, PROPFIND lists every card; only when that fails too is there an error.
import { collectionPath, locate } from '../../dav/hrefs.js';
import { hasType, isGone, isSuccess, parseMultistatus, type Resource, textOf } from '../../dav/multistatus.js';
import { DAV } from '../../dav/xml.js';
import type { Href, ListedCard, Listing } from '../../sync/remote.js';
import { NetworkFailure, oddReply } from '../http/failures.js';
import { type DavBook, type Marks, readMarks } from './book.js';
import { fetchCards } from './fetching.js';
import { propfind, requireMultistatus, syncCollection } from './requests.js';

/** A token is one of these and then the server's own mark. */
const SYNC = 'sync:';
const CTAG = 'ctag:';

const MAX_PAGES = 1000;

/** What a listing says of one card. */
interface Member {
  readonly href: Href;
  /** The href as the server spelled it. */
  readonly written: string;
  /** `undefined` if the card is gone. It is empty if the server gives none, which matches no version. */
  readonly etag: string | undefined;
}

export async function list(book: DavBook, token: string | undefined): Promise<Listing> {
  const { spellings } = book;
  const listing = await listSince(book, token && spellings.restoreFrom(token));
  spellings.areKnown = true;
  const cards = await withVersions(book, listing.cards);
  const { serverTime } = book.server.http;
  return { ...listing, cards, token: listing.token && spellings.saveIn(listing.token), serverTime };
}

async function listSince(book: DavBook, token: string | undefined): Promise<Listing> {
  let marks: Marks | undefined;
  if (token?.startsWith(SYNC)) {
    const changes = await report(book, token.slice(SYNC.length));
    if (typeof changes === 'object') return changes;
  } else if (token?.startsWith(CTAG)) {
    marks = await readMarks(book);
    if (marks.ctag === token.slice(CTAG.length)) return { complete: false, cards: [], removed: [], token };
    if (marks.syncToken === undefined) return enumerate(book, marks);
  }
  // On Radicale a report is ten times as quick as PROPFIND. "No cards" is cheap to confirm, and dear to get wrong.
  const everything = book.quirks.needsSyncToken ? 'declined' : await report(book, '');
  if (typeof everything === 'object' && everything.cards.length > 0) return everything;
  marks ??= await readMarks(book);
  // A sync token that no report will take saves nothing, while a ctag does.
  return enumerate(book, everything === 'unusable' && marks.ctag ? { ...marks, syncToken: undefined } : marks);
}

/**
 * A report is `declined` if another, with a fresh token, may well work. It is `unusable` if the server does not seem to
 * make them: DavMail answers with no token, and a front server with a page of its own.
 */
async function report(book: DavBook, since: string): Promise<Listing | 'declined' | 'unusable'> {
  try {
    return await reportPages(book, since);
  } catch (error) {
    if (error instanceof NetworkFailure && error.kind === 'gateway') return 'declined';
    throw error;
  }
}

async function reportPages(book: DavBook, since: string): ReturnType<typeof report> {
  const { server, quirks } = book;
  const members: Member[] = [];
  const asked = new Set<string>();
  let token = since;
  for (let more = true; more; ) {
    if (asked.has(token) || asked.size >= MAX_PAGES) return 'unusable';
    asked.add(token);
    const reply = await syncCollection(server, book.url, token, quirks.syncDepth ?? '0');
    // Google answers 400 to an empty token, and a large book may get 507.
    if (reply.status === 400 || reply.status === 507) return 'declined';
    const multistatus = reply.status === 207 ? parseMultistatus(reply.body.toString()) : undefined;
    if (multistatus?.syncToken === undefined) return 'unusable';
    const page = sortOut(reply.url, multistatus.resources);
    const hasFailed = page.self.some(({ status }) => !isSuccess(status) && status !== 507);
    if (hasFailed || page.stranger !== undefined) return 'unusable';
    more = page.self.some(({ status }) => status === 507);
    // Nextcloud's reports stop at a fixed length. One that does not say so may still be cut.
    if (!more && page.members.length >= (quirks.reportLimit ?? Infinity)) return 'declined';
    for (const member of page.members) members.push(member);
    token = multistatus.syncToken;
  }

  // Radicale's first report also lists cards deleted long ago.
  if (since === '') return { complete: true, cards: everyCard(book, members), removed: [], token: SYNC + token };
  const cards: ListedCard[] = [];
  const removed: Href[] = [];
  for (const { href, written, etag } of members) {
    if (etag === undefined) continue;
    const isSurprise = book.spellings.learn(href, written);
    // Only a complete listing shows whether this is another card than the one that was spelled otherwise.
    if (isSurprise) return 'declined';
  }
  for (const { href, etag } of new Map(members.map((member) => [member.href, member])).values()) {
    if (etag === undefined) removed.push(href);
    else cards.push({ href, etag });
  }
  return { complete: false, cards, removed, token: SYNC + token };
}

/** Every card, by PROPFIND. The marks were read first, so a change made meanwhile shows again the next time. */
async function enumerate(book: DavBook, { ctag, syncToken }: Marks): Promise<Listing> {
  const { server } = book;
  const reply = await propfind(server, book.url, '1', ['d:resourcetype', 'd:getetag']);
  const { self, members, stranger } = sortOut(reply.url, requireMultistatus(server, reply).resources);
  if (stranger !== undefined) {
    throw oddReply(server.options.name, `a card outside the address book (${server.http.quote(stranger)})`);
  }
  const cards = everyCard(book, members);
  // A rightly empty book still lists itself.
  if (cards.length === 0 && !self.some((resource) => hasType(resource, DAV, 'collection'))) {
    throw oddReply(server.options.name, 'a listing that holds neither the address book nor any card');
  }
  if (self.some(({ status }) => !isSuccess(status))) {
    throw oddReply(server.options.name, 'a listing that it marks as incomplete');
  }
  return { complete: true, cards, removed: [], token: syncToken ? SYNC + syncToken : ctag && CTAG + ctag };
}

/** The cards of a complete listing, whose spellings it notes. A later word on a card overrules an earlier one. */
function everyCard({ spellings }: DavBook, members: readonly Member[]): ListedCard[] {
  const etags = new Map<Href, string>();
  const clashes = new Set<Href>();
  for (const { href, written, etag } of new Map(members.map((member) => [member.written, member])).values()) {
    if (etag === undefined) continue;
    spellings.learn(href, written);
    if (etags.has(href) && etags.get(href) !== etag) clashes.add(href);
    etags.set(href, clashes.has(href) ? '' : etag);
  }
  spellings.clashes = clashes;
  return Array.from(etags, ([href, etag]) => ({ href, etag }));
}

/** Cards listed with no ETag are read, so that the sync is given only those that have really changed. */
async function withVersions(book: DavBook, cards: readonly ListedCard[]): Promise<readonly ListedCard[]> {
  const unversioned = cards.filter(({ etag }) => etag === '').map(({ href }) => href);
  if (unversioned.length === 0) return cards;
  const versions = new Map<Href, string>();
  for await (const batch of fetchCards(book, unversioned)) {
    for (const card of batch) if (card.status === 'found') versions.set(card.href, card.etag);
  }
  return cards.map(({ href, etag }) => ({ href, etag: versions.get(href) ?? etag }));
}

/** Tells the book, which iCloud lists in reports too, from its cards. `stranger` is an href that is neither. */
function sortOut(answeredAt: URL, resources: readonly Resource[]) {
  const path = collectionPath(answeredAt);
  const self: Resource[] = [];
  const members: Member[] = [];
  let stranger: string | undefined;
  for (const resource of resources) {
    const target = locate(path, resource.href);
    if (target.is === 'book' || resource.status === 507) self.push(resource);
    else if (target.is === 'outside') stranger = resource.href;
    else if (target.is === 'card' && !hasType(resource, DAV, 'collection')) {
      const etag = isGone(resource.status) ? undefined : (textOf(resource, DAV, 'getetag') ?? '');
      members.push({ href: target.href, written: resource.href, etag });
    }
  }
  return { self, members, stranger };
}
