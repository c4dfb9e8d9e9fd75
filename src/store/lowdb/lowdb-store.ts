import { systemCode, TempodexError } from '../../base/errors.js';
import { Changes, Draft, Overlay } from '../overlay.js';
import type { Snapshot, Store, Transaction } from '../store.js';
import { checkpoint } from './checkpoint.js';
import { damaged } from './damage.js';
import type { Disk } from './disk.js';
import { formatEntry, replay } from './journal.js';
import type { Release } from './lock.js';
import { journalFile, MANIFEST_FILE, NO_STORE, parseManifest } from './manifest.js';
import { BLOBS_FOLDER, blobPath, Tables } from './tables.js';

/** The journal may grow to the size of the documents, which keeps a long run of writes linear, or to this. */
const JOURNAL_ALLOWANCE = 64 << 20;

/** What this process knows of the store: the last checkpoint, and the journal as far as it has read. */
interface View {
  readonly manifestText: string | undefined;
  readonly tables: Tables;
  readonly journal: Changes;
  journalLength: number;
}

/** The store as lowdb documents and a journal in one folder. docs/internals/store.md describes the files. */
export class LowdbStore implements Store {
  private view: View | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private hasWritten = false;

  constructor(private readonly disk: Disk) {}

  read<Result>(work: (snapshot: Snapshot) => Promise<Result>): Promise<Result> {
    return this.inTurn(async () => {
      if (!this.view?.manifestText && this.disk.list('.').length === 0) return work(new Tables(this.disk, NO_STORE));
      const release = await this.lockToRead();
      try {
        const { tables, journal } = this.refresh();
        return await work(new Overlay(tables, journal));
      } finally {
        release();
      }
    });
  }

  write<Result>(work: (transaction: Transaction) => Promise<Result>): Promise<Result> {
    return this.locked(async () => {
      if (this.refresh().tables.manifest === NO_STORE) await this.checkpoint();
      const view = this.refresh();
      let hasNewBlobs = false;
      const draft = new Draft(new Overlay(view.tables, view.journal), {
        get: (name) => view.tables.getBlob(name),
        put: async (name, bytes) => {
          hasNewBlobs = true;
          if (!this.disk.read(blobPath(name))?.equals(bytes)) await this.disk.replace(blobPath(name), bytes);
        },
      });
      const result = await work(draft);
      if (hasNewBlobs) await this.disk.syncFolder(BLOBS_FOLDER);
      if (!draft.changes.isEmpty) await this.commit(view, draft.changes);
      for (const name of draft.deletedBlobs) await this.disk.remove(blobPath(name));
      return result;
    });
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
    return this.read(async () => {
      // What this process has cached says nothing of the files as they are now.
      this.view = undefined;
      await this.refresh().tables.verify();
    });
  }

  compact(): Promise<void> {
    return this.locked(async () => {
      if (!this.refresh().journal.isEmpty) await this.checkpoint();
      this.hasWritten = false;
    });
  }

  async close(): Promise<void> {
    await this.queue;
    if (this.hasWritten) await this.compact();
  }

  private async commit(view: View, changes: Changes): Promise<void> {
    const { generation, tables } = view.tables.manifest;
    view.journalLength = await this.disk.append(journalFile(generation), view.journalLength, formatEntry(changes));
    view.journal.absorb(changes);
    this.hasWritten = true;
    const size = Object.values(tables).reduce((sum, table) => sum + table.size, 0);
    // The write is safe in the journal, so it must not be reported as failed. `close` meets the same trouble again.
    if (view.journalLength > Math.max(JOURNAL_ALLOWANCE, size)) await this.checkpoint().catch(() => {});
  }

  private async checkpoint(): Promise<void> {
    const { tables, journal } = this.refresh();
    this.view = undefined;
    await checkpoint(this.disk, tables, journal);
  }

  /** Catches up with what other processes wrote. */
  private refresh(): View {
    const manifestText = this.disk.read(MANIFEST_FILE)?.toString();
    const view =
      this.view && this.view.manifestText === manifestText
        ? this.view
        : {
            manifestText,
            tables: new Tables(this.disk, parseManifest(this.disk, manifestText)),
            journal: new Changes(),
            journalLength: 0,
          };
    this.view = undefined;
    if (manifestText !== undefined) {
      const file = journalFile(view.tables.manifest.generation);
      const news = this.disk.read(file, view.journalLength);
      if (news === undefined) throw damaged(this.disk.locate(file), 'is missing or cut short');
      view.journalLength += replay(news, view.journal, this.disk.locate(file));
    }
    this.view = view;
    return view;
  }

  /** A backup on a read-only disk has no writer to keep out. */
  private lockToRead(): Promise<Release> {
    return this.disk.lock('store').catch((error) => {
      if (['EROFS', 'EACCES', 'ENOSPC'].includes(systemCode(error) ?? '')) return () => {};
      throw error;
    });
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
    return new TempodexError('store', `Cannot use the store in ${folder}: ${error.message}`, {
      hint: 'Check that it is a folder that you may write to, and that the disk has room. What was saved before is intact.',
      cause: error,
    });
  }
}
