import { TempodexError } from '../../base/errors.js';
import { NetworkFailure } from '../http/failures.js';
import type { HttpReply } from '../http/messages.js';
import type { DavBook } from './book.js';
import { download, type Found } from './reading.js';

/** A PHOTO line with its folds. */
const PHOTO_LINE = /^(?:[\w-]+\.)?PHOTO[;:].*(?:\r?\n[ \t].*)*/gim;
/** What Cyrus leaves of a 4.0 `data:` URI when it converts the card to 3.0: the part before the first semicolon. */
const EMPTIED = /^((?:[\w-]+\.)?(?:PHOTO|LOGO|SOUND|KEY))(?:;.*)?:data:[\w/+.-]*$(?!\r?\n[ \t])/gim;
const MAX_PHOTO_BYTES = 16 * 1024 * 1024;
const SIGNATURES = { JPEG: '\xff\xd8\xff', PNG: '\x89PNG', GIF: 'GIF8' };

/** Whether `completePhoto` may have work to do. Nearly every card is passed over here. */
export function lacksPhoto(book: DavBook, card: Found): boolean {
  const text = textOf(card);
  return isEmptied(text) || (book.quirks.linksPhotos === true && text.search(PHOTO_LINE) >= 0);
}

/** The card with its real photo in it, or else an empty line. It is `partial` if a later try may get the photo. */
export async function completePhoto(book: DavBook, card: Found): Promise<Found> {
  const text = textOf(card);
  if (isEmptied(text)) {
    const original = await download(book, card.href, '4.0');
    const text4 = original.status === 'found' ? textOf(original) : '';
    // Cyrus wraps a 3.0 card's value in a second `data:`. Such a card was stored as we first saw it.
    if (text4.includes(':data:,data:')) return card;
    if (original.status === 'found' && text4.search(EMPTIED) < 0) return original;
    const unknown = withText(card, text.replace(EMPTIED, '$1:'));
    // Radicale has cut the value that it stores, so asking again would give no more.
    return original.status === 'found' ? unknown : { ...unknown, partial: true };
  }
  let completed = card;
  for (const line of text.match(PHOTO_LINE) ?? []) {
    const link = linkIn(line);
    // A link to any other site is the contact's own data, and stays a link.
    if (!link || !(await book.server.http.trusts(link.url))) continue;
    const value = await inline(book, link.url, /^VERSION:4/im.test(text));
    const replaced = textOf(completed).replace(line, () => (value === undefined ? 'PHOTO:' : link.head + value));
    completed = { ...withText(completed, replaced), ...(value === undefined && { partial: true }) };
  }
  return completed;
}

function isEmptied(text: string): boolean {
  return text.includes(':data:') && /^VERSION:3/im.test(text) && text.search(EMPTIED) >= 0;
}

/** The URL in a PHOTO line, and the line's name and parameters without those that describe a link. */
function linkIn(line: string): { head: string; url: URL } | undefined {
  const [, head, value] = /^((?:[^":]|"[^"]*")*):(https?\\?:\/\/.*)/i.exec(line.replace(/\r?\n[ \t]/g, '')) ?? [];
  const address = value?.replace(/\\([:,;])/g, '$1');
  if (head === undefined || address === undefined || !URL.canParse(address)) return undefined;
  return { head: head.replace(/;(VALUE|TYPE|MEDIATYPE)=("[^"]*"|[^;]*)/gi, ''), url: new URL(address) };
}

/** The rest of a PHOTO line that holds the image at one of iCloud's URLs, or `undefined` if it cannot be had. */
async function inline({ server }: DavBook, url: URL, version4: boolean): Promise<string | undefined> {
  let reply: HttpReply;
  try {
    reply = await server.http.send({ method: 'GET', url, headers: {}, maxBytes: MAX_PHOTO_BYTES });
  } catch (error) {
    if (error instanceof TempodexError && !(error instanceof NetworkFailure && error.kind === 'stopped'))
      return undefined;
    throw error;
  }
  const start = reply.body.toString('latin1', 0, 4);
  const type =
    Object.entries(SIGNATURES).find(([, signature]) => start.startsWith(signature))?.[0] ??
    /^image\/([\w.+-]+)/i.exec(reply.headers['content-type'] ?? '')?.[1];
  if (reply.status !== 200 || start === '' || type === undefined) return undefined;
  const data = reply.body.toString('base64');
  return version4
    ? `:data:image/${type.toLowerCase()};base64,${data}`
    : `;ENCODING=b;TYPE=${type.toUpperCase()}:${data}`;
}

/** Bytes are read as Latin-1, which gives each one back unchanged whatever the card's charset. */
function textOf({ body }: Found): string {
  return typeof body === 'string' ? body : Buffer.from(body).toString('latin1');
}

function withText(card: Found, text: string): Found {
  return { ...card, body: typeof card.body === 'string' ? text : Buffer.from(text, 'latin1') };
}
