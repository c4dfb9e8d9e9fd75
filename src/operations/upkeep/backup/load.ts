import type { Store } from '../../../store/store.js';
import { Loader } from '../loader.js';
import { readBackup } from './read.js';

/** Fills an empty store from a backup. If this fails, the store is to be thrown away. */
export async function loadBackup(file: string, store: Store): ReturnType<typeof readBackup> {
  const loader = new Loader(store);
  const backup = await readBackup(file, (part, size) => loader.add(part, size));
  await loader.flush();
  return backup;
}
