const UNRESERVED = /^[\w.~-]$/;
const PLAIN_NAME = /^\w[\w.~-]*$/;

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

/** The URL with its path as it is spelled, ending in `/`. */
export function asFolder(url: URL): URL {
  return new URL(url.origin + url.pathname.replace(/\/*$/, '/'));
}

/** An href without its scheme and host. */
export function pathOf(href: string): string {
  return href.replace(/^https?:\/\/[^/]*/i, '');
}

/** A path as it is spelled, but for the characters that a URL cannot hold. */
export function sendablePath(path: string): string {
  return path.replace(/%(?![0-9a-fA-F]{2})|[^\w.~!$&'()*+,;=:@/%[\]|-]/gu, canonicalPath);
}

/** Whether two canonical paths differ at most in letter case and in doubled slashes. */
export function isRespelling(path: string, other: string): boolean {
  return folded(path) === folded(other);
}

function folded(path: string): string {
  return singleSlashes(path).toLowerCase();
}

function singleSlashes(path: string): string {
  return path.replace(/\/{2,}/g, '/');
}

/** DavMail may spell the user in another case, and a proxy may put a prefix before the path or take one off. */
function namesBook(bookPath: string, folder: string): boolean {
  const [book, named] = [folded(bookPath), folded(folder)];
  return book !== '/' && named !== '/' && (book.endsWith(named) || named.endsWith(book));
}

/** The card's name, if the path is the book's and then a name with one spelling. Nearly every href is of this kind. */
export function plainNameIn(bookPath: string, path: string): string | undefined {
  const name = path.slice(bookPath.length);
  return path.startsWith(bookPath) && PLAIN_NAME.test(name) ? name : undefined;
}

type HrefTarget = { readonly is: 'card'; readonly href: string } | { readonly is: 'book' | 'folder' | 'outside' };

/**
 * Where an href from a server points. A card is known by its canonical path below the book. The host is disregarded,
 * as a server behind a proxy may give its inner name, and requests only ever go to the book's own.
 */
export function locate(bookPath: string, written: string): HrefTarget {
  const name = plainNameIn(bookPath, written);
  if (name !== undefined) return { is: 'card', href: name };
  const book = singleSlashes(bookPath);
  const spelled = singleSlashes(canonicalPath(pathOf(written)));
  const path = spelled.startsWith('/') ? spelled : book + spelled.replace(/^\.\//, '');
  if (path === book || `${path}/` === book) return { is: 'book' };
  if (climbs(path)) return { is: 'outside' };
  let folder = book;
  if (!path.startsWith(book)) {
    if (namesBook(book, `${path}/`)) return { is: 'book' };
    folder = path.replace(/[^/]+\/?$/, '');
    if (!namesBook(book, folder)) return { is: 'outside' };
  }
  return path.endsWith('/') ? { is: 'folder' } : { is: 'card', href: path.slice(folder.length) };
}

/** Whether a path has a dot segment, also for a server that decodes before it splits. */
function climbs(path: string): boolean {
  return /(^|\/|%2F|%5C)\.\.?($|\/|%2F|%5C)/.test(path);
}

/** Whether `locate` could have given this href. No other is sent, so that none can leave the book. */
export function isCardHref(href: string): boolean {
  if (PLAIN_NAME.test(href)) return true;
  return !/^$|^\/|\/$/.test(href) && canonicalPath(href) === href && !climbs(href);
}

/** The last segment of a URL's path, in its canonical spelling. */
export function lastSegment(url: URL): string {
  return collectionPath(url).split('/').at(-2) ?? '';
}
