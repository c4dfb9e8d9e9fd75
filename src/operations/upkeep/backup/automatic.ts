import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { TEMPORARY_SUFFIX } from '../../../base/durable.js';
import { messageOf } from '../../../base/errors.js';
import { allDevices } from '../../../sides/devices/device.js';
import { MOUNTS } from '../../../sync/state.js';
import type { Workspace } from '../../workspace.js';
import type { BackupStatus } from '../results.js';
import { backupFolderOf, backups, dailyFileOf, namesIn, withBackups } from './folder.js';
import { daysToKeep } from './thinning.js';

/** A text that differs whenever a backup would hold something new. It opens no record. Unset for an empty store. */
async function markOf({ tree, settings }: Workspace): Promise<string | undefined> {
  const state = await tree.read(async (reader) => {
    const { position, lastRun, lastConflict, books } = reader.head;
    if (lastRun === 0) return undefined;
    const mounts: string[] = [];
    for await (const [, { id, cursor, pending }] of reader.data.scan(MOUNTS))
      mounts.push(`${id} ${cursor} ${pending.length}`);
    return [position, lastRun, lastConflict, books, mounts.sort(), await allDevices(reader)];
  });
  return (
    state &&
    createHash('sha1')
      .update(JSON.stringify([state, await settings.text()]))
      .digest('hex')
  );
}

/** The store's mark, if a backup is due. */
async function dueMark(workspace: Workspace, file: string): Promise<string | undefined> {
  if (existsSync(file)) return undefined;
  const [mark, { daily }] = [await markOf(workspace), await workspace.status.backups()];
  const isCovered = daily !== undefined && daily.mark === mark && existsSync(daily.file);
  return isCovered ? undefined : mark;
}

/** Removes what a backup that was cut off has left. The caller holds the backups' lock. */
export async function removeDrafts(folder: string): Promise<void> {
  for (const name of await namesIn(folder))
    if (/^\.[0-9a-f]{12}\./.test(name) && name.endsWith(TEMPORARY_SUFFIX))
      await rm(join(folder, name), { force: true });
}

async function thin(workspace: Workspace): Promise<void> {
  const folder = backupFolderOf(workspace);
  const daily = (await backups(workspace)).filter(({ kind, file }) => kind === 'daily' && dirname(file) === folder);
  const days = daily.map(({ day }) => day);
  const kept = daysToKeep(days, workspace.tree.moment().today, workspace.config.backups);
  for (const { file, day } of daily) if (!kept.has(day)) await rm(file, { force: true });
}

async function backUp(workspace: Workspace, file: string, mark: string, signal: AbortSignal | undefined) {
  const { status, tree, config } = workspace;
  const [{ headerOf }, { writeBackup }] = [await import('./create.js'), await import('./write.js')];
  // A folder of the user's choice may be on a disk that is not mounted, so what is above it is never made.
  if (!existsSync(dirname(file)))
    await mkdir(dirname(file), { mode: 0o700, recursive: config.backups.folder === undefined });
  await removeDrafts(dirname(file));
  const header = await headerOf(workspace);
  await tree.store.snapshot((data) => writeBackup(file, data, header, signal));
  const { manual } = await status.backups();
  await status.saveBackups({ manual, daily: { file, createdAt: header.createdAt, mark } });
  await thin(workspace);
}

type Outcome = { readonly file: string; readonly problem?: undefined } | { readonly problem: string };

/**
 * Makes today's backup, if there is none and something has changed since the last. It never throws, since a backup that
 * fails must stop no sync.
 */
export async function backUpIfDue(workspace: Workspace, signal?: AbortSignal): Promise<Outcome | undefined> {
  const { config, tree, status } = workspace;
  if (!config.backups.automatic) return undefined;
  const file = dailyFileOf(workspace, tree.moment().today);
  try {
    if ((await dueMark(workspace, file)) === undefined) return undefined;
    return await withBackups(workspace, async () => {
      // Another process may have been quicker.
      const mark = await dueMark(workspace, file);
      if (mark === undefined) return undefined;
      await backUp(workspace, file, mark, signal);
      return { file };
    });
  } catch (error) {
    if (signal?.aborted) return undefined;
    const problem = `The automatic backup to ${dirname(file)} failed: ${messageOf(error)}`;
    await status.saveBackups({ ...(await status.backups()), problem }).catch(() => {});
    return { problem };
  }
}

export async function backupStatus(workspace: Workspace): Promise<BackupStatus> {
  const { daily, manual, problem } = await workspace.status.backups();
  const { automatic } = workspace.config.backups;
  const made = [...(daily && existsSync(daily.file) ? [daily] : []), ...(manual ? [manual] : [])];
  const [last] = made.sort((a, b) => b.createdAt.localeCompare(a.createdAt));
  return {
    automatic,
    folder: backupFolderOf(workspace),
    last: last ? { file: last.file, createdAt: last.createdAt } : null,
    problem: (automatic && problem) || null,
  };
}
