import type { Reader } from '../../books/tree/transaction.js';
import type { Side } from '../../sides/links.js';
import type { Mount } from '../../sync/mount.js';
import { MOUNTS, type MountState, parseShape } from '../../sync/state.js';

/** A mount as of its last sync, known from the store alone. */
export interface StoredMount {
  readonly name: string;
  readonly mode: Mount['mode'];
  readonly side: Side;
  readonly state: MountState;
}

export async function storedMounts({ data }: Reader): Promise<StoredMount[]> {
  const mounts: StoredMount[] = [];
  for await (const [name, state] of data.scan(MOUNTS)) {
    const { mode, groups, isolated } = parseShape(state.shape);
    mounts.push({
      name,
      mode,
      state,
      side: { id: state.id, source: `remote:${name}`, book: state.book, isolated, groups },
    });
  }
  return mounts.sort((a, b) => (a.name < b.name ? -1 : 1));
}
