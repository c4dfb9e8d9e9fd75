// All that follows from the records and the log is made anew, damaged or not, so that it cannot disagree with them.
import { changesIn } from '../../../books/log/log.js';
import type { RecordId, RunId } from '../../../books/records/record.js';
import { noteDueDays, refreshRecord, reindex } from '../../../books/records/save.js';
import { appendToFeed } from '../../../books/tree/feed.js';
import { CHANGES, CONFLICTS, changeKey, RECORDS, RUNS, type Run } from '../../../books/tree/tables.js';
import type { Writer } from '../../../books/tree/transaction.js';
import type { Source } from '../../../history/facts/fact.js';
import { rulesOf } from '../catalogue.js';
import { storedTable } from '../loader.js';
import type { Clues } from './clues.js';
import type { LoggedRuns } from './replay.js';
import type { Repair } from './state.js';

const highest = (numbers: Iterable<number | string>) =>
  [...numbers].reduce<number>((most, one) => Math.max(most, Number(one) || 0), 0);

async function startOver(repair: Repair, { sides }: Clues, lastLogged: number): Promise<void> {
  const lastRun = Math.max(lastLogged, highest(await repair.keysOf(RUNS)));
  const lastConflict = highest(await repair.keysOf(CONFLICTS));
  await repair.write(async (writer) => {
    const { data, head } = writer;
    for (const table of await data.tableNames())
      if (rulesOf(table)?.repair === 'rebuilt') data.clear(storedTable(table));
    const counters = {
      lastRun: Math.max(head.lastRun, lastRun),
      lastConflict: Math.max(head.lastConflict, lastConflict),
    };
    writer.head = { ...head, ...counters, position: 0, dueDays: [] };
    for (const { side } of sides) writer.ensureBook(side.book);
  });
}

/** A run whose own entry is lost is still needed, as runs are numbered without gaps. */
async function standIn(
  writer: Writer,
  id: RunId,
  records: readonly RecordId[],
): Promise<Omit<Run, 'contacts' | 'feed'>> {
  const sources = new Set<Source>();
  for (const record of records) for (const { source } of await changesIn(writer, id, record)) sources.add(source);
  const kinds = { remote: 'sync', device: 'device', file: 'import', backup: 'import' } as const;
  const [first = 'edit'] = sources;
  const kind = kinds[first.split(':')[0] as keyof typeof kinds] ?? 'edit';
  const at = (await writer.data.get(RUNS, String(id - 1)))?.at ?? writer.moment.now;
  return { id, kind, at, sources: sources.size > 0 ? [...sources] : ['edit'] };
}

/** A run finds its records through its stretch of the feed. */
async function rebuildRuns(repair: Repair, byRun: ReadonlyMap<RunId, readonly RecordId[]>): Promise<void> {
  const lastRun = await repair.tree.read(async ({ head }) => head.lastRun);
  let standIns = 0;
  await repair.forEach(
    Array.from({ length: lastRun }, (_, index) => (index + 1) as RunId),
    async (writer, id) => {
      const records = byRun.get(id) ?? [];
      const known = await writer.data.get(RUNS, String(id));
      if (!known) standIns++;
      const [start, end] = [writer.head.position, writer.head.position + records.length];
      await appendToFeed(writer.data, start, records);
      writer.head = { ...writer.head, position: end };
      writer.data.put(RUNS, String(id), {
        ...(known ?? (await standIn(writer, id, records))),
        contacts: records.length,
        feed: [start, end],
      });
    },
  );
  if (standIns > 0) repair.notes.push(`The log has lost the times of ${standIns} of its ${lastRun} runs.`);
}

export async function rebuildDerived(repair: Repair, clues: Clues, logged: LoggedRuns): Promise<void> {
  const ids = await repair.keysOf<RecordId>(RECORDS);
  const present = new Set(ids);
  const byRun = new Map<RunId, RecordId[]>();
  const orphans: string[] = [];
  for (const [id, runs] of logged) {
    for (const run of runs) {
      if (!present.has(id)) orphans.push(changeKey(run, id));
      else if (byRun.has(run)) byRun.get(run)?.push(id);
      else byRun.set(run, [id]);
    }
  }
  await startOver(repair, clues, highest(byRun.keys()));
  await repair.forEach(orphans, async ({ data }, key) => data.delete(CHANGES, key));
  await rebuildRuns(repair, byRun);

  let withGaps = 0;
  await repair.forEach(ids, async (writer, id) => {
    for (const record of await writer.records([id])) {
      const runs = record.runs.filter((run) => logged.get(id)?.includes(run));
      if (runs.length < record.runs.length) withGaps++;
      await reindex(writer, id, undefined, record);
      for (const book of record.books) writer.ensureBook(book);
      noteDueDays(writer, record);
      refreshRecord(writer, { ...record, runs });
    }
  });
  if (withGaps > 0)
    repair.notes.push(
      `The log has gaps for ${withGaps} of the contacts, so \`undo\` may not reach their older changes. Their values and ranges are not affected.`,
    );
}

/** `forget` could no longer find them. */
export async function dropConflictsOfNobody(repair: Repair): Promise<void> {
  await repair.forEach(await repair.keysOf(CONFLICTS), async (writer, key) => {
    const conflict = await writer.data.get(CONFLICTS, key);
    if (conflict && !(await writer.record(conflict.record))) writer.data.delete(CONFLICTS, key);
  });
}
