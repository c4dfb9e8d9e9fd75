import { TempodexError } from '../../base/errors.js';
import { advise, step } from '../../base/next-step.js';
import type { Run } from '../../books/log/log.js';
import { allChangedBy, changesIn } from '../../books/log/log.js';
import type { Reader } from '../../books/tree/transaction.js';
import type { Source } from '../../history/facts/fact.js';
import { getLink, SIDES } from '../../sides/links.js';
import { remoteOf } from '../../sync/mount.js';
import { MOUNTS } from '../../sync/state.js';
import { mountPoints, sourceOf } from '../books/mount-points.js';
import type { Workspace } from '../workspace.js';

/** Whether the side still has the card of a contact that the run took from it. */
async function holdsOwnCard(reader: Reader, run: Run, source: Source): Promise<boolean> {
  const side = await reader.data.get(SIDES, source);
  if (!side) return false;
  for (const id of await allChangedBy(reader, run)) {
    const [first] = await changesIn(reader, run.id, id);
    if (first?.created && first.source === source && (await getLink(reader, side, id))) return true;
  }
  return false;
}

/**
 * Undoing a remote's first sync looks like a way to start over, and deletes what the account held before we came. The
 * sync's guard lets that through where the contacts are few, or few beside the rest of the book.
 */
export async function refuseFirstSync(reader: Reader, { config }: Workspace, run: Run): Promise<void> {
  if (run.kind !== 'sync') return;
  for (const point of await mountPoints(reader, config)) {
    const source = sourceOf(point);
    if (point.kind !== 'remote' || point.isPullOnly || !run.sources.includes(source)) continue;
    const isFirst = (await reader.data.get(MOUNTS, point.name))?.firstRuns.includes(run.id);
    if (!isFirst || !(await holdsOwnCard(reader, run, source))) continue;
    const remote = remoteOf(point.name);
    throw new TempodexError(
      'usage',
      `Run ${run.id} is the first that took contacts from remote ${remote}. Undoing it would delete them there too, so nothing was changed.`,
      {
        hint: advise`To drop them here only, run ${step('removeRemote', { name: remote })} first. To delete them everywhere, run ${step('undo', { run: run.id, allowDeletes: true })}.`,
      },
    );
  }
}
