import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { TempodexError } from '../../base/errors.js';
import type { Home } from '../../config/home.js';
import { folderDisk, LOCKS_FOLDER } from '../../store/lowdb/disk.js';
import { lockHolder } from '../../store/lowdb/lock.js';
import type { DaemonStatus } from '../workspace.js';
import { readStateFile, writeStateFile } from './state-files.js';

const LOCK = 'daemon';
const FILE = 'daemon.json';

/** The lock says whether a daemon runs, since a killed one leaves its note behind but cannot keep a lock. */
export async function daemonStatus(home: Home): Promise<DaemonStatus> {
  const pid = lockHolder(join(home.storeFolder, LOCKS_FOLDER), LOCK);
  if (pid === undefined) return { running: false };
  const note = await readStateFile<DaemonStatus>(home, FILE);
  return note?.pid === pid ? { running: true, pid, url: note.url, startedAt: note.startedAt } : { running: true, pid };
}

export function noteDaemon(home: Home, note: Pick<DaemonStatus, 'url' | 'startedAt'>): Promise<void> {
  return writeStateFile(home, FILE, { pid: process.pid, ...note });
}

/** Runs `work` as the one daemon of this home, or refuses. */
export async function asOnlyDaemon(home: Home, work: () => Promise<void>): Promise<void> {
  const refuse = (): void => {
    const pid = lockHolder(join(home.storeFolder, LOCKS_FOLDER), LOCK);
    if (pid === undefined) return;
    throw new TempodexError('busy', `A daemon is already running for ${home.storeFolder}, as process ${pid}.`, {
      hint: 'It picks up changes to the configuration by itself. To start another, stop that one first.',
    });
  };
  refuse();
  // Of two that start together, the one that has to wait is refused too.
  const release = await folderDisk(home.storeFolder, refuse).lock(LOCK);
  try {
    await work();
  } finally {
    await rm(join(home.stateFolder, FILE), { force: true }).finally(release);
  }
}
