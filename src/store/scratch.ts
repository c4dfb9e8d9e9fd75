import { Changes, Draft, Overlay } from './overlay.js';
import { getEach, type Snapshot, type Store, type Transaction } from './store.js';

/** A store that starts out as `base` and keeps its writes in memory. A dry run does its real work on one. */
export function scratchStore(base: Store): Store {
  const kept = new Changes();
  const blobs = new Map<string, Uint8Array>();

  function write<Result>(work: (transaction: Transaction) => Promise<Result>): Promise<Result> {
    return base.read(async (snapshot: Snapshot) => {
      const draft = new Draft(new Overlay(snapshot, kept), {
        get: async (name) => blobs.get(name) ?? snapshot.getBlob(name),
        put: async (name, bytes) => void blobs.set(name, bytes),
      });
      const result = await work(draft);
      kept.absorb(draft.changes);
      for (const name of draft.deletedBlobs) blobs.delete(name);
      return result;
    });
  }

  return {
    writeFailure: undefined,
    retryWriting: async () => {},
    getAll: (...wanted) => write((data) => getEach(data, wanted)),
    read: write,
    snapshot: write,
    write,
    exclusive: (name, work) => base.exclusive(name, work),
    verify: () => base.verify(),
    salvage: (work) => base.salvage(work),
    replace: () => Promise.reject(new TypeError('A scratch store cannot be replaced.')),
    discardReplaced: async () => [],
    temporary: (work) => base.temporary(work),
    compact: async () => {},
    close: async () => {},
  };
}
