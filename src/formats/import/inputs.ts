import { closeSync, openSync, readdirSync, readFileSync, readSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { messageOf, systemCode, TempodexError } from '../../base/errors.js';
import type { FileCard } from '../../books/import/match.js';
import { displayName } from '../../history/facts/name.js';
import type { Day } from '../../schema/day.js';
import { checkFileSize } from '../../vcard/limits.js';
import type { ImportInput, ReadOptions } from '../types.js';
import { detectFormat, SAMPLE_BYTES } from './detect.js';
import { type ContactFile, cardsOf, failureOf, type Notices, noContacts } from './entries.js';

/** The versions of one contact, oldest first. Only a repository has more than one, or tells of a deletion. */
export interface Story {
  readonly versions: readonly FileCard[];
  readonly deletedOn?: Day | undefined;
}

/** Contacts that are known to be different people: those of one file, one repository, or one folder of cards. */
export interface Collection {
  readonly name: string;
  readonly stories: AsyncIterable<Story> | Iterable<Story>;
}

/** A file of such a name is meant to hold contacts, so it is a problem if it does not. */
export const CARD_FILE = /\.(?:vcf|vcard)$/i;
const DATA_FILE = /\.(?:csv|tsv|json|ya?ml|zip)$/i;

/** Such as `.git`, Radicale's cache and locks, and the `._` files that macOS leaves in archives. */
export const isHidden = (name: string) => name.startsWith('.') || name === '__MACOSX' || name === 'node_modules';

function unreadable(error: unknown): TempodexError {
  if (error instanceof TempodexError) return error;
  const reason = systemCode(error) === 'EACCES' ? 'permission denied' : messageOf(error);
  return new TempodexError('invalid-input', `It cannot be read: ${reason}.`, { cause: error });
}

export function statsOf(path: string): Stats {
  try {
    return statSync(path);
  } catch (cause) {
    if (!/^(?:ENOENT|ENOTDIR)$/.test(systemCode(cause) ?? ''))
      throw new TempodexError('invalid-input', `${path}: ${unreadable(cause).message}`, { cause });
    throw new TempodexError('not-found', `There is no file or folder ${path}.`, {
      hint: 'Name a file, a folder, or - for standard input.',
    });
  }
}

function sampleOf(path: string): Uint8Array {
  const file = openSync(path, 'r');
  try {
    const sample = Buffer.allocUnsafe(SAMPLE_BYTES);
    return sample.subarray(0, readSync(file, sample));
  } finally {
    closeSync(file);
  }
}

/** Nothing if it is no file of contacts. Such a file is not read beyond its beginning. */
async function open(input: ImportInput, options: ReadOptions): Promise<ContactFile | undefined> {
  if (typeof input !== 'string') {
    const format = await detectFormat(input.bytes, options);
    return format && { ...input, format };
  }
  try {
    const { size } = statSync(input);
    const whole = size <= SAMPLE_BYTES ? readFileSync(input) : undefined;
    const format = await detectFormat(whole ?? sampleOf(input), options);
    if (format) checkFileSize(size);
    return format && { name: input, bytes: whole ?? readFileSync(input), format, folder: dirname(input) };
  } catch (error) {
    throw unreadable(error);
  }
}

async function* cardsIn(input: ImportInput, options: ReadOptions, notices: Notices, isWanted: boolean) {
  const name = typeof input === 'string' ? input : input.name;
  try {
    const file = await open(input, options);
    if (file) yield* cardsOf(file, options, notices);
    else if (isWanted || CARD_FILE.test(name)) notices.problems.push(noContacts(name));
    else if (DATA_FILE.test(name)) notices.warnings.push({ file: name, line: null, message: 'Skipped: no contacts.' });
  } catch (error) {
    notices.problems.push(failureOf(name, error));
  }
}

async function* storiesIn(input: ImportInput, options: ReadOptions, notices: Notices): AsyncGenerator<Story> {
  for await (const card of cardsIn(input, options, notices, true)) yield { versions: [card] };
}

/** The files that hold one card each. The others, and other versions of a card that was seen, go to `apart`. */
async function* singlesIn(paths: readonly string[], options: ReadOptions, notices: Notices, apart: string[]) {
  const seen = new Map<string, string>();
  for (const path of paths) {
    const own: Notices = { problems: [], warnings: [] };
    const cards: FileCard[] = [];
    for await (const card of cardsIn(path, options, own, false)) if (cards.push(card) > 1) break;
    const [card] = cards;
    const id = card && (card.uid ?? card.handle) && `${card.uid ?? card.handle}\0${displayName(card.items)}`;
    const digest = id ? card.digest : '';
    if (cards.length > 1 || (id && (seen.get(id) ?? digest) !== digest)) {
      apart.push(path);
      continue;
    }
    if (id) seen.set(id, digest);
    for (const notice of own.problems) notices.problems.push(notice);
    for (const notice of own.warnings) notices.warnings.push(notice);
    if (card) yield { versions: [card] };
  }
}

/** Links to files are followed. Links to folders are not, as they may lead in a circle. */
function listing(folder: string, notices: Notices): { files: string[]; folders: string[] } {
  const found = { files: [] as string[], folders: [] as string[] };
  try {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      const path = join(folder, entry.name);
      if (isHidden(entry.name)) continue;
      if (entry.isDirectory()) found.folders.push(path);
      else if (entry.isFile() || statSync(path, { throwIfNoEntry: false })?.isFile()) found.files.push(path);
    }
  } catch (error) {
    notices.problems.push(failureOf(folder, unreadable(error)));
  }
  return { files: found.files.sort(), folders: found.folders.sort() };
}

export const sourceNameOf = (path: string) => basename(resolve(path)) || path;

/** Each collection has to be read to its end before the next is asked for. */
export function* collectionsOf(input: ImportInput, options: ReadOptions, notices: Notices): Generator<Collection> {
  const name = typeof input === 'string' ? sourceNameOf(input) : input.name;
  if (typeof input !== 'string' || !statsOf(input).isDirectory()) {
    yield { name, stories: storiesIn(input, options, notices) };
    return;
  }
  const { files, folders } = listing(input, notices);
  const apart: string[] = [];
  yield { name, stories: singlesIn(files, options, notices, apart) };
  for (const path of [...apart, ...folders]) yield* collectionsOf(path, options, notices);
}
