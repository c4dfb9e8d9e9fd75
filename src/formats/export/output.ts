import { createHash } from 'node:crypto';
import { createWriteStream, readFileSync, realpathSync, statSync } from 'node:fs';
import { mkdir, readdir } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { replaceFile, syncFolder } from '../../base/durable.js';
import { messageOf, systemCode, TempodexError } from '../../base/errors.js';

export interface OutputFile {
  /** Inside the output folder, with `/` between its parts. */
  readonly path: string;
  readonly content: string | Uint8Array;
}

/** File systems allow 255 bytes, and there is an ending to come. */
const LONGEST_STEM = 200;
const FILES_AT_ONCE = 32;
const WINDOWS_DEVICE = /^(?:con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³])(?:\.|$)/i;

const REASONS: Readonly<Record<string, string>> = {
  EACCES: 'permission denied',
  ENOSPC: 'the disk is full',
  EISDIR: 'it is a folder, and this format is one file',
  EEXIST: 'a file stands where a folder is needed',
  ENOTDIR: 'a file stands where a folder is needed',
};

/** Gives file names, without endings, that every system allows, that stay in their folder, and that differ in more than case. */
export function fileNamer(): (wanted: string) => string {
  const taken = new Set<string>();
  return (wanted) => {
    const plain = wanted.normalize().replace(/[^\p{L}\p{M}\p{N}@+_.-]|^[.-]/gu, '_');
    const folded = (stem: string) => stem.toUpperCase().toLowerCase();
    const fits = plain === wanted && Buffer.byteLength(plain) <= LONGEST_STEM && !WINDOWS_DEVICE.test(plain);
    const hash = () => createHash('sha256').update(wanted).digest('hex').slice(0, 12);
    const stem =
      fits && !taken.has(folded(plain)) ? plain : `${[...plain.replaceAll('.', '_')].slice(0, 40).join('')}-${hash()}`;
    taken.add(folded(stem));
    return stem;
  };
}

async function writing<Result>(path: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (cause) {
    const code = systemCode(cause);
    if (cause instanceof TempodexError || code === undefined) throw cause;
    throw new TempodexError('invalid-input', `Cannot write ${path}: ${REASONS[code] ?? messageOf(cause)}.`, {
      hint: 'Give -o another path.',
      cause,
    });
  }
}

export function writeFile(path: string, content: AsyncIterable<string>): Promise<void> {
  return writing(path, async () => {
    const stats = statSync(path, { throwIfNoEntry: false });
    // A pipe or a device is written to. It must not be replaced, and nor must a link.
    if (stats && !stats.isFile()) return pipeline(content, createWriteStream(path));
    const target = stats ? realpathSync(path) : resolve(path);
    await mkdir(dirname(target), { recursive: true, mode: 0o700 });
    await replaceFile(target, content, stats && stats.mode & 0o777);
    await syncFolder(dirname(target));
  });
}

/** A file that would not change keeps its time, which is what vdirsyncer goes by. */
async function update(path: string, content: string | Uint8Array): Promise<void> {
  const bytes = Buffer.from(content);
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.size !== bytes.length || !readFileSync(path).equals(bytes)) await replaceFile(path, bytes);
}

/** Deletes nothing. It returns the other files in the folder that have this ending. */
export function writeFolder(folder: string, files: AsyncIterable<OutputFile>, ending: string): Promise<string[]> {
  return writing(folder, async () => {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    const others = new Set((await readdir(folder)).filter((name) => name.endsWith(ending)));
    const folders = new Set([resolve(folder)]);
    const waiting: OutputFile[] = [];
    const flush = () => Promise.all(waiting.splice(0).map(({ path, content }) => update(join(folder, path), content)));
    for await (const file of files) {
      const parent = dirname(resolve(folder, file.path));
      if (!folders.has(parent)) await mkdir(parent, { recursive: true, mode: 0o700 });
      folders.add(parent);
      others.delete(file.path);
      if (waiting.push(file) === FILES_AT_ONCE) await flush();
    }
    await flush();
    for (const written of folders) await syncFolder(written);
    return [...others].sort();
  });
}
