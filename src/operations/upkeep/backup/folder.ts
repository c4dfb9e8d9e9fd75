// The backups that tempodex makes by itself, and so looks after: the daily ones, and those of what a restore replaced.
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { systemCode } from '../../../base/errors.js';
import { fileError } from '../../../config/private-file.js';
import type { Day } from '../../../schema/day.js';
import type { Workspace } from '../../workspace.js';
import type { KeptBackup } from '../results.js';

const FILE_NAME = /^(daily|replaced)-(\d{4}-\d\d-\d\d)(?:-\d+)?\.backup$/;

export const backupFolderOf = ({ config, home }: Workspace) => config.backups.folder ?? home.backupsFolder;

export const dailyFileOf = (workspace: Workspace, day: Day) => join(backupFolderOf(workspace), `daily-${day}.backup`);

/** The usual folder counts too, since it holds what was made before the setting. */
export const backupFoldersOf = (workspace: Workspace) => [
  ...new Set([backupFolderOf(workspace), workspace.home.backupsFolder]),
];

export async function namesIn(folder: string): Promise<string[]> {
  try {
    return await readdir(folder);
  } catch (error) {
    if (systemCode(error) === 'ENOENT' || systemCode(error) === 'ENOTDIR') return [];
    throw fileError('read', folder, error);
  }
}

/** The newest first. */
export async function backups(workspace: Workspace): Promise<KeptBackup[]> {
  const found: KeptBackup[] = [];
  for (const folder of backupFoldersOf(workspace)) {
    for (const name of await namesIn(folder)) {
      const [, kind, day] = FILE_NAME.exec(name) ?? [];
      if (day) found.push({ file: join(folder, name), kind: kind as KeptBackup['kind'], day: day as Day });
    }
  }
  return found.sort((a, b) => b.day.localeCompare(a.day) || b.file.localeCompare(a.file));
}

/** Runs work on those backups while nobody else makes, thins or rewrites one. */
export function withBackups<Result>({ tree }: Workspace, work: () => Promise<Result>): Promise<Result> {
  return tree.store.exclusive('backups', work);
}
