import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { TempodexError } from '../../base/errors.js';
import type { ContactRecord } from '../../books/records/record.js';
import { RECORDS } from '../../books/tree/tables.js';
import { Tree } from '../../books/tree/tree.js';
import type { ForgetResult } from '../contacts/results.js';
import { removeDrafts } from '../upkeep/backup/automatic.js';
import { backupFoldersOf, backups } from '../upkeep/backup/folder.js';
import { loadBackup } from '../upkeep/backup/load.js';
import { readBackup } from '../upkeep/backup/read.js';
import { writeBackup } from '../upkeep/backup/write.js';
import type { Workspace } from '../workspace.js';
import { eraseEverywhere } from './erase.js';

/**
 * The person's records in a backup. One from before the store was last filled afresh knows them by their UID alone,
 * but a contact that has that UID and is still in the store is someone else.
 */
async function recordsIn(file: string, person: readonly ContactRecord[], tree: Tree): Promise<ContactRecord[]> {
  const ids = new Set<string>(person.map(({ id }) => id));
  const uids = new Set(person.map(({ uid }) => uid));
  const candidates: ContactRecord[] = [];
  await readBackup(file, (part) => {
    if (!('table' in part) || part.table !== RECORDS.name) return;
    const record = RECORDS.codec.decode(part.stored);
    if (ids.has(record.id) || uids.has(record.uid)) candidates.push(record);
  });
  const present = await tree.read((reader) => reader.records(candidates.map(({ id }) => id)));
  return candidates.filter(({ id }) => ids.has(id) || !present.some((other) => other.id === id));
}

/** Returns false if the person was then merged into someone else, whose values cannot be told from theirs. */
async function rewriteWithout({ tree }: Workspace, file: string, records: ContactRecord[]): Promise<boolean> {
  if (records.some(({ mergedInto }) => mergedInto && !records.some(({ id }) => id === mergedInto))) return false;
  await tree.store.temporary(async (store) => {
    const { header } = await loadBackup(file, store);
    // As of its own moment, so that nothing else in it changes.
    await eraseEverywhere(
      new Tree(store, { ...tree.settings, clock: () => new Date(header.createdAt) }),
      async () => records,
    );
    await store.snapshot((data) => writeBackup(file, data, header));
  });
  return true;
}

async function eraseFrom(workspace: Workspace, file: string, person: readonly ContactRecord[]) {
  try {
    const records = await recordsIn(file, person, workspace.tree);
    if (records.length === 0) return undefined;
    if (await rewriteWithout(workspace, file, records)) return 'erased';
  } catch (error) {
    // A full disk stops everything, and costs no backup. One that cannot be read may hold the person all the same.
    if (!(error instanceof TempodexError && error.code === 'invalid-input')) throw error;
  }
  await rm(file, { force: true });
  return 'deleted';
}

/** Takes a person out of every copy of the store that tempodex made by itself. The caller holds the backups' lock. */
export async function eraseFromBackups(
  workspace: Workspace,
  person: readonly ContactRecord[],
): Promise<ForgetResult['backups']> {
  const done: ForgetResult['backups'][number][] = [];
  const { daily } = await workspace.status.backups();
  // Its disk may not be mounted.
  if (daily && workspace.config.backups.folder && !existsSync(dirname(daily.file)))
    done.push({ place: dirname(daily.file), fate: 'out-of-reach' });
  for (const folder of backupFoldersOf(workspace)) await removeDrafts(folder);
  for (const { file } of await backups(workspace)) {
    const fate = await eraseFrom(workspace, file, person);
    if (fate) done.push({ place: file, fate });
  }
  for (const place of await workspace.tree.store.discardReplaced()) done.push({ place, fate: 'deleted' });
  return done;
}
