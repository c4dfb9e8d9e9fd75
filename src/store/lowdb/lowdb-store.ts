import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { TEMPORARY_SUFFIX } from '../../base/durable.js';
import { systemCode, TempodexError } from '../../base/errors.js';
import { type Changes, Draft, Overlay } from '../overlay.js';
import {
  getEach,
  type Remains,
  type Snapshot,
  type Store,
  type Transaction,
  type ValuesOf,
  type Wanted,
} from '../store.js';
import { checkpoint, migrate } from './checkpoint.js';
import { type Disk, privateDisk } from './disk.js';
import { Journal } from './journal.js';
import type { Release } from './lock.js';
import { LongRead } from './long-read.js';
import { FORMAT, MANIFEST_FILE, MANIFEST_HEAD, NO_STORE, readManifest } from './manifest.js';
import { BUILDING, finishReplacing, replaceWithBuilt, SET_ASIDE, STAGING_FOLDERS } from './replace.js';
import { BLOBS_FOLDER, blobPath, RETIRED_BLOBS, Tables } from './tables.js';

/** The journal may grow to the size of the documents, which keeps a long run of writes linear, or to this. */
const JOURNAL_ALLOWANCE = 64 << 20;
/** Every user of the store holds the journal in memory, and reads it in one piece. */
const LONGEST_JOURNAL = 512 << 20;
/** While anybody has a share of this lock, no document is replaced and no blob is removed. */
const SNAPSHOT_LOCK = 'snapshot';
const SNAPSHOT_POLL_MS = 50;
const TEMPORARY_FOLDER = '.temporary';
const TRIAL_FILE = `.trial${TEMPORARY_SUFFIX}`;
const TRIAL_ROOM = 64 << 10;
const LARGEST_TRIAL = 4 << 20;

/** What this process knows of the store: the last checkpoint, and the journal as far as it has read. */
interface View {
  readonly manifestHead: string | undefined;
  readonly tables: Tables;
  readonly journal: Journal;
}

/** A failure of the disk under the store. */
class DiskError extends TempodexError {}

/** A backup on a read-only disk has no writer to keep out. */
function withoutLockIfReadOnly(error: unknown): Release {
  if (['EROFS', 'EACCES', 'ENOSPC'].includes(systemCode(error) ?? '')) return () => {};
  throw error;
}

/** The store as lowdb documents and a journal in one folder. docs/internals/store.md describes the files. */
export class LowdbStore implements Store {
  private view: View | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private hasWritten = false;
  writeFailure: Error | undefined;

  constructor(private readonly disk: Disk) {}

  async getAll<const All extends readonly Wanted[]>(...wanted: All): Promise<ValuesOf<All>> {
    const get = (data: Snapshot) => getEach(data, wanted);
    // Without the lock, a checkpoint that removes a document meanwhile looks like damage. Under it, only damage does.
    const found = await this.inTurn(async () => this.readIfUnchanged(get)).catch(() => undefined);
    return found ?? this.read(get);
  }

  read<Result>(work: (snapshot: Snapshot) => Promise<Result>): Promise<Result> {
    return this.lockedToRead(async () => {
      const { tables, journal } = await this.refresh();
      return work(new Overlay(tables, journal.changes));
    });
  }

  snapshot<Result>(work: (snapshot: Snapshot) => Promise<Result>): Promise<Result> {
    return this.pinned((tables, changes) => work(new LongRead(tables, changes)));
  }

  write<Result>(work: (transaction: Transaction) => Promise<Result>): Promise<Result> {
    return this.writing(async () => {
      const view = await this.readyToWrite();
      let hasNewBlobs = false;
      const draft = new Draft(new Overlay(view.tables, view.journal.changes), {
        get: (name) => view.tables.getBlob(name),
        put: async (name, bytes) => {
          hasNewBlobs = true;
          if (!this.disk.read(blobPath(name))?.equals(bytes)) await this.disk.replace(blobPath(name), bytes);
        },
      });
      const result = await work(draft);
      if (hasNewBlobs) await this.disk.syncFolder(BLOBS_FOLDER);
      if (!draft.changes.isEmpty) await this.commit(view, draft.changes);
      for (const name of draft.deletedBlobs) await this.removeBlob(name);
      return result;
    });
  }

  async retryWriting(): Promise<void> {
    if (!this.writeFailure) return;
    await this.writing(async () => {
      // As long as the journal, since a limit on a file's size is one way for an append to fail.
      const size = Math.min((await this.refresh()).journal.length, LARGEST_TRIAL) + TRIAL_ROOM;
      await this.disk.replace(TRIAL_FILE, Buffer.alloc(size));
      await this.disk.remove(TRIAL_FILE);
      this.writeFailure = undefined;
    }).catch(() => {});
  }

  async exclusive<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
    const release = await this.disk.lock(name).catch((error) => Promise.reject(this.worded(error)));
    try {
      return await work();
    } finally {
      release();
    }
  }

  verify(): Promise<void> {
    return this.pinned(
      async (tables) => {
        for (const [name, layout] of Object.entries(tables.manifest.tables)) {
          for (let shard = 0; shard < 2 ** layout.depth; shard++) {
            await tables.load(name, layout, shard);
            await nextTurn();
          }
        }
      },
      { readsAfresh: true },
    );
  }

  salvage<Result>(work: (remains: Remains) => Promise<Result>): Promise<Result> {
    return this.lockedToRead(async () => {
      const { remainsOn } = await import('./salvage.js');
      await finishReplacing(this.disk);
      return work(await remainsOn(this.disk));
    });
  }

  replace(fill: (fresh: Store, old: Store) => Promise<'keep' | 'discard'>): Promise<string | undefined> {
    return this.afterSnapshots(async () => {
      await finishReplacing(this.disk);
      for (const folder of STAGING_FOLDERS) await this.disk.remove(folder);
      const fresh = new LowdbStore(privateDisk(this.disk, BUILDING));
      let fate: 'keep' | 'discard';
      try {
        fate = await fill(fresh, new LowdbStore(privateDisk(this.disk, '.')));
        await fresh.checkpoint();
      } catch (error) {
        await this.disk.remove(BUILDING);
        throw error;
      }
      this.view = undefined;
      const old = await replaceWithBuilt(this.disk);
      if (old && fate === 'keep') return this.disk.locate(old);
      if (old) await this.disk.remove(this.disk.list(SET_ASIDE).length > 1 ? old : SET_ASIDE);
      return undefined;
    });
  }

  temporary<Result>(work: (empty: Store) => Promise<Result>): Promise<Result> {
    return this.exclusive('temporary', async () => {
      await this.disk.remove(TEMPORARY_FOLDER);
      try {
        return await work(new LowdbStore(privateDisk(this.disk, TEMPORARY_FOLDER)));
      } finally {
        await this.disk.remove(TEMPORARY_FOLDER);
      }
    });
  }

  async discardReplaced(): Promise<string[]> {
    await this.temporary(async () => {});
    return this.locked(async () => {
      const places = this.disk.list(SET_ASIDE).map((name) => this.disk.locate(`${SET_ASIDE}/${name}`));
      await this.disk.remove(SET_ASIDE);
      return places;
    });
  }

  compact(): Promise<void> {
    return this.afterSnapshots(() => this.tidy());
  }

  async close(): Promise<void> {
    await this.queue;
    if (!this.hasWritten) return;
    // Beside a snapshot the journal is left for whoever writes next.
    await this.locked(async () => (this.disk.isShared(SNAPSHOT_LOCK) ? undefined : this.tidy()));
  }

  private async tidy(): Promise<void> {
    if (!(await this.refresh()).journal.changes.isEmpty) {
      await this.readyToWrite();
      await this.checkpoint();
    }
    if (this.disk.list(RETIRED_BLOBS).length > 0) await this.disk.remove(RETIRED_BLOBS);
    this.hasWritten = false;
  }

  private async readyToWrite(): Promise<View> {
    const view = await this.refresh();
    const { manifest } = view.tables;
    if (manifest !== NO_STORE && manifest.format === FORMAT) return view;
    this.view = undefined;
    await (manifest === NO_STORE ? checkpoint : migrate)(this.disk, view.tables, view.journal);
    return this.refresh();
  }

  private async commit({ tables, journal }: View, changes: Changes): Promise<void> {
    await journal.append(changes);
    this.hasWritten = true;
    this.writeFailure = undefined;
    const size = Object.values(tables.manifest.tables).reduce((sum, table) => sum + table.size, 0);
    const allowance = Math.min(Math.max(JOURNAL_ALLOWANCE, size), LONGEST_JOURNAL);
    if (journal.length <= allowance || this.disk.isShared(SNAPSHOT_LOCK)) return;
    // The write is safe in the journal, so it must not be reported as failed. `close` meets the same trouble again.
    await this.checkpoint().catch(() => {});
  }

  private async removeBlob(name: string): Promise<void> {
    const bytes = this.disk.isShared(SNAPSHOT_LOCK) ? this.disk.read(blobPath(name)) : undefined;
    if (bytes) await this.disk.replace(blobPath(name, RETIRED_BLOBS), bytes);
    await this.disk.remove(blobPath(name));
  }

  private async checkpoint(): Promise<void> {
    const { tables, journal } = await this.refresh();
    this.view = undefined;
    await checkpoint(this.disk, tables, journal);
  }

  /** Catches up with what other processes wrote. */
  private async refresh(): Promise<View> {
    const known = this.view;
    this.view = undefined;
    const view = known && this.hasManifestOf(known) ? known : await this.newView();
    if (view.tables.manifest !== NO_STORE) view.journal.catchUp();
    this.view = view;
    return view;
  }

  /** Reads without the lock, if nobody has written since this process last looked. */
  private readIfUnchanged<Result>(work: (snapshot: Snapshot) => Promise<Result>): Promise<Result> | undefined {
    const { view } = this;
    // Format 1 cannot tell a document that is replaced meanwhile from its own.
    if (view?.tables.manifest.format !== FORMAT) return undefined;
    const isUnchanged = this.hasManifestOf(view) && view.journal.isCaughtUp();
    return isUnchanged ? work(new Overlay(view.tables, view.journal.changes)) : undefined;
  }

  private hasManifestOf({ manifestHead }: View): boolean {
    return manifestHead !== undefined && manifestHead === this.manifestHead();
  }

  private manifestHead(): string | undefined {
    return this.disk.read(MANIFEST_FILE, 0, MANIFEST_HEAD)?.toString('latin1');
  }

  private async newView(): Promise<View> {
    await finishReplacing(this.disk);
    const manifest = readManifest(this.disk);
    const journal = new Journal(this.disk, manifest);
    return { manifestHead: this.manifestHead(), tables: new Tables(this.disk, manifest, journal.commits), journal };
  }

  /** Runs `work` on the store as it is now, while its other users carry on. */
  private async pinned<Result>(
    work: (tables: Tables, changes: Changes) => Promise<Result>,
    { readsAfresh = false } = {},
  ): Promise<Result> {
    let release: Release | undefined;
    try {
      const [tables, changes] = await this.lockedToRead(async () => {
        // What this process has cached says nothing of the files as they are now.
        if (readsAfresh) this.view = undefined;
        const { tables, journal } = await this.refresh();
        if (tables.manifest !== NO_STORE) release = await this.disk.share(SNAPSHOT_LOCK).catch(withoutLockIfReadOnly);
        return [tables, journal.changes.copy()] as const;
      });
      return await work(tables, changes);
    } catch (error) {
      throw this.worded(error);
    } finally {
      release?.();
    }
  }

  /** Runs `work` under the lock, once no snapshot is open. The lock is not held while it waits for that. */
  private async afterSnapshots<Result>(work: () => Promise<Result>): Promise<Result> {
    for (;;) {
      const done = await this.writing(async () =>
        this.disk.isShared(SNAPSHOT_LOCK) ? undefined : { result: await work() },
      );
      if (done) return done.result;
      await sleep(SNAPSHOT_POLL_MS);
    }
  }

  /** Reading does not create a store's folder. */
  private lockedToRead<Result>(work: () => Promise<Result>): Promise<Result> {
    return this.inTurn(async () => {
      const isAbsent = this.view?.manifestHead === undefined && this.disk.list('.').length === 0;
      const release = isAbsent ? undefined : await this.disk.lock('store').catch(withoutLockIfReadOnly);
      try {
        return await work();
      } finally {
        release?.();
      }
    });
  }

  /** `locked`, for work whose failure to reach the disk is remembered. */
  private async writing<Result>(work: () => Promise<Result>): Promise<Result> {
    try {
      return await this.locked(work);
    } catch (error) {
      if (error instanceof DiskError) this.writeFailure = error;
      throw error;
    }
  }

  private locked<Result>(work: () => Promise<Result>): Promise<Result> {
    return this.inTurn(() => this.exclusive('store', work));
  }

  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.queue.then(work).catch((error) => Promise.reject(this.worded(error)));
    this.queue = result.catch(() => {});
    return result;
  }

  /** Words a failure of the store's own files. Other errors pass unchanged. */
  private worded(error: unknown): unknown {
    if (!(error instanceof Error && 'syscall' in error)) return error;
    const folder = this.disk.locate('.');
    if ('path' in error && !folder.startsWith(String(error.path)) && !String(error.path).startsWith(folder))
      return error;
    return new DiskError('store', `Cannot use the store in ${folder}: ${error.message}`, {
      hint: 'Check that it is a folder that you may write to, and that the disk has room. What was saved before is intact.',
      cause: error,
    });
  }
}
