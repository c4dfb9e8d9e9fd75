import { lastSegment, locate } from '../../dav/hrefs.js';
import { isGone, isSuccess, parseMultistatus, propertyOf, type Resource, textOf } from '../../dav/multistatus.js';
import { CARDDAV, DAV, replaceForbidden } from '../../dav/xml.js';
import type { Fetched, Href } from '../../sync/remote.js';
import { NetworkFailure, oddReply } from '../http/failures.js';
import { type HttpReply, isWebPage } from '../http/messages.js';
import { cardUrl, type DavBook, reportHref } from './book.js';
import { getCard, multiget, propfind, queryAll } from './requests.js';
import { contentVersion, isContentVersion, isWeak } from './versions.js';

export type Found = Extract<Fetched, { status: 'found' }>;

/** The cards that one multiget gives whole. Any other href is for `readCard` to settle. */
export async function readBatch(book: DavBook, hrefs: readonly Href[]): Promise<Found[]> {
  const paths = hrefs.map((href) => reportHref(book, href));
  return cardsIn(book, await multiget(book.server, book.url, paths), hrefs);
}

/** Those of `hrefs` that a query for the whole book gives. Many servers' queries leave cards out, or fail. */
export async function readByQuery(book: DavBook, hrefs: readonly Href[], maxBytes: number): Promise<Found[]> {
  try {
    return cardsIn(book, await queryAll(book.server, book.url, maxBytes), hrefs);
  } catch (error) {
    if (error instanceof NetworkFailure && error.kind !== 'stopped') return [];
    throw error;
  }
}

function cardsIn(book: DavBook, reply: HttpReply, hrefs: readonly Href[]): Found[] {
  // A card gets the href that was asked for. The reply's own is a slice of its text, and would keep all that in memory.
  const wanted = new Map(hrefs.map((href) => [href, href]));
  const cards = new Map<Href, Found>();
  for (const resource of resourcesIn(reply)) {
    const card = cardOf(book, resource);
    const href = card && wanted.get(card.href);
    // A card that lost a character to XML shows U+FFFD, and is left for a GET, which gives its bytes.
    if (card && href && !card.body.includes('\ufffd')) cards.set(href, { ...card, href });
  }
  return [...cards.values()];
}

/**
 * Nothing if the report failed, as sabre's does with 404 when any one card is missing. Radicale, Xandikos and sabre
 * copy a card's control characters into the XML, which is mended so that the other cards can be read.
 */
function resourcesIn({ status, body }: HttpReply): readonly Resource[] {
  return (status === 207 && parseMultistatus(replaceForbidden(body.toString()))?.resources) || [];
}

function cardOf(book: DavBook, resource: Resource): (Found & { body: string }) | undefined {
  const target = locate(book.path, resource.href);
  const body = propertyOf(resource, CARDDAV, 'address-data')?.text;
  if (target.is !== 'card' || body === undefined || !isWholeCard(body)) return undefined;
  const etag = textOf(resource, DAV, 'getetag') ?? (book.lacksEtags ? contentVersion(body) : undefined);
  return etag === undefined ? undefined : { status: 'found', href: target.href, etag, body: body.trimStart() };
}

function isWholeCard(text: string): boolean {
  return text.includes('END:VCARD', text.length - 16) || /END:VCARD/i.test(text);
}

/** Settles one href by a request of its own. Bad news counts only if the book is still there after it. */
export function readCard(book: DavBook, href: Href): Promise<Fetched> {
  return book.quirks.movesCards ? follow(book, href) : download(book, href);
}

/** Google finds a moved card only by a multiget of the href it was put to, and answers under the new one. */
async function follow(book: DavBook, href: Href): Promise<Fetched> {
  const sought = await seek(book, href);
  if (sought.status === 'missing') return download(book, href);
  if (sought.status !== 'found' || !String(sought.body).includes('\ufffd')) return sought;
  const exact = await download(book, sought.movedTo ?? href);
  return exact.status === 'found' ? { ...sought, etag: exact.etag, body: exact.body } : sought;
}

async function seek(book: DavBook, href: Href): Promise<Fetched> {
  const reply = await multiget(book.server, book.url, [reportHref(book, href)]);
  const [only, ...others] = resourcesIn(reply);
  if (isGone(only && others.length === 0 ? only.status : reply.status)) return { status: 'missing', href };
  const card = only && others.length === 0 ? cardOf(book, only) : undefined;
  if (card) return card.href === href ? card : { ...card, href, movedTo: card.href };
  return { status: 'unreadable', href, reason: `the server gave no card (${book.server.http.describe(reply)})` };
}

/** What is stored at an href, by GET. It is `found` even if it is no vCard, so that the sync can set it aside. */
export async function download(book: DavBook, href: Href, version?: '4.0'): Promise<Fetched> {
  const url = cardUrl(book, href);
  const unreadable = (reason: string): Fetched => ({ status: 'unreadable', href, reason });
  try {
    const { reply, etag } = await getWithEtag(book, href, version);
    if (lastSegment(reply.url) !== lastSegment(url)) return unreadable('the server redirects it to something else');
    if (isGone(reply.status)) return { status: 'missing', href };
    if (reply.status !== 200) return unreadable(book.server.http.describe(reply));
    if (!isWholeCard(textIn(reply)) && !(await isWhatIsStored(book, href, reply))) {
      return unreadable(isWebPage(reply) ? book.server.http.describe(reply) : 'it is not a whole vCard');
    }
    return { status: 'found', href, etag: etag ?? contentVersion(reply.body), body: reply.body };
  } catch (error) {
    if (error instanceof NetworkFailure && error.kind === 'too-large') return unreadable('it is too large');
    throw error;
  }
}

async function getWithEtag(book: DavBook, href: Href, version?: '4.0'): Promise<{ reply: HttpReply; etag?: string }> {
  const get = () => getCard(book.server, cardUrl(book, href), version);
  const reply = await get();
  const { etag } = reply.headers;
  if (reply.status !== 200 || (etag && !isWeak(etag))) return { reply, etag };
  if (book.lacksEtags) return { reply };
  const described = await describeCard(book, href);
  // The ETag comes first: an old ETag on a new card costs a fetch, and the reverse would hide an edit.
  if (described.etag !== undefined) return { reply: await get(), etag: described.etag };
  if (described.state === 'there') book.lacksEtags = true;
  return { reply };
}

/** Dropping NULs lets a card in UTF-16 pass. */
function textIn({ body }: HttpReply): string {
  return body.toString('latin1').replaceAll('\0', '');
}

/**
 * Whether a body that is no whole vCard is what the book holds, such as one of SOGo's mailing lists. Otherwise it is an
 * accident of this request, and must not be remembered under the ETag of a good card.
 */
async function isWhatIsStored(book: DavBook, href: Href, reply: HttpReply): Promise<boolean> {
  const text = textIn(reply).trim();
  const kind = /^BEGIN:([A-Z]+)/i.exec(text)?.[1];
  if (kind !== undefined && text.toUpperCase().endsWith(`END:${kind.toUpperCase()}`)) return true;
  const { state, etag, length } = await describeCard(book, href);
  if (state !== 'there') return false;
  if (length === reply.body.length) return true;
  if (text === '' || /BEGIN:VCARD/i.test(text)) return false;
  return etag === undefined ? !isWebPage(reply) : etag === reply.headers.etag;
}

/**
 * Where a card is now and its version, or `undefined` if it does not exist. The version is of the same kind as `known`,
 * and empty if there is none to be had. Doubt whether the card exists is an error.
 */
export async function currentVersion(
  book: DavBook,
  href: Href,
  known: string | undefined,
): Promise<{ href: Href; etag: string } | undefined> {
  if (isContentVersion(known)) return currentContent(book, href, known);
  if (book.quirks.movesCards) {
    const sought = await seek(book, href);
    if (sought.status === 'missing') return undefined;
    if (sought.status === 'found') return { href: sought.movedTo ?? href, etag: sought.etag };
  } else {
    const { state, etag = '' } = await describeCard(book, href);
    if (state === 'gone') return undefined;
    if (state === 'there') return { href, etag };
  }
  throw oddReply(book.server.options.name, `no word on the state of card ${book.server.http.quote(href)}`);
}

async function currentContent(book: DavBook, href: Href, known: string | undefined): ReturnType<typeof currentVersion> {
  const card = await download(book, href);
  if (card.status === 'found' && contentVersion(card.body) === known) return { href, etag: known };
  // The known version may come from a report, in which a server can write the same card otherwise.
  const [reported] = await readBatch(book, [href]);
  if (reported) return { href, etag: contentVersion(reported.body) };
  return card.status === 'missing' ? undefined : { href, etag: '' };
}

interface CardProperties {
  readonly state: 'there' | 'gone' | 'unknown';
  readonly etag?: string | undefined;
  readonly length?: number;
}

async function describeCard(book: DavBook, href: Href): Promise<CardProperties> {
  const reply = await propfind(book.server, cardUrl(book, href), '0', ['d:getetag', 'd:getcontentlength']);
  const [resource] = resourcesIn(reply);
  if (isGone(resource?.status ?? reply.status)) return { state: 'gone' };
  if (!resource || !isSuccess(resource.status)) return { state: 'unknown' };
  const length = Number(textOf(resource, DAV, 'getcontentlength'));
  return { state: 'there', etag: textOf(resource, DAV, 'getetag'), length };
}
