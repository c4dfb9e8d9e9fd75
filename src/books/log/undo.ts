import { TempodexError } from '../../base/errors.js';
import { advise, step } from '../../base/next-step.js';
import { isSameJson } from '../../base/same-json.js';
import { type Fact, nextRev, type Source } from '../../history/facts/fact.js';
import { revertFacts } from '../../history/merge/revert.js';
import { type BookPath, ROOT } from '../../schema/book-path.js';
import { droppedCategories, leave } from '../groups/groups.js';
import { followMerge } from '../records/aliases.js';
import { recordedRecord } from '../records/present.js';
import { type ContactRecord, mergePartnerIn, neverExisted, type RunId } from '../records/record.js';
import { saveRecord } from '../records/save.js';
import type { Run } from '../tree/tables.js';
import type { Reader, Writer } from '../tree/transaction.js';
import { type Effect, effectOf, runsBackwards, transitionsOf } from './log.js';

/** Something that an undo left as it is, because the contact was edited, deleted or merged since, or this fact was. */
export interface Leftover {
  readonly record: ContactRecord;
  readonly reason: 'edited' | 'deleted' | 'merged' | 'replaced';
  readonly fact?: Fact;
}

interface RevertedRecord {
  readonly record: ContactRecord;
  readonly left: readonly Omit<Leftover, 'record'>[];
}

/** The last run that is someone's doing, is no undo and has not been undone, so that one undo after another walks back. */
export async function lastRunStanding(reader: Reader): Promise<Run> {
  for await (const { run, undoneBy } of runsBackwards(reader))
    if (run.kind !== 'undo' && !run.isDerived && !undoneBy) return run;
  throw new TempodexError('not-found', 'There is no run left to undo.', {
    hint: advise`${step('log')} lists the runs. To redo one, name the run that undid it: ${step('undo', {}, ['run'])}.`,
  });
}

/** `now` less what came between `before` and `after`, and with what went. */
function revertList<Value>(now: readonly Value[], before: readonly Value[], after: readonly Value[]): Value[] {
  const has = (values: readonly Value[], value: Value) => values.some((other) => isSameJson(other, value));
  if (isSameJson(before, after)) return [...now];
  if (isSameJson(now, after)) return [...before];
  const kept = now.filter((value) => has(before, value) || !has(after, value));
  return [...kept, ...before.filter((value) => !has(after, value) && !has(kept, value))];
}

const inOrder = ({ facts }: ContactRecord) => facts.toSorted((a, b) => a.id - b.id);

function uncreated({ today }: Reader, record: ContactRecord, made: ContactRecord): RevertedRecord {
  if (!isSameJson(inOrder(record), inOrder(made))) return { record, left: [{ reason: 'edited' }] };
  return { record: neverExisted(record) ? record : { ...record, effective: { from: today, until: today } }, left: [] };
}

function reverted(
  { context }: Reader,
  record: ContactRecord,
  before: ContactRecord,
  after: ContactRecord,
  pathNow: (path: BookPath) => BookPath,
): RevertedRecord {
  const { overtaken, ...facts } = revertFacts(record, before, after, context);
  const left: RevertedRecord['left'][number][] = overtaken.map((fact) => ({ reason: 'replaced', fact }));
  const lifeOf = ({ effective, mergedInto }: ContactRecord) => ({ effective, mergedInto });
  const isLifeUntouched = isSameJson(lifeOf(record), lifeOf(after));
  if (!isLifeUntouched && !isSameJson(lifeOf(before), lifeOf(after)) && !isSameJson(lifeOf(record), lifeOf(before)))
    left.push({ reason: record.effective.until ? 'deleted' : 'edited' });
  const books = revertList(record.books, before.books.map(pathNow), after.books.map(pathNow));
  const revisions = revertList(record.revisions, before.revisions, after.revisions);
  return {
    left,
    record: {
      ...record,
      ...facts,
      ...(isLifeUntouched && lifeOf(before)),
      books: books.length > 0 ? books : record.books,
      aliases: revertList(record.aliases, before.aliases, after.aliases),
      // A record with no revision would be taken for a new one.
      revisions: revisions.length > 0 ? revisions.sort((a, b) => a.day.localeCompare(b.day)) : record.revisions,
    },
  };
}

/** A later merge has copied the record's values to another, where putting them back here would not reach. */
async function isMergedSince(reader: Reader, record: ContactRecord, { before, after }: Effect): Promise<boolean> {
  if (record.mergedInto && record.mergedInto !== after.mergedInto) return record.mergedInto !== before?.mergedInto;
  const survivor = mergePartnerIn(before, after);
  return survivor !== undefined && (await reader.record(survivor))?.mergedInto !== undefined;
}

/** Ends the memberships that began after the run, in the groups of the categories that undoing it takes away. */
async function leaveLaterGroups(writer: Writer, before: ContactRecord, after: ContactRecord, run: RunId) {
  await leave(
    writer,
    { book: ROOT },
    after,
    droppedCategories(writer, before, after),
    'edit',
    async (group, { id }) => {
      const next = group.runs.find((other) => other > run);
      const [first] = next === undefined ? [] : await transitionsOf(writer, group, next);
      return first !== undefined && (first.change.created || !first.before.facts.some((fact) => fact.id === id));
    },
  );
}

/**
 * Puts back what one run did to one record. Its knock-on changes to groups and categories are among its own, but for
 * the memberships that a later run made of its categories. `pathNow` comes from `pathsSince`. With `only`, it puts back
 * just the first change that this source made in the run.
 */
export async function revertRecord(
  writer: Writer,
  current: ContactRecord,
  run: RunId,
  pathNow: (path: BookPath) => BookPath,
  only?: Source,
): Promise<Leftover[]> {
  // The log has the days as they were recorded.
  const record = recordedRecord(current);
  const effect = await effectOf(writer, record, run, only);
  if (!effect) return [];
  if (await isMergedSince(writer, record, effect)) return [{ record, reason: 'merged' }];
  const { before, after } = effect;
  // A merge into a contact that has been forgotten cannot be made again.
  if (before?.mergedInto && !(await writer.record(before.mergedInto))) return [];
  const outcome = before ? reverted(writer, record, before, after, pathNow) : uncreated(writer, record, after);
  const shown = (some: ContactRecord) => [inOrder(some), some.effective];
  const rev = isSameJson(shown(record), shown(outcome.record)) ? record.rev : nextRev(record.rev, writer.moment.now);
  const saved = await saveRecord(writer, record, { ...outcome.record, rev }, 'edit');
  await followMerge(writer, record, saved);
  await leaveLaterGroups(writer, current, saved, run);
  return outcome.left.map((left) => ({ ...left, record: saved }));
}
