// A record from an older copy or a backup is brought up to date from the log, which has each change whole.
import { groupBy } from '../../../base/group-by.js';
import { isSameJson } from '../../../base/same-json.js';
import { changesIn } from '../../../books/log/log.js';
import type { ContactRecord, RecordId, RunId } from '../../../books/records/record.js';
import { CHANGES, type Change, RECORDS, RUNS } from '../../../books/tree/tables.js';
import type { Reader } from '../../../books/tree/transaction.js';
import { nextRev } from '../../../history/facts/fact.js';
import { inCardOrder } from '../../../history/facts/position.js';
import { wasForgotten } from './clues.js';
import type { Repair } from './state.js';

/** By record, the runs in which the log has a change of it, in order. */
export type LoggedRuns = ReadonlyMap<RecordId, readonly RunId[]>;

export async function loggedRuns(repair: Repair): Promise<LoggedRuns> {
  const keys = (await repair.keysOf(CHANGES)).map((key) => key.split('/'));
  const runsIn = (own: string[][]) => own.map(([run]) => Number(run) as RunId).filter(Number.isInteger);
  return new Map(
    Array.from(
      groupBy(keys, ([, id]) => id as RecordId),
      ([id, own]) => [id, runsIn(own).sort((a, b) => a - b)],
    ),
  );
}

/** The record as it was after a change. */
function advanced(record: ContactRecord, change: Change): ContactRecord {
  if (change.created) return record;
  const facts = new Map(record.facts.map((fact) => [fact.id, fact]));
  for (const [before, after] of change.facts) {
    if (after) facts.set(after.id, after);
    else if (before) facts.delete(before.id);
  }
  const { revisions: came, ...fields } = change.after;
  const replaced = [...(change.before.revisions ?? []), ...(came ?? [])];
  const revisions = [
    ...record.revisions.filter((one) => !replaced.some((other) => isSameJson(one, other))),
    ...(came ?? []),
  ];
  return {
    ...record,
    ...Object.fromEntries(Object.entries(fields).map(([name, value]) => [name, value ?? undefined])),
    facts: inCardOrder([...facts.values()]),
    lastFactId: Math.max(record.lastFactId, ...facts.keys()),
    revisions: revisions.sort((a, b) => a.day.localeCompare(b.day)),
  };
}

function follows(change: Change, { facts }: ContactRecord): boolean {
  return (
    !change.created &&
    change.facts.every(([before, after]) =>
      isSameJson(
        facts.find(({ id }) => id === (before ?? after)?.id),
        before ?? undefined,
      ),
    )
  );
}

async function replayed(reader: Reader, older: ContactRecord, logged: readonly RunId[]) {
  const last = older.runs.at(-1);
  let record = older;
  // A backup from before a restore has runs that this store never had.
  let fits = older.runs.every((run) => logged.includes(run));
  // The copy may have been made in the middle of its last run.
  for (const run of logged.filter((run) => run === last || !older.runs.includes(run))) {
    for (const change of await changesIn(reader, run, record.id)) {
      if (run !== last) fits &&= follows(change, record);
      record = advanced(record, change);
    }
    if (run === last) continue;
    const at = (await reader.data.get(RUNS, String(run)))?.at ?? reader.moment.now;
    record = { ...record, runs: [...record.runs, run], rev: nextRev(record.rev, at) };
  }
  return { record, fits };
}

/** Without a manifest an older copy of a document passes for whole, but its records lack runs that the log has. */
async function doubtRecordsBehindLog(repair: Repair, logged: LoggedRuns): Promise<void> {
  await repair.forEach(await repair.keysOf<RecordId>(RECORDS), async ({ data }, id) => {
    const record = await data.get(RECORDS, id);
    const isBehind = logged.get(id)?.some((run) => !record?.runs.includes(run));
    if (!isBehind || repair.isDoubtful(RECORDS, id)) return;
    repair.doubt(RECORDS.name, id);
    repair.recovered.set(id, 'older copy');
  });
}

/** Returns the records that may still be out of date. */
export async function replayLog(repair: Repair, logged: LoggedRuns): Promise<Set<RecordId>> {
  if (repair.remains.lostLatest) await doubtRecordsBehindLog(repair, logged);
  const unsure = new Set<RecordId>();
  await repair.forEach(repair.doubtfulIn(RECORDS) as RecordId[], async (writer, id) => {
    // As it is stored: the log has the days that were recorded, even those that are ahead of today.
    const older = await writer.data.get(RECORDS, id);
    if (!older || (await wasForgotten(repair, writer, id))) {
      writer.data.delete(RECORDS, id);
      repair.recovered.delete(id);
      return;
    }
    const { record, fits } = await replayed(writer, older, logged.get(id) ?? []);
    writer.data.put(RECORDS, id, record);
    if (!fits || repair.mayHaveLost(CHANGES)) unsure.add(id);
    repair.toFetch.add(id);
  });
  return unsure;
}
