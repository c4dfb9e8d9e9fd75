import { open, readdir, realpath } from 'node:fs/promises';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { TempodexError } from '../../../base/errors.js';
import { certificateFolderOf } from '../../../config/home.js';
import { readIfThere } from '../../../config/private-file.js';
import type { InputOf } from '../../inputs.js';
import type { Workspace } from '../../workspace.js';
import type { BackupSummary } from '../results.js';
import { type Belongings, type Header, SERVER_FILE_NAME } from './format.js';
import { writeBackup } from './write.js';

async function secretsOf({ config, secrets }: Workspace): Promise<Belongings['secrets']> {
  const found: Belongings['secrets'][number][] = [];
  for (const remote of config.remotes.keys()) {
    for (const kind of ['password', 'oauth'] as const) {
      const secret = await secrets.read(remote, kind);
      if (secret !== undefined) found.push({ remote, kind, secret });
    }
  }
  return found;
}

async function serverFilesOf({ home, database }: Workspace): Promise<Belongings['serverFiles']> {
  // A host's key is the operator's, and a workspace's backup may be handed to its owner.
  if (database !== undefined) return [];
  const folder = certificateFolderOf(home);
  const names = (await readdir(folder).catch(() => [])).filter((name) => SERVER_FILE_NAME.test(name));
  return Promise.all(names.map(async (name) => ({ name, text: (await readIfThere(join(folder, name))) ?? '' })));
}

export async function headerOf(workspace: Workspace, { withSecrets = false } = {}): Promise<Header> {
  return {
    createdAt: workspace.tree.moment().now,
    settings: await workspace.settings.text(),
    secrets: withSecrets ? await secretsOf(workspace) : [],
    serverFiles: await serverFilesOf(workspace),
  };
}

/** Whether a file is there that holds something other than gzip. */
async function isOtherFile(path: string): Promise<boolean> {
  const file = await open(path, 'r').catch(() => undefined);
  if (!file) return false;
  try {
    if (!(await file.stat()).isFile()) return true;
    const { buffer, bytesRead } = await file.read(Buffer.alloc(2), 0, 2, 0);
    return bytesRead > 0 && buffer.toString('hex') !== '1f8b';
  } finally {
    await file.close();
  }
}

/** A slip in the name must not cost an export, the configuration or a file of the store. */
async function checkTarget({ home }: Workspace, file: string): Promise<void> {
  if (file.startsWith(`${await realpath(home.storeFolder).catch(() => home.storeFolder)}${sep}`)) {
    throw new TempodexError('usage', 'A backup cannot be kept inside the store.', {
      hint: 'Name a file elsewhere, at best on another disk.',
    });
  }
  if (!(await isOtherFile(file))) return;
  throw new TempodexError('usage', `${file} exists and is not a backup, so it was left as it is.`, {
    hint: 'Name a new file, such as contacts.backup.',
  });
}

/** Through a link, so that the link stays one. */
async function realTarget(file: string): Promise<string> {
  const path = resolve(file);
  const folder = await realpath(dirname(path)).catch(() => dirname(path));
  return realpath(path).catch(() => join(folder, basename(path)));
}

/** Writes the store as it is at one moment, with the settings. Others go on using the store meanwhile. */
export async function createBackup(workspace: Workspace, input: InputOf<'createBackup'>): Promise<BackupSummary> {
  const file = await realTarget(input.file);
  await checkTarget(workspace, file);
  const header = await headerOf(workspace, input);
  const tally = await workspace.tree.store.snapshot((data) => writeBackup(file, data, header));
  const { status } = workspace;
  // The backup is made, even if this machine's disk is too full for a note of it.
  await status
    .saveBackups({ ...(await status.backups()), manual: { file, createdAt: header.createdAt } })
    .catch(() => {});
  return tally.summary(file, header);
}
