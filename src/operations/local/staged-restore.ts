import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { editConfig, loadConfig } from '../../config/file.js';
import { certificateFolderOf, type Home, stagedRestoreFileOf } from '../../config/home.js';
import { readIfThere, writePrivately } from '../../config/private-file.js';
import { removeSecret, saveSecret } from '../../config/secrets.js';
import { DamageError } from '../../store/damage.js';
import type { Store } from '../../store/store.js';
import { aftermathOf, RESTORES, RESTORES_KEY, type StagedRestore } from '../upkeep/restores.js';

/** Every step can be made twice. */
async function putInPlace(home: Home, { settings, secrets, serverFiles, addresses }: StagedRestore): Promise<void> {
  if (settings !== undefined || (await readIfThere(home.configFile)))
    await writePrivately(home.configFile, settings ?? '');
  const { moved, toPause } = aftermathOf(await loadConfig(home).catch(() => undefined), addresses);
  for (const name of moved) for (const kind of ['password', 'oauth'] as const) await removeSecret(home, name, kind);
  for (const name of toPause) await editConfig(home, ['remotes', name, 'paused'], true);
  for (const { remote, kind, secret } of secrets) await saveSecret(home, remote, kind, secret);
  for (const { name, text } of serverFiles) await writePrivately(join(certificateFolderOf(home), name), text);
}

/** Puts a restored store's settings and secrets in place, or drops those of a restore that never got so far. */
export async function finishRestore(home: Home, store: Store): Promise<void> {
  const file = stagedRestoreFileOf(home);
  try {
    // A restore stages while it holds off the store's other users, so in here it has either committed or ended.
    await store.read(async (data) => {
      const text = await readIfThere(file);
      if (text === undefined) return;
      const staged: StagedRestore = JSON.parse(text);
      if (staged.id === (await data.get(RESTORES, RESTORES_KEY))) await putInPlace(home, staged);
      await rm(file, { force: true });
    });
  } catch (error) {
    // A restore that was cut off over a damaged store is to be made again, which needs the settings.
    if (!(error instanceof DamageError)) throw error;
  }
}
