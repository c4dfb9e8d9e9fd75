import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { TempodexError } from '../../../base/errors.js';
import { Tree } from '../../../books/tree/tree.js';
import { allDevices } from '../../../sides/devices/device.js';
import { DamageError } from '../../../store/damage.js';
import type { Store } from '../../../store/store.js';
import type { InputOf } from '../../inputs.js';
import { reloaded, type Workspace } from '../../workspace.js';
import { addressesOf, RESTORES, RESTORES_KEY } from '../restores.js';
import type { RestoreBackupResult } from '../results.js';
import { headerOf } from './create.js';
import { withBackups } from './folder.js';
import type { Header } from './format.js';
import { loadBackup } from './load.js';
import { readHeader } from './read.js';
import { presumeSent } from './unsent.js';
import { writeBackup } from './write.js';

// The backup is loaded into a new store, which takes the old one's place in one step. Settings and secrets are not in
// the store, so they are first staged under an id that the new store holds, and whoever next loads the settings and
// finds that id puts them in place. So a kill at any point leaves the old installation or the new one.

const orIfDamaged =
  <Value>(value: Value) =>
  (error: unknown) =>
    error instanceof DamageError ? value : Promise.reject(error);

function holdsAnything(store: Store): Promise<boolean> {
  const isUsed = new Tree(store).read(
    async (reader) => reader.head.lastRun > 0 || (await allDevices(reader)).length > 0,
  );
  return isUsed.catch(orIfDamaged(true));
}

function inUse({ name }: Workspace, what: string): TempodexError {
  // On PostgreSQL, another TEMPODEX_HOME would lead to the very same workspace.
  const [place, elsewhere] =
    name === undefined
      ? ['This installation', 'set TEMPODEX_HOME to an empty folder']
      : [`The workspace "${name}"`, 'make a new one with `tempodex workspace add NAME`'];
  return new TempodexError('usage', `${place} is in use: it has ${what}. Nothing was changed.`, {
    hint: `Add --replace to restore over it, which first saves it as a backup. Or ${elsewhere}, and restore there.`,
  });
}

async function freeFileFor({ home, tree }: Workspace): Promise<string> {
  await mkdir(home.backupsFolder, { recursive: true, mode: 0o700 });
  for (let number = 1; ; number++) {
    const file = join(home.backupsFolder, `replaced-${tree.moment().today}-${number}.backup`);
    if (!existsSync(file)) return file;
  }
}

/** A damaged store cannot be backed up. Then only the settings are, and the store's files are to be kept. */
async function saveReplaced(workspace: Workspace, old: Store, empty: Store) {
  const [file, header] = [await freeFileFor(workspace), await headerOf(workspace)];
  const save = (store: Store) => store.snapshot((data) => writeBackup(file, data, header)).then(() => true);
  const isWhole = await save(old).catch(orIfDamaged(false));
  if (!isWhole) await save(empty);
  return { file, isWhole };
}

async function replaceStore(workspace: Workspace, file: string, header: Header, mayReplace: boolean) {
  const { tree, config, settings } = workspace;
  const present = await settings.text();
  const losesSettings = Boolean(present) && present !== header.settings;
  if (!mayReplace && losesSettings && config.remotes.size > 0) throw inUse(workspace, 'remotes of its own');
  let result: Omit<RestoreBackupResult, 'setAside' | 'paused' | 'needLogin'> | undefined;
  const setAside = await tree.store.replace(async (fresh, old) => {
    const isUsed = await holdsAnything(old);
    if (isUsed && !mayReplace) throw inUse(workspace, 'contacts or devices');
    const { summary, header: belongings } = await loadBackup(file, fresh);
    const unsent = await presumeSent(new Tree(fresh, tree.settings));
    const replaced =
      isUsed || losesSettings ? await fresh.temporary((empty) => saveReplaced(workspace, old, empty)) : undefined;
    const id = randomUUID();
    await fresh.write(async (data) => data.put(RESTORES, RESTORES_KEY, id));
    await settings.stage({ ...belongings, id, addresses: addressesOf(config) });
    result = { ...summary, unsent, replaced: replaced?.file ?? null };
    return replaced?.isWhole === false ? 'keep' : 'discard';
  });
  return { ...(result as NonNullable<typeof result>), setAside: setAside ?? null };
}

async function remotesThatNeedLogin({ config, secrets }: Workspace): Promise<string[]> {
  const names: string[] = [];
  for (const [name, { oauth, user, passwordEnv, passwordCommand }] of config.remotes) {
    const savesPassword = user !== undefined && passwordEnv === undefined && passwordCommand === undefined;
    if (!oauth && !savesPassword) continue;
    if ((await secrets.read(name, oauth ? 'oauth' : 'password')) === undefined) names.push(name);
  }
  return names;
}

/** Makes this installation the one in the backup, all or nothing. */
export async function restoreBackup(
  workspace: Workspace,
  input: InputOf<'restoreBackup'>,
): Promise<RestoreBackupResult> {
  const file = resolve(input.file);
  const header = await readHeader(file);
  return workspace.tree.store.exclusive('sync', async () => {
    const result = await withBackups(workspace, () => replaceStore(workspace, file, header, input.replace ?? false));
    const restored = await reloaded(workspace);
    const paused = [...restored.config.remotes].flatMap(([name, { mode }]) => (mode === 'push' ? [name] : []));
    return { ...result, paused, needLogin: await remotesThatNeedLogin(restored) };
  });
}
