// The system's notices of a change make a look due at once. They do not come from every file system, nor through
// links, so a look is also due now and then: every second for a small folder, and less often for a large one.
import { type FSWatcher, watch } from 'node:fs';
import type { KnownBook, RemoteWatch } from '../connection.js';
import { folderAt } from './address.js';
import { findFolders } from './discovery.js';
import { scanFolder } from './scan.js';

/** The pause after a look, as a multiple of the time that the look took. */
const REST = 200;
const LONGEST_PAUSE_MILLISECONDS = 60_000;

export class FolderWatch implements RemoteWatch {
  private watchers: FSWatcher[] = [];
  private dueAt = 0;
  private hasNotice = false;
  private isClosed = false;

  constructor(
    private readonly root: string,
    private readonly descends: boolean,
  ) {}

  get isDue(): boolean {
    return this.hasNotice || performance.now() >= this.dueAt;
  }

  async look(known: readonly KnownBook[]): Promise<KnownBook[]> {
    const began = performance.now();
    this.hasNotice = false;
    try {
      const urls = (await findFolders(this.root, this.descends, known)).map(({ url }) => url);
      // A watcher stays with a folder that is moved away, so they are set anew each time.
      this.listenTo(urls.map(folderAt));
      const books: KnownBook[] = [];
      for (const url of urls) books.push({ url, token: (await scanFolder(folderAt(url))).token });
      return books;
    } finally {
      const now = performance.now();
      this.dueAt = now + Math.min((now - began) * REST, LONGEST_PAUSE_MILLISECONDS);
    }
  }

  close(): void {
    this.listenTo([]);
    this.isClosed = true;
  }

  private listenTo(folders: readonly string[]): void {
    if (this.isClosed) return;
    for (const watcher of this.watchers) watcher.close();
    const notice = () => {
      this.hasNotice = true;
    };
    this.watchers = folders.flatMap((folder) => {
      try {
        return watch(folder, { persistent: false }, notice).on('error', notice);
      } catch {
        // The system has no more watches to give. The regular looks remain.
        return [];
      }
    });
  }
}
