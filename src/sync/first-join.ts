import { groupBy } from '../base/group-by.js';
import type { Tree } from '../books/tree/tree.js';
import type { MountSync } from './mount-sync.js';

/** Whether this was the mount's first sync, and it brought new contacts to a book that has some from elsewhere. */
function hasJoined({ initial, listing, report, mount }: MountSync): boolean {
  const isFirst = initial.listedOn === undefined && listing.listedOn !== undefined;
  // What a pull-only remote lacks is not counted, so it may have met others.
  const hasMetOthers = mount.mode === 'pull' || report.pushed.create > 0;
  return isFirst && report.pulled.create > 0 && hasMetOthers;
}

/** Says, once for each book that a remote has just joined, how many pairs of its contacts may be one person. */
export async function warnOfDuplicates(tree: Tree, mountSyncs: readonly MountSync[]): Promise<void> {
  for (const joined of groupBy(mountSyncs.filter(hasJoined), ({ mount }) => mount.book).values()) {
    const last = joined.at(-1);
    if (!last) continue;
    const { findDuplicates } = await import('../books/search/duplicates.js');
    const { length } = (await tree.read((reader) => findDuplicates(reader, last.side))).pairs;
    if (length === 0) continue;
    const left = length === 1 ? 'One pair of likely duplicates is' : `${length} pairs of likely duplicates are`;
    last.report.warnings.push(`${left} left in this book. \`tempodex duplicates\` lists them.`);
  }
}
