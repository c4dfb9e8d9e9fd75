import { TempodexError } from '../../base/errors.js';
import { locate } from '../../dav/hrefs.js';
import { isGone, isSuccess, parseMultistatus } from '../../dav/multistatus.js';
import type { Href, Written } from '../../sync/remote.js';
import { NetworkFailure } from '../http/failures.js';
import { type HttpReply, isWebPage } from '../http/messages.js';
import { cardUrl, confirmBook, type DavBook } from './book.js';
import { currentVersion } from './reading.js';
import { createCard, deleteCard, replaceCard } from './requests.js';
import { isContentVersion, isWeak } from './versions.js';

/** A PUT if it has a card, else a DELETE. */
export type Write =
  | { readonly href: Href; readonly card: string; readonly etag: string | undefined }
  | { readonly href: Href; readonly card?: undefined; readonly etag: string };

/** The server failed while handling the write, and does not say how far it got. */
interface Crash {
  readonly status: 'crashed';
  readonly reason: string;
}

/** Preconditions that a card's content fails. Xandikos names the calendar one for a bad vCard. */
const BAD_CONTENT = /valid-(address|calendar)-data|supported-address-data|no-uid-conflict|max-resource-size/;
/** When this many cards in a row make the server fail, the fault is the server's. */
const CRASHES_IN_A_ROW = 3;

/** Conditional writes to one book. */
export class CardWriter {
  readonly #book: DavBook;
  #inDoubt = false;
  /** The cards that the server has failed on since it last took one. */
  readonly #crashed = new Set<Href>();

  constructor(book: DavBook) {
    this.#book = book;
  }

  async write(write: Write): Promise<Written> {
    // An empty ETag would make the write unconditional.
    if (write.etag === '') return { status: 'stale' };
    // In an outage only the first write is left in doubt: the next one throws here, before it is sent.
    if (this.#inDoubt) await confirmBook(this.#book);
    const outcome = await attempt(this.#book, write);
    const written = outcome.status === 'crashed' ? await this.#afterCrash(write, outcome) : outcome;
    this.#inDoubt = written.status === 'unknown';
    if (written.status === 'done') this.#crashed.clear();
    return written;
  }

  /** A card is to blame for a 500 only if it gets one twice, from a server that is otherwise well and wrote nothing. */
  async #afterCrash(write: Write, { reason }: Crash): Promise<Written> {
    if (!(await isUntouched(this.#book, write))) return { status: 'unknown', reason };
    const again = await attempt(this.#book, write);
    if (again.status !== 'crashed') return again;
    if (!(await isUntouched(this.#book, write))) return { status: 'unknown', reason };
    this.#crashed.add(write.href);
    if (this.#crashed.size < CRASHES_IN_A_ROW) return { status: 'refused', reason, mayPass: true };
    throw cannotWrite(this.#book, reason, "It fails on one card after another. Look at the server's log and disk.");
  }
}

async function isUntouched(book: DavBook, { href, etag }: Write): Promise<boolean> {
  try {
    await confirmBook(book);
    return (await currentVersion(book, href, etag))?.etag === etag;
  } catch (error) {
    if (error instanceof TempodexError) return false;
    throw error;
  }
}

/**
 * The values for If-Match, best first. The next is tried only when the server answers 412 for a card that has not
 * changed, and so cannot judge the condition. `undefined` sends none.
 */
function conditionsFor(etag: string | undefined): (string | undefined)[] {
  if (isContentVersion(etag)) return ['*', undefined];
  return isWeak(etag) ? [etag, '*'] : [etag];
}

async function attempt(book: DavBook, write: Write): Promise<Written | Crash> {
  for (const ifMatch of conditionsFor(write.etag)) {
    let { href } = write;
    // What the server will not check is checked here, as late as can be. Google ignores If-Match.
    if (book.quirks.ignoresConditions || ifMatch !== write.etag) {
      const current = await currentVersion(book, href, write.etag);
      if (!current && write.etag !== undefined) return vanished(book, write);
      if (current?.etag !== write.etag) return { status: 'stale' };
      href = current?.href ?? href;
    }
    let reply: HttpReply;
    try {
      reply = await send(book, { ...write, href }, ifMatch);
    } catch (error) {
      if (error instanceof NetworkFailure && error.sent) return { status: 'unknown', reason: error.message };
      throw error;
    }
    const status = statusOf(reply);
    const written = isSuccess(status) ? done(book, write, href, reply) : await judgeFailure(book, write, status, reply);
    if (written.status !== 'stale') return written;
  }
  return { status: 'stale' };
}

function send(book: DavBook, { href, card, etag }: Write, ifMatch: string | undefined): Promise<HttpReply> {
  const url = cardUrl(book, href);
  if (card === undefined) return deleteCard(book.server, url, ifMatch);
  return etag === undefined ? createCard(book.server, url, card) : replaceCard(book.server, url, card, ifMatch);
}

function done(book: DavBook, write: Write, sentTo: Href, { headers }: HttpReply): Written {
  if (write.card === undefined) return { status: 'done' };
  const { location = '' } = headers;
  const target = locate(book.path, location);
  if (target.is === 'card' && target.href !== sentTo) book.spellings.learn(target.href, location);
  const storedAt = target.is === 'card' ? target.href : sentTo;
  // An ETag that no read will give would make our own write look like someone's edit.
  const etag = book.lacksEtags ? undefined : headers.etag;
  return { status: 'done', ...(etag && { etag }), ...(storedAt !== write.href && { movedTo: storedAt }) };
}

/** The status that a reply amounts to, or 0 if it settles nothing. */
function statusOf(reply: HttpReply): number {
  const { status, body } = reply;
  // Xandikos wraps a refusal in a 207.
  if (status === 207) {
    return parseMultistatus(body.toString())?.resources.find((resource) => !isSuccess(resource.status))?.status ?? 0;
  }
  // A login page says 200 to anything, and so do some firewalls.
  return status === 202 || (status === 200 && isWebPage(reply)) ? 0 : status;
}

async function judgeFailure(book: DavBook, write: Write, status: number, reply: HttpReply): Promise<Written | Crash> {
  const reason = book.server.http.describe(reply);
  const said = reply.body.toString('utf8', 0, 8192);
  const isPage = isWebPage(reply);
  if (status === 500) return { status: 'crashed', reason };
  if (isAboutContent(status, said, isPage)) return refusal(book, write, reason);
  if (status === 412) {
    // sabre answers 412 to the deletion of a card that is already gone.
    const gone = write.card === undefined && !(await currentVersion(book, write.href, write.etag));
    return gone ? vanished(book, write) : { status: 'stale' };
  }
  if (isGone(status) && write.etag !== undefined) {
    // A front server answers 404 of its own, for a card that is there as it was.
    const isFalse = write.card !== undefined && (await isUntouched(book, write));
    return isFalse ? blocked(status, reason, isPage) : vanished(book, write);
  }
  if (status === 507) throw cannotWrite(book, reason, 'The account or the disk is full. Make room on the server.');
  if ([301, 307, 308, 405, 407].includes(status) || (status === 501 && !isPage)) {
    throw cannotWrite(book, reason, 'Check the URL, and that any proxy before the server lets PUT and DELETE through.');
  }
  if ((status >= 400 && status < 500) || status === 501) {
    // For a missing book, Cyrus answers 403 and Radicale 409. The right to create is the book's, and not a card's.
    const { readOnly } = await confirmBook(book);
    if (readOnly || (write.etag === undefined && said.includes('need-privileges'))) {
      throw cannotWrite(book, reason, 'The address book is read-only for this user. Use it with --mode pull.');
    }
    // iCloud answers 403 to a card that is too large.
    return exceedsLimit(book, write) && !isPage ? refusal(book, write, reason) : blocked(status, reason, isPage);
  }
  // A page, or the way to one, in place of an answer. The card shows whether the write got through.
  const isDiverted = reply.status === 302 || (reply.status === 200 && isPage);
  const pointsToCard = locate(book.path, reply.headers.location ?? '').is === 'card';
  if (isDiverted && !pointsToCard && (await isUntouched(book, write))) return blocked(status, reason, true);
  return { status: 'unknown', reason };
}

/** Whether the server will not have this card as it is. A firewall's objections pass, whatever status it gives them. */
function isAboutContent(status: number, said: string, isPage: boolean): boolean {
  if (status === 413 || status === 414 || (status >= 400 && BAD_CONTENT.test(said))) return true;
  return !isPage && [400, 415, 422].includes(status);
}

/** The book is well, and this one write was not let through. */
function blocked(status: number, reason: string, isPage: boolean): Written {
  let cause = 'the server does not allow the write';
  if (status === 423) cause = 'the card is locked on the server';
  else if (isPage) cause = 'the server, or a firewall before it, blocked the write';
  return { status: 'refused', reason: `${cause} (${reason})`, mayPass: true };
}

/** The card is not there. That settles the write, provided that the book is. */
async function vanished(book: DavBook, write: Write): Promise<Written> {
  await confirmBook(book);
  return { status: write.card === undefined ? 'done' : 'stale' };
}

function exceedsLimit({ quirks }: DavBook, { card = '' }: Write): boolean {
  return Buffer.byteLength(card) > (quirks.sizeLimit?.bytes ?? Infinity);
}

function refusal(book: DavBook, write: Write, reason: string): Written {
  return {
    status: 'refused',
    reason: exceedsLimit(book, write) ? `${reason}; ${book.quirks.sizeLimit?.text}` : reason,
  };
}

function cannotWrite({ server }: DavBook, reason: string, hint: string): TempodexError {
  return new TempodexError('remote', `Remote "${server.options.name}" takes no writes (${reason}).`, { hint });
}
