import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { replaceFile, syncFolder } from '../../base/durable.js';
import { systemCode } from '../../base/errors.js';
import { acquireLock, type Release } from './lock.js';

/** All that the store does to its folder, so that a test can cut it off at any write. Paths are relative to it. */
export interface Disk {
  /** The path as a person would name it. */
  locate(path: string): string;
  /** The file from `offset` on, or nothing if it does not exist or is shorter than that. */
  read(path: string, offset?: number): Buffer | undefined;
  list(folder: string): string[];
  /** Drops whatever follows `offset`, writes there, and returns the new length once it is on disk. */
  append(path: string, offset: number, chunks: Iterable<Uint8Array>): Promise<number>;
  /** Replaces a file in one step. That survives a power cut once its folder is synced. */
  replace(path: string, content: string | Uint8Array): Promise<void>;
  syncFolder(folder: string): Promise<void>;
  remove(path: string): Promise<void>;
  lock(name: string): Promise<Release>;
}

export const LOCKS_FOLDER = 'locks';

function unlessMissing<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (systemCode(error) === 'ENOENT') return undefined;
    throw error;
  }
}

function readFrom(path: string, offset: number): Buffer | undefined {
  if (offset === 0) return fs.readFileSync(path);
  const length = fs.statSync(path).size - offset;
  if (length <= 0) return length === 0 ? Buffer.alloc(0) : undefined;
  const file = fs.openSync(path, 'r');
  try {
    const buffer = Buffer.allocUnsafe(length);
    return buffer.subarray(0, fs.readSync(file, buffer, 0, length, offset));
  } finally {
    fs.closeSync(file);
  }
}

function appendAt(path: string, offset: number, chunks: Iterable<Uint8Array>): number {
  const file = fs.openSync(path, 'r+');
  try {
    fs.ftruncateSync(file, offset);
    let end = offset;
    for (const bytes of chunks) {
      for (let done = 0; done < bytes.length; ) done += fs.writeSync(file, bytes, done, undefined, end + done);
      end += bytes.length;
    }
    fs.fdatasyncSync(file);
    return end;
  } finally {
    fs.closeSync(file);
  }
}

/** The real folder. Small reads and appends are synchronous, which costs a fraction of the thread pool's round trip. */
export function folderDisk(root: string, onWait?: (name: string) => void): Disk {
  const locate = (path: string) => join(root, path);

  async function makeFolder(folder: string): Promise<void> {
    const first = fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
    if (first === undefined) return;
    for (let made = folder; made.length >= first.length; made = dirname(made)) await syncFolder(dirname(made));
  }

  return {
    locate,
    read: (path, offset = 0) => unlessMissing(() => readFrom(locate(path), offset)),
    list: (folder) => unlessMissing(() => fs.readdirSync(locate(folder))) ?? [],
    append: async (path, offset, chunks) => appendAt(locate(path), offset, chunks),
    async replace(path, content) {
      await makeFolder(dirname(locate(path)));
      await replaceFile(locate(path), content);
    },
    syncFolder: (folder) => syncFolder(locate(folder)),
    remove: async (path) => fs.rmSync(locate(path), { recursive: true, force: true }),
    async lock(name) {
      await makeFolder(locate(LOCKS_FOLDER));
      return acquireLock(locate(LOCKS_FOLDER), name, onWait);
    },
  };
}
