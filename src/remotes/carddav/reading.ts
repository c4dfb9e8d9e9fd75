import { cardPath, lastSegment, locate } from '../../dav/hrefs.js';
import { isGone, parseMultistatus, propertyOf, type Resource, textOf } from '../../dav/multistatus.js';
import { CARDDAV, DAV, replaceForbidden } from '../../dav/xml.js';
import type { Fetched, Href } from '../../sync/remote.js';
import { NetworkFailure, oddReply } from '../http/failures.js';
import type { Reply } from '../http/transport.js';
import { type Book, cardUrl, confirmBook } from './book.js';
import { getCard, multiget, propfind, queryAll } from './requests.js';

export type Found = Extract<Fetched, { status: 'found' }>;

/** The cards that one multiget gives whole. Any other href is for `readSingly` to settle. */
export async function readBatch(book: Book, hrefs: readonly Href[]): Promise<Found[]> {
  const paths = hrefs.map((href) => cardPath(book.path, href));
  return cardsIn(book, await multiget(book.session, book.url, paths), new Set(hrefs));
}

/** Those of `hrefs` that a query for the whole book gives. Many servers' queries leave cards out, or fail. */
export async function readByQuery(book: Book, hrefs: readonly Href[], maxBytes: number): Promise<Found[]> {
  try {
    return cardsIn(book, await queryAll(book.session, book.url, maxBytes), new Set(hrefs));
  } catch (error) {
    if (error instanceof NetworkFailure && error.kind !== 'stopped') return [];
    throw error;
  }
}

function cardsIn(book: Book, reply: Reply, wanted: Set<Href>): Found[] {
  // A card that lost a character to XML shows U+FFFD, and is left for a GET, which gives its bytes.
  return resourcesIn(reply).flatMap((resource) => {
    const card = cardOf(book, resource);
    return card && !card.body.includes('\ufffd') && wanted.delete(card.href) ? [card] : [];
  });
}

/**
 * Nothing if the report failed, as sabre's does with 404 when any one card is missing. Radicale, Xandikos and sabre
 * copy a card's control characters into the XML, which is mended so that the other cards can be read.
 */
function resourcesIn({ status, body }: Reply): readonly Resource[] {
  return (status === 207 && parseMultistatus(replaceForbidden(body.toString()))?.resources) || [];
}

function cardOf(book: Book, resource: Resource): (Found & { body: string }) | undefined {
  const place = locate(book.path, resource.href);
  const etag = textOf(resource, DAV, 'getetag');
  const body = propertyOf(resource, CARDDAV, 'address-data')?.text;
  if (place.is !== 'card' || etag === undefined || body === undefined || !isWhole(body)) return undefined;
  return { status: 'found', href: place.href, etag, body: body.trimStart() };
}

function isWhole(card: string): boolean {
  return /END:VCARD/i.test(card);
}

/** Settles each href by a request of its own. Bad news about a card counts only if the book is still there after it. */
export async function readSingly(book: Book, hrefs: readonly Href[]): Promise<Fetched[]> {
  const answers = await Promise.all(
    hrefs.map((href) => (book.habits.movesCards ? follow(book, href) : download(book, href))),
  );
  if (answers.some(({ status }) => status !== 'found')) await confirmBook(book);
  return answers;
}

/** Google finds a moved card only by a multiget of the href it was put to, and answers under the new one. */
async function follow(book: Book, href: Href): Promise<Fetched> {
  const sought = await seek(book, href);
  if (sought.status === 'missing') return download(book, href);
  if (sought.status !== 'found' || !String(sought.body).includes('\ufffd')) return sought;
  const exact = await download(book, sought.movedTo ?? href);
  return exact.status === 'found' ? { ...sought, etag: exact.etag, body: exact.body } : sought;
}

async function seek(book: Book, href: Href): Promise<Fetched> {
  const reply = await multiget(book.session, book.url, [cardPath(book.path, href)]);
  const [only, ...others] = resourcesIn(reply);
  if (isGone(only && others.length === 0 ? only.status : reply.status)) return { status: 'missing', href };
  const card = only && others.length === 0 ? cardOf(book, only) : undefined;
  if (!card) return { status: 'unreadable', href, reason: `the server gave no card (${book.session.describe(reply)})` };
  return card.href === href ? card : { ...card, href, movedTo: card.href };
}

/** One card by GET. */
export async function download(book: Book, href: Href, version?: '4.0'): Promise<Fetched> {
  const { session } = book;
  const url = cardUrl(book, href);
  const unreadable = (reason: string): Fetched => ({ status: 'unreadable', href, reason });
  try {
    let reply = await getCard(session, url, version);
    let { etag } = reply.headers;
    if (reply.status === 200 && !etag) {
      // The ETag comes first: an old ETag on a new card costs a fetch, and the reverse would hide an edit.
      etag = (await askEtag(book, href)).etag;
      reply = await getCard(session, url, version);
    }
    if (lastSegment(reply.url) !== lastSegment(url)) return unreadable('the server redirects it to something else');
    if (isGone(reply.status)) return { status: 'missing', href };
    if (reply.status !== 200) return unreadable(session.describe(reply));
    // Dropping NULs lets a card in UTF-16 pass.
    if (!isWhole(reply.body.toString('latin1').replaceAll('\0', ''))) return unreadable('it is not a whole vCard');
    return etag ? { status: 'found', href, etag, body: reply.body } : unreadable('the server gives it no ETag');
  } catch (error) {
    if (error instanceof NetworkFailure && error.kind === 'too-large') return unreadable('it is too large');
    throw error;
  }
}

/** Where a card is now and its ETag, or `undefined` if it does not exist. Any doubt is an error. */
export async function currentVersion(book: Book, href: Href): Promise<{ href: Href; etag: string } | undefined> {
  if (book.habits.movesCards) {
    const sought = await seek(book, href);
    if (sought.status === 'missing') return undefined;
    if (sought.status === 'found') return { href: sought.movedTo ?? href, etag: sought.etag };
  } else {
    const { gone, etag } = await askEtag(book, href);
    if (gone) return undefined;
    if (etag !== undefined) return { href, etag };
  }
  throw oddReply(book.session.options.name, `no word on the state of card ${book.session.quote(href)}`);
}

async function askEtag(book: Book, href: Href): Promise<{ gone: boolean; etag: string | undefined }> {
  const reply = await propfind(book.session, cardUrl(book, href), '0', ['d:getetag']);
  const [resource] = resourcesIn(reply);
  return { gone: isGone(resource?.status ?? reply.status), etag: resource && textOf(resource, DAV, 'getetag') };
}
