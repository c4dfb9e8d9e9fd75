import { TempodexError } from '../base/errors.js';

/** Where a book stands in the tree: `work/clients`, with no slash at either end. The root is the empty path. */
export type BookPath = string & { readonly brand: 'BookPath' };

export const ROOT = '' as BookPath;

function problemWith(segment: string): string | undefined {
  if (segment === '') return 'one of its parts is empty';
  if (segment === '.' || segment === '..') return `"${segment}" cannot name a book`;
  return /\p{Cc}/u.test(segment) ? 'it holds a control character' : undefined;
}

/** Reads a path as a person types it: `work/clients`, `/work/clients/`, or `/` for the root. */
export function parseBookPath(text: string): BookPath {
  if (text === '' || text === '/') return ROOT;
  // One name must not give two books because macOS spells its accents apart.
  const segments = text.normalize('NFC').replace(/^\//, '').replace(/\/$/, '').split('/');
  const trimmed = segments.map((segment) => segment.replace(/^ +| +$/g, ''));
  const problem = trimmed.map(problemWith).find(Boolean);
  if (problem === undefined) return trimmed.join('/') as BookPath;
  throw new TempodexError('usage', `${JSON.stringify(text)} is not a book path: ${problem}.`, {
    hint: 'Write a path such as family or work/clients, or / for the root.',
  });
}

export function formatBookPath(path: BookPath): string {
  return path === ROOT ? '/' : path;
}

/** Whether `path` is `ancestor` or lies below it. */
export function isWithin(path: BookPath, ancestor: BookPath): boolean {
  return ancestor === ROOT || path === ancestor || path.startsWith(`${ancestor}/`);
}

/** The root has no parent. */
export function parentOf(path: BookPath): BookPath | undefined {
  return path === ROOT ? undefined : (path.slice(0, Math.max(path.lastIndexOf('/'), 0)) as BookPath);
}

/** The child of `path` named after any text, such as a server's name for a book. Two texts may give one child. */
export function childOf(path: BookPath, displayName: string): BookPath {
  const name = displayName
    .replace(/[/\\]/g, '-')
    .replace(/[\p{Cc}\s]+/gu, ' ')
    .trim()
    .normalize('NFC');
  const segment = problemWith(name) === undefined ? name : 'unnamed';
  return (path === ROOT ? segment : `${path}/${segment}`) as BookPath;
}

/** The book and those above it. */
export function lineOf(path: BookPath | undefined): BookPath[] {
  return path === undefined ? [] : [path, ...lineOf(parentOf(path))];
}

/** Each book before those below it. It goes by parts, so `work-old` does not come between `work` and `work/clients`. */
export function byTreeOrder(a: BookPath, b: BookPath): number {
  return a.replaceAll('/', '\0') < b.replaceAll('/', '\0') ? -1 : 1;
}
