import { closeSync, openSync, readdirSync, readFileSync, readSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { messageOf, systemCode, TempodexError } from '../../base/errors.js';
import { checkFileSize } from '../../vcard/limits.js';
import type { ImportInput } from '../types.js';
import { SAMPLE_BYTES } from './detect.js';

// Files and folders, whether on disk, in an archive or in memory. Nothing is read until it is asked for.

export interface FileSource {
  /** For messages. */
  readonly path: string;
  /** For the history, as where a value came from. */
  readonly name: string;
  /** Where the files that it names are, if it is on disk. */
  readonly folder?: string;
  /** Set inside an archive: counts bytes towards its limit, and throws past it. */
  readonly charge?: (bytes: number) => void;
  /** Its first `SAMPLE_BYTES`, or all of it. */
  start(): Promise<Uint8Array>;
  read(): Promise<Uint8Array>;
}

export interface FolderSource {
  readonly path: string;
  readonly name: string;
  list(): { readonly files: readonly FileSource[]; readonly folders: readonly FolderSource[] };
}

export type Source = FileSource | FolderSource;

/** Such as `.git`, Radicale's cache and locks, and the `._` files that macOS leaves in archives. */
export const isHidden = (name: string) => name.startsWith('.') || name === '__MACOSX' || name === 'node_modules';

const sourceNameOf = (path: string) => basename(resolve(path)) || path;

function unreadable(error: unknown): TempodexError {
  if (error instanceof TempodexError) return error;
  const reason = systemCode(error) === 'EACCES' ? 'permission denied' : messageOf(error);
  return new TempodexError('invalid-input', `It cannot be read: ${reason}.`, { cause: error });
}

function reading<Result>(read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw unreadable(error);
  }
}

function statsOf(path: string): Stats {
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

function fileOnDisk(path: string): FileSource {
  // A pipe has no size, and can be read only once.
  let piped: Uint8Array | undefined;
  const whole = ({ size }: Stats, isPipe: boolean) => {
    checkFileSize(size);
    if (isPipe) piped ??= readFileSync(path);
    return piped ?? readFileSync(path);
  };
  const read = (isSampled: boolean) => {
    const stats = statSync(path);
    return isSampled && stats.size > SAMPLE_BYTES ? sampleOf(path) : whole(stats, !stats.isFile());
  };
  return {
    path,
    name: sourceNameOf(path),
    folder: dirname(path),
    start: async () => reading(() => read(true)),
    read: async () => reading(() => read(false)),
  };
}

/** Links to files are followed. Links to folders are not, as they may lead in a circle. */
function folderOnDisk(folder: string): FolderSource {
  const list = () => {
    const [files, folders]: [string[], string[]] = [[], []];
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      const path = join(folder, entry.name);
      if (isHidden(entry.name)) continue;
      if (entry.isDirectory()) folders.push(path);
      else if (entry.isFile() || statSync(path, { throwIfNoEntry: false })?.isFile()) files.push(path);
    }
    return { files: files.sort().map(fileOnDisk), folders: folders.sort().map(folderOnDisk) };
  };
  return { path: folder, name: sourceNameOf(folder), list: () => reading(list) };
}

/** Throws if there is nothing at a path. */
export function sourceOfInput(input: ImportInput): Source {
  if (typeof input === 'string') return statsOf(input).isDirectory() ? folderOnDisk(input) : fileOnDisk(input);
  const read = async () => input.bytes;
  return { path: input.name, name: input.name, start: read, read };
}
