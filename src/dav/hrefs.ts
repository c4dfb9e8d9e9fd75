import { TempodexError } from '../base/errors.js';
import type { Href } from '../sync/remote.js';

const UNRESERVED = /^[\w.~-]$/;

/**
 * One spelling for a path: every byte but the unreserved ones and `/` is percent-encoded in upper case. Radicale writes
 * `%40` where Cyrus writes `@`. It works on bytes, so a name that is not UTF-8 survives.
 */
export function canonicalPath(path: string): string {
  return path.replace(/%([0-9a-fA-F]{2})|[^\w.~/-]/gu, (match, hex: string | undefined) => {
    if (hex === undefined) return Buffer.from(match).toString('hex').toUpperCase().replace(/../g, '%$&');
    const character = String.fromCharCode(Number.parseInt(hex, 16));
    return UNRESERVED.test(character) ? character : match.toUpperCase();
  });
}

/** The canonical path of a collection, ending in `/`. */
export function collectionPath(url: URL): string {
  return canonicalPath(url.pathname).replace(/\/*$/, '/');
}

type Place = { readonly is: 'card'; readonly href: Href } | { readonly is: 'book' | 'folder' | 'outside' };

/**
 * Where an href from a server points. A card's `Href` is its canonical path below the book. The host is disregarded,
 * as a server behind a proxy may give its inner name, and requests only ever go to the book's own.
 */
export function locate(bookPath: string, written: string): Place {
  const spelled = canonicalPath(written.replace(/^https?:\/\/[^/]*/i, '')).replace(/\/{2,}/g, '/');
  const path = spelled.startsWith('/') ? spelled : bookPath + spelled.replace(/^\.\//, '');
  if (path === bookPath || `${path}/` === bookPath) return { is: 'book' };
  const href = path.slice(bookPath.length);
  if (!path.startsWith(bookPath) || climbs(href)) return { is: 'outside' };
  return href.endsWith('/') ? { is: 'folder' } : { is: 'card', href };
}

/** Whether a path has a dot segment, also for a server that decodes before it splits. */
function climbs(path: string): boolean {
  return /(^|\/|%2F|%5C)\.\.?($|\/|%2F|%5C)/.test(path);
}

/** The path of a card. An href that `locate` could not have given is refused, so none can leave the book. */
export function cardPath(bookPath: string, href: Href): string {
  if (/^$|^\/|\/$/.test(href) || canonicalPath(href) !== href || climbs(href)) {
    throw new TempodexError('invalid-input', `${JSON.stringify(href)} is not the address of a card in this book.`, {
      hint: 'Use an href from a listing, or from hrefFor.',
    });
  }
  return bookPath + href;
}

/** The last segment of a URL's path, in its canonical spelling. */
export function lastSegment(url: URL): string {
  return collectionPath(url).split('/').at(-2) ?? '';
}
