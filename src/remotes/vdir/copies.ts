import { readCardFile } from './card-file.js';
import { pathOf } from './names.js';

interface Cards {
  readonly path: string;
  readonly cardNames: readonly string[];
}

/** One or two contacts may well belong to two books. */
const FEWEST_SHARED = 3;

/** Its UID, or else the whole card. */
function markOf(folder: string, name: string): string | undefined {
  const file = readCardFile(pathOf(folder, name));
  return file.status === 'found' ? (/^UID[;:].*/im.exec(file.body.toString('latin1'))?.[0] ?? file.etag) : undefined;
}

/** Whether most of a folder's files have the names of another's, and a sample of those hold the same contacts. */
export function isCopyOf(copy: Cards, original: Cards): boolean {
  const names = new Set(original.cardNames);
  const shared = copy.cardNames.filter((name) => names.has(name));
  if (shared.length < FEWEST_SHARED || shared.length <= copy.cardNames.length / 2) return false;
  return shared.slice(0, FEWEST_SHARED).every((name) => markOf(copy.path, name) === markOf(original.path, name));
}
