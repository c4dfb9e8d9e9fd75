import { countConflicts } from '../../books/log/conflicts.js';
import type { Reader } from '../../books/tree/transaction.js';
import type { RemoteSettings } from '../../config/settings.js';
import { formatBookPath } from '../../schema/book-path.js';
import { deviceHolds } from '../../sides/guard/device-holds.js';
import { placesOf } from '../../sides/links.js';
import { statesOf } from '../../sync/state.js';
import { ACCOUNTS, bookOf, unsyncedBooks } from '../remotes/accounts.js';
import { backupStatus } from '../upkeep/backup/automatic.js';
import type { LastSync, Workspace } from '../workspace.js';
import { deviceJson, failureJson, heldJson, setAsideJson } from './reports.js';
import type { RemoteStatus, Status } from './results.js';

async function count(entries: AsyncIterable<unknown>): Promise<number> {
  let total = 0;
  for await (const _ of entries) total++;
  return total;
}

function clockWarning(offsetDays: number): string {
  const days = Math.abs(offsetDays) === 1 ? 'over a day' : `${Math.abs(offsetDays)} days`;
  const relation = offsetDays > 0 ? 'ahead of' : 'behind';
  return `At the last sync, this machine's clock was ${days} ${relation} the server's. Set the one that is wrong, or changes get wrong dates.`;
}

async function remoteStatus(
  reader: Reader,
  name: string,
  settings: RemoteSettings,
  last: LastSync | undefined,
): Promise<RemoteStatus> {
  const states = [...(await statesOf(reader, name)).values()];
  let cards = 0;
  for (const state of states) cards += await count(reader.data.scan(placesOf(state)));
  const account = await reader.data.get(ACCOUNTS, name);
  const books = account?.books.map((book) => bookOf(settings, book)) ?? [settings.book];
  const clockOffsetDays = states.find((state) => state.clockOffsetDays !== undefined)?.clockOffsetDays ?? null;
  return {
    name,
    url: settings.url,
    book: formatBookPath(settings.book),
    books: books.map(formatBookPath),
    unsynced: await unsyncedBooks(reader, account),
    mode: settings.mode,
    paused: settings.paused,
    cards,
    lastSuccess: last?.lastSuccess ?? null,
    lastAttempt: last?.lastAttempt ?? null,
    clockOffsetDays,
    warnings: clockOffsetDays === null ? [] : [clockWarning(clockOffsetDays)],
    error: failureJson(last?.error),
    held: states.flatMap((state) => state.held).map(heldJson),
    setAside: states.flatMap((state) => state.setAside).map(setAsideJson),
  };
}

/** Guests are not told where the machine's files or its database are. */
function whereabouts({ home, name, database, isGuest }: Workspace): Pick<Status, 'configFile' | 'storeFolder'> {
  if (isGuest) return { configFile: '', storeFolder: database === undefined ? '' : `workspace ${name}` };
  if (database === undefined) return { configFile: home.configFile, storeFolder: home.storeFolder };
  return { configFile: home.configFile, storeFolder: `workspace ${name} at ${database}` };
}

export async function status(workspace: Workspace): Promise<Status> {
  const lastSyncs = await workspace.status.lastSyncs();
  const { running, pid = null, url = null, startedAt = null } = await workspace.status.daemon();
  const backups = await backupStatus(workspace);
  return workspace.tree.read(async (reader) => {
    const remotes: RemoteStatus[] = [];
    for (const [name, settings] of workspace.config.remotes)
      remotes.push(await remoteStatus(reader, name, settings, lastSyncs.get(name)));
    return {
      remotes,
      devices: (await deviceHolds(reader)).map(deviceJson),
      daemon: { running, pid, url, startedAt },
      conflicts: await countConflicts(reader),
      backups: workspace.isGuest
        ? { ...backups, folder: '', last: backups.last && { ...backups.last, file: '' } }
        : backups,
      ...whereabouts(workspace),
    };
  });
}
