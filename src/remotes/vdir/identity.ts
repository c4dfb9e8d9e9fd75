import type { BigIntStats } from 'node:fs';

/** What tells a folder from another one at the same path, such as the bare mount point under it. */
export interface FolderIdentity {
  readonly device: string;
  readonly inode: string;
  /** When it was made. It is needed because ext4 gives a removed folder's inode to the next one. */
  readonly birth: string;
  /** Where a file system does not tell the time of birth, Node gives that of the last change, or zero. */
  readonly isBirthSure: boolean;
}

export function folderIdentityOf({ dev, ino, birthtimeNs, ctimeNs }: BigIntStats): FolderIdentity {
  return { device: String(dev), inode: String(ino), birth: String(birthtimeNs), isBirthSure: birthtimeNs !== ctimeNs };
}

const hasSameInode = (a: FolderIdentity, b: FolderIdentity) => a.device === b.device && a.inode === b.inode;

export function mayBeSameFolder(before: FolderIdentity, now: FolderIdentity): boolean {
  return hasSameInode(before, now) && (before.birth === now.birth || !before.isBirthSure);
}

export function isSurelySameFolder(before: FolderIdentity, now: FolderIdentity): boolean {
  return hasSameInode(before, now) && before.birth === now.birth && before.birth !== '0';
}
