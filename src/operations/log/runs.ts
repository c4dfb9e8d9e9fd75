import { type LoggedRun, latestRuns } from '../../books/log/entries.js';
import { allChangedBy, effectOf } from '../../books/log/log.js';
import { type ContactRecord, existsOn, isInScope, type RunId, type Scope } from '../../books/records/record.js';
import { pathAfter } from '../../books/tree/book-moves.js';
import type { OpenRun, Reader, Writer } from '../../books/tree/transaction.js';
import { getLink, SIDES } from '../../sides/links.js';
import { type MountPoint, mountPoints, sourceOf } from '../books/mount-points.js';
import type { Workspace } from '../workspace.js';

const MOST_CONTACTS_SHOWN = 20;

/** How many contacts a run brought into the reach of a remote or device, and how many it took out. */
interface Reach extends Pick<MountPoint, 'kind' | 'name'> {
  gains: number;
  loses: number;
}

/** What a command did. Its run is unset if it changed no contact. */
export interface RunOutcome {
  readonly run: LoggedRun | undefined;
  readonly reach: readonly Reach[];
}

async function holdsCard(reader: Reader, point: MountPoint, { id }: ContactRecord): Promise<boolean> {
  const side = await reader.data.get(SIDES, sourceOf(point));
  return side !== undefined && (await getLink(reader, side, id)) !== undefined;
}

async function reachOf(reader: Reader, workspace: Workspace, run: LoggedRun): Promise<Reach[]> {
  const points = (await mountPoints(reader, workspace.config)).filter(({ isPullOnly }) => !isPullOnly);
  const tallies = new Map(points.map((point) => [point, { kind: point.kind, name: point.name, gains: 0, loses: 0 }]));
  const back = run.move && { from: run.move.to, to: run.move.from };
  const isIn = (record: ContactRecord | undefined, scope: Scope) =>
    record !== undefined && existsOn(record, reader.today) && isInScope(record, scope);
  for (const id of points.length > 0 ? await allChangedBy(reader, run) : []) {
    const record = await reader.record(id);
    const effect = record?.contact && (await effectOf(reader, record, run.id));
    if (!record || !effect) continue;
    for (const [point, tally] of tallies) {
      const is = isIn(record, point);
      if (is === isIn(effect.before, back ? { ...point, book: pathAfter(point.book, back) } : point)) continue;
      // A remote that never heard of the change that this one takes back has nothing to do.
      if (point.kind === 'device' || is !== (await holdsCard(reader, point, record))) tally[is ? 'gains' : 'loses']++;
    }
  }
  return [...tallies.values()].filter(({ gains, loses }) => gains + loses > 0);
}

export function outcomeOf(workspace: Workspace, id: RunId | undefined): Promise<RunOutcome> {
  return workspace.tree.read(async (reader) => {
    const [run] =
      id === undefined ? [] : await latestRuns(reader, { run: id, limit: 1, mostContacts: MOST_CONTACTS_SHOWN });
    return { run, reach: run ? await reachOf(reader, workspace, run) : [] };
  });
}

/** Does a command's work as one run, and says what came of it. */
export async function inOneRun<Result>(
  workspace: Workspace,
  work: (writer: Writer) => Promise<Result>,
): Promise<RunOutcome & { readonly result: Result }> {
  const run: OpenRun = { kind: 'edit' };
  const result = await workspace.tree.write(run, work);
  return { result, ...(await outcomeOf(workspace, run.id)) };
}
