// Whether anything in a folder has changed is told without reading its cards: the token is a digest of each file's
// name, inode, size and times. An edit within one tick of the file system's clock can leave all of those as they
// were, but only on a file that was the newest when we looked. So the newest files go into the digest by content too.
import { createHash } from 'node:crypto';
import { type BigIntStats, lstatSync, realpathSync, statSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { batchesOf } from '../../base/batches.js';
import type { Href } from '../../sync/remote.js';
import { fileSignatureOf, readCardFile } from './card-file.js';
import { sampleOf } from './copies.js';
import { cannotRead } from './failures.js';
import { type FolderIdentity, folderIdentityOf } from './identity.js';
import { filePathOf, hrefsInFolder, isCardName } from './names.js';
import { writeToken } from './token.js';

/** After so many files, other work gets its turn. */
export const FILES_A_TURN = 500;

/** FAT counts in steps of two seconds, and HFS+ and many network file systems in steps of one. */
const COARSE_TICK_MS = 2000;
const FINE_TICK_MS = 20;

interface ScannedFile {
  readonly href: Href;
  /** Unset for one that cannot be looked at. It is listed all the same, since it has not gone. */
  readonly stats: BigIntStats | undefined;
}

interface Scan {
  readonly identity: FolderIdentity;
  /** All that the folder holds. */
  readonly entries: readonly Href[];
  readonly cards: readonly Href[];
  readonly token: string;
}

/** Following such a link would show one card twice. */
function linksToSibling(folder: string, link: string | Buffer): boolean {
  const target = realpathSync.native(link);
  return isCardName(basename(target)) && dirname(target) === realpathSync.native(folder);
}

function scanFile(folder: string, href: Href): ScannedFile | undefined {
  const path = filePathOf(folder, href);
  try {
    const own = lstatSync(path, { bigint: true, throwIfNoEntry: false });
    if (!own || (own.isSymbolicLink() && linksToSibling(folder, path))) return undefined;
    const stats = own.isSymbolicLink() ? statSync(path, { bigint: true }) : own;
    return stats.isDirectory() ? undefined : { href, stats };
  } catch {
    return { href, stats: undefined };
  }
}

/** Those that a further edit might leave with the same times. */
function newestOf(files: readonly ScannedFile[]): ScannedFile[] {
  const latest = files.reduce((time, { stats }) => Math.max(time, Number(stats?.ctimeMs ?? 0)), 0);
  // A file from the future says nothing of how far the clock has come.
  const reached = Math.min(latest, Date.now());
  const tickOf = ({ ctimeMs }: BigIntStats) => (Number(ctimeMs) % 1000 === 0 ? COARSE_TICK_MS : FINE_TICK_MS);
  return files.filter(({ stats }) => stats && Number(stats.ctimeMs) >= reached - tickOf(stats));
}

async function digestOf(folder: string, files: readonly ScannedFile[]): Promise<string> {
  const hash = createHash('sha256');
  hash.update(files.map(({ href, stats }) => `${href}\0${stats && fileSignatureOf(stats)}\0`).join(''));
  for (const batch of batchesOf(newestOf(files), FILES_A_TURN)) {
    for (const { href } of batch) {
      const file = readCardFile(filePathOf(folder, href));
      hash.update(file.status === 'found' ? file.etag : file.status);
    }
    await setImmediate();
  }
  return hash.digest('base64url').slice(0, 22);
}

export function statFolder(folder: string): Promise<BigIntStats> {
  return stat(folder, { bigint: true }).catch((error) => Promise.reject(cannotRead(folder, error)));
}

export function readFolder(folder: string): Promise<Href[]> {
  return hrefsInFolder(folder).catch((error) => Promise.reject(cannotRead(folder, error)));
}

export async function scanFolder(folder: string): Promise<Scan> {
  const identity = folderIdentityOf(await statFolder(folder));
  const entries = await readFolder(folder);
  const files: ScannedFile[] = [];
  for (const batch of batchesOf(entries.filter(isCardName), FILES_A_TURN)) {
    files.push(...batch.flatMap((href) => scanFile(folder, href) ?? []));
    await setImmediate();
  }
  const cards = files.map(({ href }) => href);
  const token = writeToken(
    { identity, hadCards: cards.length > 0, sample: sampleOf(folder, cards) },
    await digestOf(folder, files),
  );
  return { identity, entries, cards, token };
}
