import * as fs from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { replaceFile, syncFolder } from '../../base/durable.js';
import { systemCode } from '../../base/errors.js';
import { DamageError } from '../damage.js';
import { acquireLock, isShared, type Release, shareLock } from './lock.js';

/** All that the store does to its folder, so that a test can cut it off at any write. Paths are relative to it. */
export interface Disk {
  /** The path as a person would name it. */
  locate(path: string): string;
  /** At most `most` bytes of the file from `offset` on, or nothing if it does not exist or is shorter than that. */
  read(path: string, offset?: number, most?: number): Buffer | undefined;
  list(folder: string): string[];
  /** Drops whatever follows `offset`, writes there, and returns the new length once it is on disk. */
  append(path: string, offset: number, chunks: Iterable<Uint8Array>): Promise<number>;
  /** Replaces a file in one step. That survives a power cut once its folder is synced. */
  replace(path: string, content: string | Uint8Array): Promise<void>;
  syncFolder(folder: string): Promise<void>;
  remove(path: string): Promise<void>;
  /** Renames a file or a folder, for good. Nothing may be at `to`. */
  move(from: string, to: string): Promise<void>;
  lock(name: string): Promise<Release>;
  /** Takes a lock that any number may hold. It keeps nobody out who does not ask `isShared`. */
  share(name: string): Promise<Release>;
  isShared(name: string): boolean;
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

/** What a bad sector or a mangled folder gives. */
const UNREADABLE = ['EIO', 'EISDIR', 'EBADMSG', 'EUCLEAN'];

function readFrom(path: string, offset: number, most: number | undefined): Buffer | undefined {
  if (offset === 0 && most === undefined) return fs.readFileSync(path);
  const length = most ?? fs.statSync(path).size - offset;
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
    read(path, offset = 0, most = undefined) {
      try {
        return unlessMissing(() => readFrom(locate(path), offset, most));
      } catch (error) {
        const code = systemCode(error) ?? '';
        throw UNREADABLE.includes(code) ? new DamageError(locate(path), `cannot be read (${code})`) : error;
      }
    },
    list: (folder) => unlessMissing(() => fs.readdirSync(locate(folder))) ?? [],
    append: async (path, offset, chunks) => appendAt(locate(path), offset, chunks),
    async replace(path, content) {
      await makeFolder(dirname(locate(path)));
      await replaceFile(locate(path), content);
    },
    syncFolder: (folder) => syncFolder(locate(folder)),
    remove: async (path) => fs.rmSync(locate(path), { recursive: true, force: true }),
    async move(from, to) {
      await makeFolder(dirname(locate(to)));
      fs.renameSync(locate(from), locate(to));
      for (const path of [to, from]) await syncFolder(dirname(locate(path)));
    },
    async share(name) {
      await makeFolder(locate(LOCKS_FOLDER));
      return shareLock(locate(LOCKS_FOLDER), name);
    },
    isShared: (name) => isShared(locate(LOCKS_FOLDER), name),
    async lock(name) {
      // A transaction waits for nothing, so without this a long run of them would keep devices and signals waiting.
      await nextTurn();
      await makeFolder(locate(LOCKS_FOLDER));
      return acquireLock(locate(LOCKS_FOLDER), name, onWait);
    },
  };
}

/** A folder of `disk` for the one user who holds its lock already, and so takes none. */
export function privateDisk(disk: Disk, folder: string): Disk {
  const inside = (path: string) => posix.join(folder, path);
  const noLock = async () => () => {};
  return {
    locate: (path) => disk.locate(inside(path)),
    read: (path, offset, most) => disk.read(inside(path), offset, most),
    list: (path) => disk.list(inside(path)),
    append: (path, offset, chunks) => disk.append(inside(path), offset, chunks),
    replace: (path, content) => disk.replace(inside(path), content),
    syncFolder: (path) => disk.syncFolder(inside(path)),
    remove: (path) => disk.remove(inside(path)),
    move: (from, to) => disk.move(inside(from), inside(to)),
    lock: noLock,
    share: noLock,
    isShared: () => false,
  };
}
