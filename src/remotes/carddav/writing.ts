import { TempodexError } from '../../base/errors.js';
import { locate } from '../../dav/hrefs.js';
import { isGone, isSuccess, parseMultistatus } from '../../dav/multistatus.js';
import type { Href, Written } from '../../sync/remote.js';
import { NetworkFailure } from '../http/failures.js';
import type { Reply } from '../http/transport.js';
import { type Book, cardUrl, confirmBook } from './book.js';
import { currentVersion } from './reading.js';
import { deleteCard, putCard } from './requests.js';

/** A PUT if it has a card, else a DELETE. */
type Write =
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
export class Writer {
  readonly #book: Book;
  #inDoubt = false;
  #crashes = 0;

  constructor(book: Book) {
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
    if (written.status === 'done') this.#crashes = 0;
    return written;
  }

  /** A card is to blame for a 500 only if it gets one twice, from a server that is otherwise well and wrote nothing. */
  async #afterCrash(write: Write, { reason }: Crash): Promise<Written> {
    if (!(await isUntouched(this.#book, write))) return { status: 'unknown', reason };
    const again = await attempt(this.#book, write);
    if (again.status !== 'crashed') return again;
    if (!(await isUntouched(this.#book, write))) return { status: 'unknown', reason };
    if (++this.#crashes < CRASHES_IN_A_ROW) return { status: 'refused', reason, mayPass: true };
    throw cannotWrite(this.#book, reason, "It fails on one card after another. Look at the server's log and disk.");
  }
}

async function isUntouched(book: Book, { href, etag }: Write): Promise<boolean> {
  try {
    await confirmBook(book);
    return (await currentVersion(book, href))?.etag === etag;
  } catch (error) {
    if (error instanceof TempodexError) return false;
    throw error;
  }
}

async function attempt(book: Book, write: Write): Promise<Written | Crash> {
  let { href } = write;
  // Google ignores If-Match, so the condition is checked here, as late as can be.
  if (book.habits.ignoresConditions) {
    const current = await currentVersion(book, href);
    if (!current && write.etag !== undefined) return vanished(book, write);
    if (current?.etag !== write.etag) return { status: 'stale' };
    href = current?.href ?? href;
  }
  let reply: Reply;
  try {
    reply = await (write.card === undefined
      ? deleteCard(book.session, cardUrl(book, href), write.etag)
      : putCard(book.session, cardUrl(book, href), write.card, write.etag));
  } catch (error) {
    if (error instanceof NetworkFailure && error.sent) return { status: 'unknown', reason: error.message };
    throw error;
  }
  const status = statusOf(reply);
  if (!isSuccess(status)) return judgeFailure(book, write, status, reply);
  const { etag, location } = reply.headers;
  if (write.card === undefined) return { status: 'done' };
  const place = location === undefined ? undefined : locate(book.path, location);
  const storedAt = place?.is === 'card' ? place.href : href;
  return { status: 'done', ...(etag && { etag }), ...(storedAt !== write.href && { movedTo: storedAt }) };
}

/** The status that a reply amounts to, or 0 if it settles nothing. */
function statusOf({ status, headers, body }: Reply): number {
  // Xandikos wraps a refusal in a 207.
  if (status === 207) {
    return parseMultistatus(body.toString())?.resources.find((resource) => !isSuccess(resource.status))?.status ?? 0;
  }
  // A login page says 200 to anything. PHP labels even an empty body as HTML.
  const isPage = body.length > 0 && /html/i.test(headers['content-type'] ?? '');
  return status === 202 || (status === 200 && isPage) ? 0 : status;
}

async function judgeFailure(book: Book, write: Write, status: number, reply: Reply): Promise<Written | Crash> {
  const reason = book.session.describe(reply);
  const said = reply.body.toString('utf8', 0, 8192);
  if (status === 500) return { status: 'crashed', reason };
  if ([400, 413, 414, 415, 422].includes(status) || (status >= 400 && BAD_CONTENT.test(said))) {
    return refusal(book, write, reason);
  }
  if (status === 412) {
    // sabre answers 412 to the deletion of a card that is already gone.
    const gone = write.card === undefined && !(await currentVersion(book, write.href));
    return gone ? vanished(book, write) : { status: 'stale' };
  }
  if (isGone(status) && write.etag !== undefined) return vanished(book, write);
  if (isGone(status) || status === 403 || status === 409) {
    // For a missing book, Cyrus answers 403 and Radicale 409. With the book there, iCloud means this card only.
    const { readOnly } = await confirmBook(book);
    if (!readOnly && !said.includes('need-privileges')) return refusal(book, write, reason);
    throw cannotWrite(book, reason, 'The address book is read-only for this user. Use it with --mode pull.');
  }
  if (status === 507) throw cannotWrite(book, reason, 'The account or the disk is full. Make room on the server.');
  if ((status >= 400 && status < 500) || [301, 307, 308, 501].includes(status)) {
    throw cannotWrite(book, reason, 'Check the URL, and that any proxy before the server lets PUT and DELETE through.');
  }
  return { status: 'unknown', reason };
}

/** The card is not there. That settles the write, provided that the book is. */
async function vanished(book: Book, write: Write): Promise<Written> {
  await confirmBook(book);
  return { status: write.card === undefined ? 'done' : 'stale' };
}

function refusal({ habits: { sizeLimit } }: Book, { card = '' }: Write, reason: string): Written {
  const tooLong = sizeLimit !== undefined && Buffer.byteLength(card) > sizeLimit.bytes;
  return { status: 'refused', reason: tooLong ? `${reason}; ${sizeLimit.text}` : reason };
}

function cannotWrite({ session }: Book, reason: string, hint: string): TempodexError {
  return new TempodexError('remote', `Remote "${session.options.name}" takes no writes (${reason}).`, { hint });
}
