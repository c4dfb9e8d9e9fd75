import { type LogEntry, type LoggedRun, latestRuns } from '../../books/log/entries.js';
import type { Run as StoredRun } from '../../books/log/log.js';
import { allChangedBy, effectOf } from '../../books/log/log.js';
import type { Leftover as LeftRecord } from '../../books/log/undo.js';
import { type ContactRecord, isPresentIn, nameOn, type RunId, type Scope } from '../../books/records/record.js';
import { pathAfter } from '../../books/tree/book-moves.js';
import type { OpenRun, Reader, Writer } from '../../books/tree/transaction.js';
import { formatBookPath } from '../../schema/book-path.js';
import type { Day } from '../../schema/day.js';
import { getLink, SIDES } from '../../sides/links.js';
import { type MountPoint, mountPoints, sourceOf } from '../books/mount-points.js';
import { datedValueOf } from '../describe.js';
import type { Workspace } from '../workspace.js';
import type { ContactChange, Leftover, Run, RunResult, RunSummary } from './results.js';

const MOST_CONTACTS_SHOWN = 20;

export function runSummaryOf({ id, kind, at, sources, contacts, undoes, member }: StoredRun): RunSummary {
  return { id, kind, at, sources, contacts, undoes: undoes ?? null, ...(member && { member }) };
}

function changeOf({ contact, source, action, other, books, facts }: LogEntry): ContactChange {
  return {
    contact,
    source,
    action,
    other: other ?? null,
    books: books ? { before: books.before.map(formatBookPath), after: books.after.map(formatBookPath) } : null,
    facts: facts.map(([before, after]) => ({
      before: before && datedValueOf(before),
      after: after && datedValueOf(after),
    })),
  };
}

export function runOf(run: LoggedRun): Run {
  const { undoneBy, move, entries } = run;
  return {
    ...runSummaryOf(run),
    undoneBy: undoneBy ?? null,
    movedBook: move ? { from: formatBookPath(move.from), to: formatBookPath(move.to) } : null,
    changes: entries.map(changeOf),
  };
}

export function leftoverOf({ record, reason, fact }: LeftRecord, today: Day): Leftover {
  const contact = { id: record.id, handle: record.handle, name: nameOn(record, today) };
  return { contact, reason, fact: fact ? datedValueOf(fact) : null };
}

async function holdsCard(reader: Reader, point: MountPoint, { id }: ContactRecord): Promise<boolean> {
  const side = await reader.data.get(SIDES, sourceOf(point));
  return side !== undefined && (await getLink(reader, side, id)) !== undefined;
}

/** How many contacts a run brought into the reach of each remote and device, and how many it took out. */
async function reachOf(reader: Reader, workspace: Workspace, run: LoggedRun): Promise<RunResult['reach']> {
  const points = (await mountPoints(reader, workspace.config)).filter(({ isPullOnly }) => !isPullOnly);
  const tallies = new Map(points.map((point) => [point, { kind: point.kind, name: point.name, gains: 0, loses: 0 }]));
  const back = run.move && { from: run.move.to, to: run.move.from };
  const isIn = (record: ContactRecord | undefined, scope: Scope) =>
    record !== undefined && isPresentIn(record, scope, reader.today);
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

export function resultOfRun(workspace: Workspace, id: RunId | undefined): Promise<RunResult> {
  return workspace.tree.read(async (reader) => {
    const [run] =
      id === undefined ? [] : await latestRuns(reader, { run: id, limit: 1, mostContacts: MOST_CONTACTS_SHOWN });
    return run ? { run: runOf(run), reach: await reachOf(reader, workspace, run) } : { run: null, reach: [] };
  });
}

/** Does an operation's work as one run, and says what came of it, together with what the work returns. */
export async function inOneRun<More extends object>(
  workspace: Workspace,
  work: (writer: Writer) => Promise<More>,
): Promise<RunResult & More> {
  const run: OpenRun = { kind: 'edit' };
  const more = await workspace.tree.write(run, work);
  return { ...(await resultOfRun(workspace, run.id)), ...more };
}
