import { TempodexError } from '../../base/errors.js';
import { advise, step } from '../../base/next-step.js';
import type { Fact, FactId, Source } from '../../history/facts/fact.js';
import { recordedRecord } from '../records/present.js';
import type { ContactRecord, RecordId, RunId } from '../records/record.js';
import { revisionsNotIn } from '../records/save.js';
import { readFeed } from '../tree/feed.js';
import { CHANGES, type Change, changeKey, RECORDS, RUNS, type Run } from '../tree/tables.js';
import type { Reader } from '../tree/transaction.js';

export type { Run };

const FEED_AT_ONCE = 128;
const MOST_READ_BY_FEED = 2000;

export const findRun = ({ data }: Reader, id: number) => data.get(RUNS, String(id));

export async function runNumbered(reader: Reader, id: number): Promise<Run> {
  const run = await findRun(reader, id);
  if (run) return run;
  throw new TempodexError('not-found', `There is no run ${id}.`, {
    hint: advise`${step('log')} lists the latest runs.`,
  });
}

/** The runs from the latest back, each with the undo that stands against it. An undo that was undone does not stand. */
export async function* runsBackwards(reader: Reader): AsyncGenerator<{ run: Run; undoneBy: RunId | undefined }> {
  const undoers = new Map<RunId, RunId>();
  for (let id = reader.head.lastRun; id > 0; id--) {
    const run = await runNumbered(reader, id);
    const undoneBy = undoers.get(run.id);
    if (run.undoes !== undefined && undoneBy === undefined) undoers.set(run.undoes, run.id);
    yield { run, undoneBy };
  }
}

export async function changesIn(reader: Reader, run: RunId, record: RecordId): Promise<readonly Change[]> {
  return (await reader.data.get(CHANGES, changeKey(run, record))) ?? [];
}

/** The changes without their steps from or to a fact that is to be erased. */
export function withoutFacts(changes: readonly Change[], isErased: (fact: Fact | null) => boolean): Change[] {
  return changes.map((one) =>
    one.created ? one : { ...one, facts: one.facts.filter((pair) => !pair.some(isErased)) },
  );
}

/** The records that a run changed, read no further than they are asked for. */
export async function* changedBy(reader: Reader, run: Run): AsyncGenerator<RecordId> {
  const [start, end] = run.feed;
  const seen = new Set<RecordId>();
  for (let position = start; position < end; position += FEED_AT_ONCE) {
    for (const id of await readFeed(reader.data, position, Math.min(position + FEED_AT_ONCE, end))) {
      // The feed also holds records that were only touched, and those of runs that went on meanwhile.
      if (!seen.has(id) && (await changesIn(reader, run.id, id)).length > 0) yield id;
      seen.add(id);
    }
  }
}

/** All the records that a run changed. Many are read much faster in the store's own order than in the feed's. */
export async function allChangedBy(reader: Reader, run: Run): Promise<RecordId[]> {
  const ids: RecordId[] = [];
  if (run.contacts <= MOST_READ_BY_FEED) for await (const id of changedBy(reader, run)) ids.push(id);
  else for await (const [, { id, runs }] of reader.data.scan(RECORDS)) if (runs.includes(run.id)) ids.push(id);
  return ids;
}

/** The record as it was before its latest change. */
function rewound(record: ContactRecord, change: Change): ContactRecord {
  if (change.created) return record;
  const facts = new Map<FactId, Fact>(record.facts.map((fact) => [fact.id, fact]));
  for (const [before, after] of change.facts) {
    if (before) facts.set(before.id, before);
    else if (after) facts.delete(after.id);
  }
  const { handle, books, aliases, effective, mergedInto, revisions } = change.before;
  const came = change.after.revisions ?? [];
  return {
    ...record,
    facts: [...facts.values()].sort((a, b) => a.id - b.id),
    handle: handle ?? record.handle,
    books: books ?? record.books,
    aliases: aliases ?? record.aliases,
    effective: effective ?? record.effective,
    mergedInto: mergedInto === undefined ? record.mergedInto : (mergedInto ?? undefined),
    revisions: [...revisionsNotIn(record.revisions, came), ...(revisions ?? [])],
  };
}

/** One change, with the whole record on either side of it. A creation has the same record on both. */
export interface Transition {
  readonly run: RunId;
  readonly change: Change;
  readonly before: ContactRecord;
  readonly after: ContactRecord;
}

/** A record's changes in the order in which they were made, from the first of run `since` on. */
export async function transitionsOf(reader: Reader, record: ContactRecord, since?: RunId): Promise<Transition[]> {
  const transitions: Transition[] = [];
  let after = recordedRecord(record);
  for (const run of record.runs.slice(since === undefined ? 0 : record.runs.indexOf(since)).reverse()) {
    for (const change of (await changesIn(reader, run, record.id)).toReversed()) {
      const before = rewound(after, change);
      transitions.push({ run, change, before, after });
      after = before;
    }
  }
  return transitions.reverse();
}

/** All that one run did to one record. */
export interface Effect {
  /** Unset if the run created the record. */
  readonly before: ContactRecord | undefined;
  readonly after: ContactRecord;
}

export async function effectOf(
  reader: Reader,
  record: ContactRecord,
  run: RunId,
  only?: Source,
): Promise<Effect | undefined> {
  const inRun = (await transitionsOf(reader, record, run)).filter((transition) => transition.run === run);
  const own = only ? inRun.filter(({ change }) => change.source === only && !change.created).slice(0, 1) : inRun;
  const [first, last] = [own[0], own.at(-1)];
  return first && last && { before: first.change.created ? undefined : first.before, after: last.after };
}
