// Telling by its cards that a new folder is a copy of a known one, or is one that has gone under another name.
import { readCardFile } from './card-file.js';
import { filePathOf } from './names.js';

interface Cards {
  readonly path: string;
  readonly cardNames: readonly string[];
}

/** One or two contacts may well belong to two books. */
const FEWEST_SHARED = 3;

const SAMPLE_SIZE = 5;

/** Its UID, or else the whole card. */
function markOf(folder: string, name: string): string | undefined {
  const file = readCardFile(filePathOf(folder, name));
  return file.status === 'found' ? (/^UID[;:].*/im.exec(file.body.toString('latin1'))?.[0] ?? file.etag) : undefined;
}

/** Whether most of a folder's files have the names of another's, and a sample of those hold the same contacts. */
export function isCopyOfFolder(copy: Cards, original: Cards): boolean {
  const names = new Set(original.cardNames);
  const shared = copy.cardNames.filter((name) => names.has(name));
  if (shared.length < FEWEST_SHARED || shared.length <= copy.cardNames.length / 2) return false;
  return shared.slice(0, FEWEST_SHARED).every((name) => markOf(copy.path, name) === markOf(original.path, name));
}

/** The ETags of the first cards by name. */
export function sampleOf(folder: string, cardNames: readonly string[], size = SAMPLE_SIZE): string[] {
  const files = cardNames.slice(0, size).map((name) => readCardFile(filePathOf(folder, name)));
  return files.flatMap((file) => (file.status === 'found' && file.body.length > 0 ? file.etag : []));
}

/** Whether most cards of an earlier sample are in this folder, where new ones may have come before them. */
export function holdsSample({ path, cardNames }: Cards, sample: readonly string[]): boolean {
  const etags = sampleOf(path, cardNames.toSorted(), SAMPLE_SIZE * 10);
  return sample.filter((etag) => etags.includes(etag)).length > sample.length / 2;
}
