import { messageOf } from '../../base/errors.js';
import { ACCOUNTS } from '../../operations/remotes/accounts.js';
import { knownBooks } from '../../operations/remotes/book-trees.js';
import { connectionOptions, settingsOf } from '../../operations/remotes/connections.js';
import type { Workspace } from '../../operations/workspace.js';
import type { RemoteWatch } from '../../remotes/connection.js';
import { connect, kindOf } from '../../remotes/kinds.js';

/** A remote that keeps changing is not waited out for more looks than this. */
const MOST_RESTLESS_LOOKS = 10;

interface Sight {
  /** The same for two looks between which nothing changed. */
  readonly mark: string;
  /** Whether a sync has yet to see it so. */
  readonly isNews: boolean;
}

/** One remote. A change counts once two looks in a row agree, so that a save or a checkout is taken in whole. */
class Follower {
  private watch: RemoteWatch | undefined;
  private isLooking = false;
  private isClosed = false;
  private lastMark: string | undefined;
  private settledMark: string | undefined;
  private restlessLooks = 0;
  private change: Sight | undefined;

  constructor(
    private readonly name: string,
    readonly settings: string,
  ) {}

  /** Gives the change that earlier looks have found, once. It never waits for a look, as a network mount can hang. */
  poll(workspace: Workspace): Sight | undefined {
    const { change } = this;
    this.change = undefined;
    const isDue = this.lastMark !== this.settledMark || (this.watch?.isDue ?? true);
    if (isDue && !this.isLooking) void this.lookOnce(workspace);
    return change;
  }

  close(): void {
    this.isClosed = true;
    this.watch?.close();
  }

  private async lookOnce(workspace: Workspace): Promise<void> {
    this.isLooking = true;
    // The sync that follows reports the failure.
    const sight = await this.look(workspace).catch((error) => ({ mark: messageOf(error), isNews: true }));
    this.isLooking = false;
    if (this.isClosed) this.watch?.close();
    const isStill = sight.mark === this.lastMark;
    this.lastMark = sight.mark;
    this.restlessLooks = isStill ? 0 : this.restlessLooks + 1;
    if (!isStill && this.restlessLooks < MOST_RESTLESS_LOOKS) return;
    this.restlessLooks = 0;
    if (sight.mark !== this.settledMark) this.change = sight;
    this.settledMark = sight.mark;
  }

  private async look(workspace: Workspace): Promise<Sight> {
    const { name } = this;
    const settings = settingsOf(workspace, name);
    const { account, known } = await workspace.tree.read(async (reader) => {
      const stored = await reader.data.get(ACCOUNTS, name);
      return { account: stored, known: await knownBooks(reader, name, settings, stored) };
    });
    this.watch ??= (await connect(connectionOptions(workspace, name, settings))).watch?.();
    const all = (await this.watch?.look(known)) ?? [];
    const books = all.filter(({ url }) => !account?.unmounted?.includes(url));
    const isSynced = books.every(({ url, token }) => known.some((book) => book.url === url && book.token === token));
    return { mark: JSON.stringify(books), isNews: !isSynced || books.length !== account?.books.length };
  }
}

/** Follows the remotes that are on this machine, so that a change to one need not wait for the schedule. */
export class RemoteWatches {
  private readonly followers = new Map<string, Follower>();

  /** Which of these remotes have changed since their last sync. For one that is `failing`, any change may be the cure. */
  poll(workspace: Workspace, names: readonly string[], failing: readonly string[]): string[] {
    const { remotes } = workspace.config;
    for (const [name, follower] of this.followers) {
      if (follower.settings === JSON.stringify(remotes.get(name))) continue;
      follower.close();
      this.followers.delete(name);
    }
    const changed: string[] = [];
    for (const name of names) {
      const settings = remotes.get(name);
      if (!settings || !kindOf(settings.url).isLocal) continue;
      const follower = this.followers.get(name) ?? new Follower(name, JSON.stringify(settings));
      this.followers.set(name, follower);
      const change = follower.poll(workspace);
      if (change && (change.isNews || failing.includes(name))) changed.push(name);
    }
    return changed;
  }

  close(): void {
    for (const follower of this.followers.values()) follower.close();
  }
}
