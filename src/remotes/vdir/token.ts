import type { FolderIdentity } from './identity.js';

/** What a token says of the folder that it was issued for, besides the digest that tells whether that has changed. */
export interface FolderMemory {
  readonly identity: FolderIdentity;
  readonly hadCards: boolean;
  /** The ETags of a few of its cards. */
  readonly sample: readonly string[];
}

export function writeToken({ identity, hadCards, sample }: FolderMemory, digest: string): string {
  const { device, inode, birth, isBirthSure } = identity;
  return ['vdir', digest, device, inode, birth, Number(isBirthSure), Number(hadCards), ...sample].join(':');
}

export function readFolderToken(token: string | undefined): FolderMemory | undefined {
  const [kind, , device, inode, birth, isBirthSure, hadCards, ...sample] = token?.split(':') ?? [];
  if (kind !== 'vdir' || !device || !inode || !birth) return undefined;
  return { identity: { device, inode, birth, isBirthSure: isBirthSure === '1' }, hadCards: hadCards === '1', sample };
}
