import { type Paths, pathsOf } from '../../dav/device-paths.js';
import { canonicalPath, plainNameIn } from '../../dav/hrefs.js';
import { LIMITS } from '../limits.js';

/** What a path names. A device's home is also its principal. A card's `href` is its canonical name in the book. */
export type Resource =
  | { readonly kind: 'root' | 'home' | 'book' }
  | { readonly kind: 'card'; readonly href: string; readonly spelling: string };

/** The birthday calendar is beside the address book, and is no part of WebDAV. */
export type Target = Resource | { readonly kind: 'calendar' };

/** The path of a request's target or of an href, without origin and query. */
export function pathIn(target: string): string {
  return target
    .trim()
    .replace(/^https?:\/\/[^/]*/i, '')
    .replace(/[?#].*/s, '')
    .replace(/\/{2,}/g, '/');
}

function resourceWithin({ root, home, book, calendar }: Paths, path: string): Target | undefined {
  const name = plainNameIn(book, path);
  if (name !== undefined && name.length <= LIMITS.hrefLength) return { kind: 'card', href: name, spelling: name };
  const canonical = canonicalPath(path);
  const folder = canonical.replace(/\/?$/, '/');
  // Apple's clients try `principals` when they are given a bare host.
  if ([root, `${root}dav/`, `${root}principals/`].includes(folder)) return { kind: 'root' };
  if (folder === home) return { kind: 'home' };
  if (folder === book) return { kind: 'book' };
  if (canonical === calendar) return { kind: 'calendar' };
  const href = canonical.slice(book.length);
  if (!canonical.startsWith(book) || /\/|(^|%2F|%5C)\.\.?($|%2F|%5C)/.test(href) || href.length > LIMITS.hrefLength)
    return undefined;
  const written = path.slice(path.lastIndexOf('/') + 1);
  return { kind: 'card', href, spelling: /^(?:[\w.~!$&'()*+,;=:@-]|%[\da-f]{2})+$/i.test(written) ? written : href };
}

/** What a device reaches at a path, if anything. A proxy may or may not have taken `root` off it. */
export function resourceAt(device: string, root: string, path: string): Target | undefined {
  return resourceWithin(pathsOf(device, root), path) ?? resourceWithin(pathsOf(device), path);
}
