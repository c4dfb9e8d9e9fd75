import type { BigIntStats } from 'node:fs';

/** What tells a folder from another one at the same path, such as the bare mount point under it. */
export interface FolderIdentity {
  readonly device: string;
  readonly inode: string;
  /** When it was made, or empty if that is not known. ext4 gives a removed folder's inode to the next one. */
  readonly birth: string;
}

export function identityOf({ dev, ino, birthtimeNs, ctimeNs }: BigIntStats): FolderIdentity {
  // Where a file system keeps no time of birth, Node gives zero or the time of the last change.
  const hasBirth = birthtimeNs !== 0n && birthtimeNs !== ctimeNs;
  return { device: String(dev), inode: String(ino), birth: hasBirth ? String(birthtimeNs) : '' };
}

export function mayBeSameFolder(before: FolderIdentity, now: FolderIdentity): boolean {
  return before.device === now.device && before.inode === now.inode && (!before.birth || before.birth === now.birth);
}

export function isSurelySameFolder(before: FolderIdentity, now: FolderIdentity): boolean {
  return before.birth !== '' && mayBeSameFolder(before, now);
}
