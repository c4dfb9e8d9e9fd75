import { CONFLICTS } from '../../books/tree/tables.js';
import type { RemoteSettings } from '../../config/settings.js';
import type { BookPath } from '../../schema/book-path.js';
import { type DeviceHolds, deviceHolds } from '../../sides/guard/device-holds.js';
import type { Held } from '../../sides/guard/rule.js';
import { placesOf } from '../../sides/links.js';
import type { SetAside } from '../../sync/report.js';
import { statesOf } from '../../sync/state.js';
import { type DaemonStatus, daemonStatus } from '../local/daemon-status.js';
import { ACCOUNTS, bookOf, unsyncedBooks } from '../remotes/accounts.js';
import type { Workspace } from '../workspace.js';
import { type LastSync, readOutcomes } from './last-syncs.js';

export interface RemoteStatus {
  readonly name: string;
  readonly settings: RemoteSettings;
  readonly outcome: LastSync | undefined;
  /** The books that its address books are mounted on. */
  readonly books: readonly BookPath[];
  /** The URLs of the account's address books that no remote syncs. */
  readonly unsynced: readonly string[];
  /** How many of its cards are linked to contacts. */
  readonly cards: number;
  readonly held: readonly Held[];
  readonly setAside: readonly SetAside[];
}

interface Status {
  readonly remotes: readonly RemoteStatus[];
  readonly devices: readonly DeviceHolds[];
  readonly daemon: DaemonStatus;
  readonly conflicts: number;
}

async function count(entries: AsyncIterable<unknown>): Promise<number> {
  let total = 0;
  for await (const _ of entries) total++;
  return total;
}

export async function statusOf(workspace: Workspace): Promise<Status> {
  const outcomes = await readOutcomes(workspace.home);
  const daemon = await daemonStatus(workspace.home);
  return workspace.tree.read(async (reader) => {
    const remotes: RemoteStatus[] = [];
    for (const [name, settings] of workspace.config.remotes) {
      const states = [...(await statesOf(reader, name)).values()];
      let cards = 0;
      for (const state of states) cards += await count(reader.data.scan(placesOf(state)));
      const [held, setAside] = [states.flatMap((state) => state.held), states.flatMap((state) => state.setAside)];
      const account = await reader.data.get(ACCOUNTS, name);
      const books = account?.books.map((book) => bookOf(settings, book)) ?? [settings.book];
      const unsynced = await unsyncedBooks(reader, account);
      remotes.push({ name, settings, outcome: outcomes.get(name), books, unsynced, cards, held, setAside });
    }
    return { remotes, devices: await deviceHolds(reader), daemon, conflicts: await count(reader.data.scan(CONFLICTS)) };
  });
}
