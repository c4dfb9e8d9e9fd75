// A repair builds a new store from what is left of the damaged one, and puts it in that one's place in one step. Each
// record comes from the best source there is: its own line, an older copy or a backup brought up to date from the log,
// or what a remote or device last held. Whatever may still be out of date is made to agree with the remotes, never
// the other way round.
import { resolve } from 'node:path';
import { named } from '../../../books/log/entries.js';
import type { RecordId } from '../../../books/records/record.js';
import { Tree } from '../../../books/tree/tree.js';
import { verifyTree } from '../../../books/tree/verify.js';
import { DamageError } from '../../../store/damage.js';
import type { Remains, Store } from '../../../store/store.js';
import type { InputOf } from '../../inputs.js';
import type { Workspace } from '../../workspace.js';
import { backups } from '../backup/folder.js';
import type { RepairResult } from '../results.js';
import { gatherClues } from './clues.js';
import { dropConflictsOfNobody, rebuildDerived } from './derived.js';
import { checkedBackup, copyRemains, fillFromBackup, type GoodBackup, newestBackup } from './gather.js';
import { dropOutdatedLinks, mendLinks, resetMounts } from './links.js';
import { recoverPhotos } from './photos.js';
import { loggedRuns, replayLog } from './replay.js';
import { mendSides } from './sides.js';
import { Repair } from './state.js';
import { correctOutdated, recreateMissing, standingsOf } from './witnesses.js';

type Findings = Omit<RepairResult, 'dryRun' | 'setAside'>;

const NOTHING_FOUND: Findings = {
  damage: [],
  recovered: [],
  lost: [],
  lostPhotos: [],
  lostDevices: [],
  notes: [],
  backup: null,
};
const LOST_LATEST =
  'The latest changes may be lost. Those that had reached a remote come back at the next sync; `tempodex log` shows the last that is here.';

/** The search text is in lower case, with the handle first and then most often the name. */
function lostContactOf([id, [handle = '', name, ...traces]]: readonly [RecordId, readonly string[]]) {
  const capitalised = name?.replace(/(?<=^|[\s-])\p{Ll}/gu, (letter) => letter.toUpperCase());
  return { id, handle, name: capitalised ?? (handle || id), traces };
}

const byName = <Contact extends { readonly name: string }>(contacts: Contact[]) =>
  contacts.sort((a, b) => a.name.localeCompare(b.name, 'en'));

async function rebuild(
  workspace: Workspace,
  remains: Remains,
  fresh: Store,
  backup: GoodBackup | undefined,
): Promise<Findings> {
  const repair = new Repair(remains, new Tree(fresh, workspace.tree.settings));
  await copyRemains(repair);
  const hasBackupGiven = backup !== undefined && (await fillFromBackup(repair, backup));
  await mendSides(repair, workspace.config);
  const clues = await gatherClues(repair);
  await dropOutdatedLinks(repair, clues);

  const logged = await loggedRuns(repair);
  const unsure = await replayLog(repair, logged);
  const standings = await standingsOf(repair, clues, logged);
  await rebuildDerived(repair, clues, logged);
  await recreateMissing(repair, clues, standings);
  await correctOutdated(repair, clues, unsure);
  await dropConflictsOfNobody(repair);

  await mendLinks(repair, clues, unsure);
  const photos = await recoverPhotos(repair, clues, backup?.file);
  await resetMounts(repair, clues);

  return repair.tree.read(async (reader) => {
    const recovered: Findings['recovered'][number][] = [];
    for (const [id, from] of repair.recovered)
      for (const record of await reader.records([id])) recovered.push({ ...named(record, reader), from });
    return {
      damage: [...remains.damage, ...photos.damage],
      recovered: byName(recovered),
      lost: byName(Array.from(clues.missing, lostContactOf)),
      lostPhotos: byName((await reader.records(photos.owners)).map((record) => named(record, reader))),
      lostDevices: repair.lostDevices,
      notes: [...(remains.lostLatest ? [LOST_LATEST] : []), ...repair.notes],
      backup:
        backup && (hasBackupGiven || photos.usedBackup) ? { file: backup.file, createdAt: backup.createdAt } : null,
    };
  });
}

async function isDamaged(tree: Tree): Promise<boolean> {
  try {
    await verifyTree(tree);
    return false;
  } catch (error) {
    if (error instanceof DamageError) return true;
    throw error;
  }
}

/** A store whose whole folder is gone looks like a new one. */
async function notesOnWholeStore(workspace: Workspace): Promise<string[]> {
  const [newest] = await backups(workspace);
  const isEmpty = await workspace.tree.read(async ({ head }) => head.lastRun === 0);
  return isEmpty && newest
    ? [`The store is empty. If it should not be, run \`tempodex backup restore ${newest.file}\`.`]
    : [];
}

/** Makes a damaged store whole again, and keeps its files. A store that is whole is left as it is. */
export function repair(workspace: Workspace, input: InputOf<'repair'> = {}): Promise<RepairResult> {
  const { store } = workspace.tree;
  const dryRun = input.dryRun ?? false;
  return store.exclusive('sync', async () => {
    if (!(await isDamaged(workspace.tree)))
      return { dryRun, ...NOTHING_FOUND, notes: await notesOnWholeStore(workspace), setAside: null };
    const notes: string[] = [];
    const backup = input.backup ? await checkedBackup(resolve(input.backup)) : await newestBackup(workspace, notes);
    let findings = NOTHING_FOUND;
    const fill = async (fresh: Store, old: Store) => {
      findings = await old.salvage((remains) => rebuild(workspace, remains, fresh, backup));
      return 'keep' as const;
    };
    let setAside: string | undefined;
    if (dryRun) await store.temporary((empty) => fill(empty, store));
    else setAside = await store.replace(fill);
    return { dryRun, ...findings, notes: [...findings.notes, ...notes], setAside: setAside ?? null };
  });
}
