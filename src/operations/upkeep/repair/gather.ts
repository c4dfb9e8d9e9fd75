// The first step of a repair: every entry that can be had, from the damaged store and then from a backup.
import { TempodexError } from '../../../base/errors.js';
import type { RecordId } from '../../../books/records/record.js';
import { HEAD, HEAD_KEY, RECORDS } from '../../../books/tree/tables.js';
import type { TableKind } from '../../../store/table.js';
import type { Workspace } from '../../workspace.js';
import { backups } from '../backup/folder.js';
import { readBackup, readHeader } from '../backup/read.js';
import { rulesOf, tableKindOf } from '../catalogue.js';
import { Loader, storedTable } from '../loader.js';
import { isReadable } from '../readable.js';
import { RESTORES, RESTORES_KEY } from '../restores.js';
import type { BackupSummary } from '../results.js';
import type { Repair } from './state.js';

/** These are rebuilt, but first tell what the other tables have lost. */
const CLUES: readonly (TableKind | undefined)[] = ['feed', 'hrefs', 'search'];

/** A backup that has been read to its end. */
export interface GoodBackup extends BackupSummary {
  readonly lastRun: number;
  readonly restoreId: unknown;
}

export async function checkedBackup(file: string): Promise<GoodBackup> {
  const found = { lastRun: 0, restoreId: undefined as unknown };
  const { summary } = await readBackup(file, (part) => {
    if (!('table' in part)) return;
    if (part.table === HEAD.name) found.lastRun = HEAD.codec.decode(part.stored).lastRun;
    if (part.table === RESTORES.name) found.restoreId = part.stored;
  });
  return { ...summary, ...found };
}

/** The newest of the automatic backups and the last one made by hand that can be read. */
export async function newestBackup(workspace: Workspace, notes: string[]): Promise<GoodBackup | undefined> {
  const passOver = (file: string) => (error: unknown) => {
    if (!(error instanceof TempodexError)) throw error;
    notes.push(`The backup ${file} cannot be read, and was passed over.`);
    return undefined;
  };
  const { manual } = await workspace.status.backups();
  const daily = (await backups(workspace)).filter(({ kind }) => kind === 'daily');
  const dated: { file: string; createdAt: string }[] = [];
  for (const { file } of [...daily, ...(manual ? [manual] : [])]) {
    const header = await readHeader(file).catch(passOver(file));
    // One that is dated ahead was made under a wrong clock, and is the last resort.
    if (header) dated.push({ file, createdAt: header.createdAt > workspace.tree.moment().now ? '' : header.createdAt });
  }
  for (const { file } of dated.sort((a, b) => b.createdAt.localeCompare(a.createdAt))) {
    const backup = await checkedBackup(file).catch(passOver(file));
    if (backup) return backup;
  }
  return undefined;
}

export async function copyRemains(repair: Repair): Promise<void> {
  const { remains } = repair;
  const loader = new Loader(repair.tree.store);
  for (const table of remains.tableNames()) {
    const rule = rulesOf(table)?.repair;
    if (rule === undefined) repair.notes.push(`The table ${table} is not one of this tempodex, and was left behind.`);
    if (rule === undefined || (rule === 'rebuilt' && !CLUES.includes(tableKindOf(table)))) continue;
    for await (const { key, stored, isOutdated } of remains.entries(table)) {
      if ((isOutdated && rule === 'current') || !isReadable(table, key, stored)) continue;
      if (isOutdated) repair.doubt(table, key);
      if (table === RECORDS.name && remains.isDamagedAt(table, key))
        repair.recovered.set(key as RecordId, isOutdated ? 'older copy' : 'damaged file');
      await loader.add({ table, key, stored }, JSON.stringify(stored).length);
    }
  }
  await loader.flush();
}

/** Whether the backup holds transactions that the store has lost. It must be of the same line of restores. */
function isAhead(repair: Repair, backup: GoodBackup): Promise<boolean> {
  return repair.tree.store.read(async (data) => {
    const lastRun = (await data.get(HEAD, HEAD_KEY))?.lastRun ?? 0;
    const isOfThisLine = (await data.get(RESTORES, RESTORES_KEY)) === backup.restoreId;
    return repair.remains.lostLatest && isOfThisLine && backup.lastRun > lastRun;
  });
}

/** Whether the backup's entry fills a gap, or is a later version of an outdated record. */
async function isBetter(repair: Repair, table: string, key: string, stored: unknown): Promise<boolean> {
  if (!repair.remains.isDamagedAt(table, key)) return false;
  const present = await repair.tree.store.read((data) => data.get(storedTable(table), key));
  if (present === undefined) return true;
  const lastRunOf = (record: unknown) => Math.max(0, ...RECORDS.codec.decode(structuredClone(record)).runs);
  return table === RECORDS.name && repair.isDoubtful(RECORDS, key) && lastRunOf(stored) > lastRunOf(present);
}

/** Returns whether the backup had anything to give. */
export async function fillFromBackup(repair: Repair, backup: GoodBackup): Promise<boolean> {
  const loader = new Loader(repair.tree.store);
  const takesAll = await isAhead(repair, backup);
  let hasGiven = false;
  await readBackup(backup.file, async (part, size) => {
    if (!('table' in part)) return;
    const { table, key, stored } = part;
    const isWanted = rulesOf(table)?.repair === 'recovered' || (takesAll && CLUES.includes(tableKindOf(table)));
    if (!isWanted || !(takesAll || (await isBetter(repair, table, key, stored)))) return;
    repair.doubt(table, key);
    if (table === RECORDS.name) repair.recovered.set(key as RecordId, 'backup');
    hasGiven = true;
    await loader.add(part, size);
  });
  await loader.flush();
  return hasGiven;
}
