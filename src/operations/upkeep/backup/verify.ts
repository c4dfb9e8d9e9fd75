import { resolve } from 'node:path';
import type { InputOf } from '../../inputs.js';
import type { Workspace } from '../../workspace.js';
import type { BackupSummary } from '../results.js';
import { readBackup } from './read.js';

/** Reads a backup to its end, and fails if any of it is not as it was written. */
export async function verifyBackup(_: Workspace, { file }: InputOf<'verifyBackup'>): Promise<BackupSummary> {
  return (await readBackup(resolve(file))).summary;
}
