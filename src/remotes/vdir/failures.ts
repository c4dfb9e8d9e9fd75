import { messageOf, systemCode, TempodexError } from '../../base/errors.js';

const REASONS: Readonly<Record<string, string>> = {
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'its disk is read-only',
  ENOSPC: 'its disk is full',
  EDQUOT: 'the disk quota is used up',
  EIO: 'its disk reports an error',
  ENOENT: 'it does not exist',
  ENOTDIR: 'it is not a folder',
  ELOOP: 'its links lead in a circle',
  ESTALE: 'its network mount has gone stale',
  ENOTCONN: 'its mount has lost its connection',
};

/** Why the file system refused, in words. Any other error is a fault of ours, and is thrown on. */
export function reasonOf(error: unknown): string {
  const code = systemCode(error);
  if (error instanceof TempodexError || code === undefined) throw error;
  return REASONS[code] ?? messageOf(error);
}

export function cannotRead(folder: string, cause: unknown): TempodexError {
  const isMissing = systemCode(cause) === 'ENOENT';
  return new TempodexError('remote', `The folder ${folder} cannot be read: ${reasonOf(cause)}.`, {
    hint: isMissing
      ? 'If it is on another disk, mount that. Otherwise check the path, or make the folder.'
      : 'Check the path, the permissions and the disk.',
    cause,
  });
}

export function cannotWrite(folder: string, cause: unknown): TempodexError {
  return new TempodexError('remote', `The folder ${folder} cannot be written to: ${reasonOf(cause)}.`, {
    hint: 'No file was damaged. Once that is mended, the next sync writes the rest.',
    cause,
  });
}

export function wasSwapped(folder: string): TempodexError {
  return new TempodexError('remote', `The folder ${folder} was unmounted or replaced during the sync.`, {
    hint: 'Sync again once it is back.',
  });
}
