import type { Disk } from './disk.js';
import { LOCKS_FOLDER } from './disk.js';
import { MANIFEST_FILE } from './manifest.js';

// A store is replaced from inside its folder, which may be a mount point and holds the locks. The new store is built in
// a subfolder. Moving the old manifest away is the step that commits: whoever then finds no manifest beside a finished
// new store moves the remaining files, and the new manifest last. Every step is a rename, and can be taken up again.

export const BUILDING = '.building';
const BUILT = '.built';
const ARRIVING = '.arriving';
const LEAVING = '.leaving';
/** Beside a manifest, these are left over from a replacement that is complete or never began. */
export const STAGING_FOLDERS: readonly string[] = [BUILDING, BUILT, ARRIVING, LEAVING];
/** Holds the stores that were replaced and kept, in numbered folders. */
export const SET_ASIDE = 'set-aside';

async function moveAll(disk: Disk, names: readonly string[], from: string, to: string): Promise<void> {
  for (const name of names) await disk.move(`${from}/${name}`, `${to}/${name}`);
}

/** Completes a replacement that was committed, if there is one. Returns the folder that then holds the old store. */
export async function finishReplacing(disk: Disk): Promise<string | undefined> {
  if (disk.list('.').includes(MANIFEST_FILE)) return undefined;
  if (disk.list('.').includes(BUILT)) {
    const old = disk.list('.').filter((name) => !name.startsWith('.') && name !== LOCKS_FOLDER && name !== SET_ASIDE);
    await moveAll(disk, old, '.', LEAVING);
    await disk.move(BUILT, ARRIVING);
  }
  const arriving = disk.list(ARRIVING);
  if (!arriving.includes(MANIFEST_FILE)) return undefined;
  const others = arriving.filter((name) => name !== MANIFEST_FILE);
  await moveAll(disk, others, ARRIVING, '.');
  const number = Math.max(0, ...disk.list(SET_ASIDE).map((name) => Number(name) || 0)) + 1;
  const kept = disk.list(LEAVING).length > 0 ? `${SET_ASIDE}/${number}` : undefined;
  if (kept) await disk.move(LEAVING, kept);
  await moveAll(disk, [MANIFEST_FILE], ARRIVING, '.');
  await disk.remove(ARRIVING);
  return kept;
}

/** Puts the store in `BUILDING` in the place of the present one. Returns the folder that then holds that. */
export async function replaceWithBuilt(disk: Disk): Promise<string | undefined> {
  await disk.move(BUILDING, BUILT);
  if (disk.list('.').includes(MANIFEST_FILE)) await moveAll(disk, [MANIFEST_FILE], '.', LEAVING);
  return finishReplacing(disk);
}
