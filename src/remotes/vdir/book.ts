import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import { batchesOf } from '../../base/batches.js';
import { TempodexError } from '../../base/errors.js';
import { checkWestern } from '../../formats/import/code-pages.js';
import type { Fetched, Href, ListedCard, Listing, Remote, Written } from '../../sync/remote.js';
import { readCardFile } from './card-file.js';
import { wasSwapped } from './failures.js';
import { type FolderIdentity, folderIdentityOf, mayBeSameFolder } from './identity.js';
import { filePathOf, isCardName, isConflictCopy } from './names.js';
import { FILES_A_TURN, readFolder, scanFolder, statFolder } from './scan.js';
import { putCard, removeCard, removeLeftovers } from './writing.js';

/** A batch is handed over once it is this large, so that a book of photos is never in memory whole. */
const BYTES_A_BATCH = 8 << 20;
/** How long a folder must have been still before a file counts as gone, and how often that is waited for. */
const STILL_MILLISECONDS = 300;
const MOST_WAITS = 10;
/** No content has this ETag, so the card is fetched, and the fetch says what is wrong. */
const UNREADABLE = 'unreadable';
const CONFLICT_MARKER = /^(?:<{7}|>{7})(?: |\r?$)/m;

/** Read as Western, such a name would be garbled on every other remote, and then in the file itself. */
function encodingTrouble(body: Buffer): string | undefined {
  try {
    checkWestern(body, true);
    return undefined;
  } catch (error) {
    if (!(error instanceof TempodexError)) throw error;
    return `${error.message.replace(/^It/, 'it')} Convert it to UTF-8`;
  }
}

/** Why a file is no version of its contact, though it may parse as a card. */
function objectionTo(href: Href, body: Buffer): string | undefined {
  if (isConflictCopy(href)) return "it is another program's conflict copy. Move what you need out of it, and delete it";
  const hasMarker = (body.includes('<<<<<<<') || body.includes('>>>>>>>')) && CONFLICT_MARKER.test(body.toString());
  return hasMarker ? 'it holds the markers of a merge conflict. Resolve that first' : encodingTrouble(body);
}

/** One folder of `.vcf` files, for one sync. */
export class FolderBook implements Remote {
  /** What the folder held when it was last listed, and what we have written since. */
  private seen: Set<Href> | undefined;
  /** What the last listing found, until the first write has tidied up among it. */
  private untidied: readonly string[] = [];

  /**
   * @param identity That of the folder which was found at this path. Nothing is read from another, or written to it.
   * @param wait Stands in for the pause in which an editor or git may put a file back.
   */
  constructor(
    private readonly folder: string,
    private identity?: FolderIdentity,
    private readonly wait: (milliseconds: number) => Promise<void> = sleep,
  ) {}

  async list(token?: string): Promise<Listing> {
    const scan = await scanFolder(this.folder);
    this.identity ??= scan.identity;
    await this.checkIsSameFolder();
    this.seen = new Set(scan.entries);
    this.untidied = scan.entries;
    if (scan.token === token) return { complete: false, cards: [], removed: [], token };

    const cards: ListedCard[] = [];
    for (const batch of batchesOf(scan.cards, FILES_A_TURN)) {
      for (const href of batch) {
        const file = readCardFile(filePathOf(this.folder, href));
        if (file.status !== 'missing') cards.push({ href, etag: file.status === 'found' ? file.etag : UNREADABLE });
      }
      await setImmediate();
    }
    return { complete: true, cards, removed: [], token: scan.token };
  }

  async *fetch(hrefs: readonly Href[]): AsyncGenerator<Fetched[]> {
    const absent: Href[] = [];
    let batch: Fetched[] = [];
    let bytes = 0;
    for (const href of hrefs) {
      const card = this.read(href);
      if (card.status === 'missing') absent.push(href);
      else batch.push(card);
      if (card.status === 'found') bytes += card.body.length;
      if (batch.length < FILES_A_TURN && bytes < BYTES_A_BATCH) continue;
      yield batch;
      [batch, bytes] = [[], 0];
    }
    if (batch.length > 0) yield batch;
    if (absent.length > 0) yield await this.confirmAbsence(absent);
  }

  hrefFor(name: string): Href {
    return `${name}.vcf`;
  }

  async put(href: Href, card: string, etag?: string): Promise<Written> {
    await this.prepareWrite();
    this.seen?.add(href);
    return putCard(this.folder, href, card, etag);
  }

  async remove(href: Href, etag: string): Promise<Written> {
    await this.prepareWrite();
    return removeCard(this.folder, href, etag);
  }

  private read(href: Href): Fetched {
    const file = readCardFile(filePathOf(this.folder, href));
    if (file.status !== 'found') return { ...file, href };
    const reason = objectionTo(href, file.body);
    return reason
      ? { status: 'unreadable', href, reason }
      : { status: 'found', href, etag: file.etag, body: file.body };
  }

  /**
   * Vim and git take a file away before they write its new version, perhaps under another name. So a card is missing
   * only if it still is once the folder has been still for a moment, and no file has come that we have not seen.
   */
  private async confirmAbsence(hrefs: readonly Href[]): Promise<Fetched[]> {
    const isStill = await this.waitUntilStill();
    const cards = hrefs.map((href) => this.read(href));
    const entries = await readFolder(this.folder);
    await this.checkIsSameFolder();
    const { seen } = this;
    const hasNewcomer = seen && entries.some((href) => isCardName(href) && !seen.has(href));
    if (isStill && !hasNewcomer) return cards;
    const reason = 'another program is changing the folder. The next sync looks again';
    return cards.map((card) => (card.status === 'missing' ? { status: 'unreadable', href: card.href, reason } : card));
  }

  private async waitUntilStill(): Promise<boolean> {
    let before = await statFolder(this.folder);
    for (let waits = 0; waits < MOST_WAITS; waits++) {
      await this.wait(STILL_MILLISECONDS);
      const after = await statFolder(this.folder);
      if (after.mtimeNs === before.mtimeNs) return true;
      before = after;
    }
    return false;
  }

  private async checkIsSameFolder(): Promise<void> {
    const now = folderIdentityOf(await statFolder(this.folder));
    if (this.identity && !mayBeSameFolder(this.identity, now)) throw wasSwapped(this.folder);
  }

  private async prepareWrite(): Promise<void> {
    await this.checkIsSameFolder();
    const entries = this.untidied;
    this.untidied = [];
    await removeLeftovers(this.folder, entries);
  }
}
