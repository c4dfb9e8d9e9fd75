// A file system has no conditional write. So the new card is first put on disk under a temporary name, and then the old
// file is checked and replaced in back-to-back system calls, with no turn of the event loop between them.
import * as fs from 'node:fs';
import { rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { isOwnTemporary, syncFolder, writeTemporary } from '../../base/durable.js';
import { systemCode } from '../../base/errors.js';
import type { Href, Written } from '../../sync/remote.js';
import { LIMITS, mebibytes } from '../../vcard/limits.js';
import { type CardFile, etagOf, fileSignatureOf, readCardFile } from './card-file.js';
import { cannotWrite, reasonOf } from './failures.js';
import { filePathOf } from './names.js';

type Path = string | Buffer;
type Found = Extract<CardFile, { status: 'found' }>;

const STALE: Written = { status: 'stale' };
const WRITE_BITS = 0o222;
/** A temporary file that is younger may belong to another installation's write. */
const ABANDONED_MILLISECONDS = 60 * 60_000;
/** What `link` fails with on FAT, on SMB and on some FUSE file systems. */
const NO_HARD_LINKS = new Set(['EPERM', 'ENOTSUP', 'EOPNOTSUPP', 'ENOSYS', 'EISDIR', 'EACCES', 'EXDEV']);
/** Windows refuses to replace a file that another program has open. */
const ONE_FILES_TROUBLE = new Set(['EPERM', 'EACCES', 'EBUSY', 'ENAMETOOLONG', 'EFBIG']);

const refusedForNow = (reason: string): Written => ({ status: 'refused', reason, mayPass: true });

/** Root could write there all the same, but someone has asked that nobody does. */
export const isMarkedReadOnly = ({ mode }: fs.BigIntStats) => (Number(mode) & WRITE_BITS) === 0;

function isUnchanged(path: Path, { stats }: Found): boolean {
  const now = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
  return now !== undefined && fileSignatureOf(now) === fileSignatureOf(stats);
}

/** Does `change` if the file still has `etag`. */
function changeIfSame(path: Path, etag: string, change: (old: Found) => Written): Written {
  const old = readCardFile(path);
  if (old.status === 'unreadable') return refusedForNow(old.reason);
  if (old.status === 'missing' || old.etag !== etag) return STALE;
  return isMarkedReadOnly(old.stats) ? refusedForNow('its file is read-only') : change(old);
}

/** Some file systems have no owners or modes, and only root may give a file away. The card matters more. */
function tryTo(change: () => void): void {
  try {
    change();
  } catch (error) {
    if (systemCode(error) === undefined) throw error;
  }
}

function takeOwner(path: string, { uid, gid }: fs.BigIntStats): void {
  tryTo(() => fs.chownSync(path, -1, Number(gid)));
  tryTo(() => fs.chownSync(path, Number(uid), -1));
}

function createFrom(temporary: string, path: Path, etag: string): Written {
  takeOwner(temporary, fs.statSync(dirname(temporary), { bigint: true }));
  try {
    // Unlike a rename, this fails if the name is taken.
    fs.linkSync(temporary, path);
  } catch (error) {
    if (fs.lstatSync(path, { throwIfNoEntry: false })) return STALE;
    if (!NO_HARD_LINKS.has(systemCode(error) ?? '')) throw error;
    fs.renameSync(temporary, path);
  }
  return { status: 'done', etag };
}

function replaceFrom(temporary: string, path: Path, old: Found, etag: string): Written {
  takeOwner(temporary, old.stats);
  tryTo(() => fs.chmodSync(temporary, Number(old.stats.mode) & 0o777));
  if (!isUnchanged(path, old)) return STALE;
  fs.renameSync(temporary, path);
  return { status: 'done', etag };
}

/** A link stays a link: the file that it points to is replaced. */
function placeOf(folder: string, href: Href): { readonly parent: string; readonly path: Path } {
  const path = filePathOf(folder, href);
  const isLink = fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() && fs.existsSync(path);
  if (!isLink) return { parent: folder, path };
  const target = fs.realpathSync.native(path);
  return { parent: dirname(target), path: target };
}

/** Makes a change of a name in `folder`, and waits until that is on disk. */
async function commit(folder: string, change: () => Written): Promise<Written> {
  let written: Written;
  try {
    written = change();
  } catch (error) {
    if (ONE_FILES_TROUBLE.has(systemCode(error) ?? '')) return refusedForNow(reasonOf(error));
    throw cannotWrite(folder, error);
  }
  if (written.status !== 'done') return written;
  try {
    await syncFolder(folder);
  } catch (error) {
    // Some network file systems cannot sync a folder, and do not need to.
    if (!['EINVAL', 'ENOTSUP'].includes(systemCode(error) ?? '')) return { status: 'unknown', reason: reasonOf(error) };
  }
  return written;
}

export async function putCard(folder: string, href: Href, card: string, etag: string | undefined): Promise<Written> {
  if (Buffer.byteLength(card) > LIMITS.cardBytes)
    return { status: 'refused', reason: `it is larger than the limit of ${mebibytes(LIMITS.cardBytes)}` };
  let place: ReturnType<typeof placeOf> | undefined;
  let temporary: string;
  try {
    place = placeOf(folder, href);
    temporary = await writeTemporary(place.parent, card);
  } catch (error) {
    if (place && place.parent !== folder) return refusedForNow(`it links into ${place.parent}: ${reasonOf(error)}`);
    throw cannotWrite(folder, error);
  }
  const { parent, path } = place;
  return commit(parent, () => {
    try {
      if (etag === undefined) return createFrom(temporary, path, etagOf(card));
      return changeIfSame(path, etag, (old) => replaceFrom(temporary, path, old, etagOf(card)));
    } finally {
      tryTo(() => fs.unlinkSync(temporary));
    }
  });
}

/** Of a link, it removes the link alone. */
export function removeCard(folder: string, href: Href, etag: string): Promise<Written> {
  const path = filePathOf(folder, href);
  return commit(folder, () => {
    if (!fs.lstatSync(path, { throwIfNoEntry: false })) return { status: 'done' };
    return changeIfSame(path, etag, (old) => {
      if (!isUnchanged(path, old)) return STALE;
      fs.unlinkSync(path);
      return { status: 'done' };
    });
  });
}

/** Removes what our own writes left behind when they were killed. */
export async function removeLeftovers(folder: string, entries: readonly string[]): Promise<void> {
  for (const path of entries.filter(isOwnTemporary).map((name) => join(folder, name))) {
    const stats = await fs.promises.lstat(path).catch(() => undefined);
    // One that cannot be removed does no harm, and the write that follows names the cause.
    if (stats && Date.now() - stats.mtimeMs > ABANDONED_MILLISECONDS) await rm(path).catch(() => {});
  }
}
