import { createHash } from 'node:crypto';
import { type BigIntStats, closeSync, constants, fstatSync, lstatSync, openSync, readFileSync } from 'node:fs';
import { systemCode } from '../../base/errors.js';
import { LIMITS, mebibytes } from '../../vcard/limits.js';
import { reasonOf } from './failures.js';

export type CardFile =
  | { readonly status: 'found'; readonly etag: string; readonly body: Buffer; readonly stats: BigIntStats }
  | { readonly status: 'missing' }
  | { readonly status: 'unreadable'; readonly reason: string };

/** Without it, opening a named pipe would wait for ever. Windows has neither. */
const WITHOUT_WAITING = constants.O_NONBLOCK ?? 0;

/** An ETag goes by content, so that a `touch`, a copy or a checkout of the same card is no change. */
export const etagOf = (body: Buffer | string) => createHash('sha256').update(body).digest('base64url').slice(0, 22);

/** Changes whenever the file does, unless that is within one tick of the file system's clock. */
export const fileSignatureOf = ({ ino, size, mtimeNs, ctimeNs }: BigIntStats) => `${ino} ${size} ${mtimeNs} ${ctimeNs}`;

const unreadable = (reason: string): CardFile => ({ status: 'unreadable', reason });

function readOpenFile(descriptor: number): CardFile {
  const stats = fstatSync(descriptor, { bigint: true });
  if (!stats.isFile()) return unreadable('it is not an ordinary file');
  if (stats.size > LIMITS.cardBytes) return unreadable(`it is larger than the limit of ${mebibytes(LIMITS.cardBytes)}`);
  const body = readFileSync(descriptor);
  return { status: 'found', etag: etagOf(body), body, stats };
}

function absenceAt(path: string | Buffer): CardFile {
  try {
    const isLink = lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
    // What it points to may be on a disk that is not mounted.
    return isLink ? unreadable('it is a link to a file that is not there') : { status: 'missing' };
  } catch (error) {
    return unreadable(reasonOf(error));
  }
}

/** Follows links. It does not wait for the event loop, which for small files would take several times as long. */
export function readCardFile(path: string | Buffer): CardFile {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, constants.O_RDONLY | WITHOUT_WAITING);
    return readOpenFile(descriptor);
  } catch (error) {
    return systemCode(error) === 'ENOENT' ? absenceAt(path) : unreadable(reasonOf(error));
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
