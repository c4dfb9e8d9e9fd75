import { batchesOf } from '../../base/batches.js';
import { TempodexError } from '../../base/errors.js';
import { isSameJson } from '../../base/same-json.js';
import { named } from '../../books/log/entries.js';
import { runNumbered, type Transition, transitionsOf } from '../../books/log/log.js';
import { changeRecord, deleteRecord } from '../../books/records/change.js';
import {
  type ContactRecord,
  existsOn,
  isInScope,
  type RecordId,
  type RunId,
  reopened,
  type Scope,
} from '../../books/records/record.js';
import { withValuesOf } from '../../books/records/restore.js';
import { pathsSince } from '../../books/tree/book-moves.js';
import type { OpenRun, Reader, Writer } from '../../books/tree/transaction.js';
import { holdsOn } from '../../history/facts/fact.js';
import type { BookPath } from '../../schema/book-path.js';
import { type Day, dayOf } from '../../schema/day.js';
import { MOUNTS } from '../../sync/state.js';
import { parseDay, scopeIn } from '../arguments.js';
import type { InputOf } from '../inputs.js';
import type { Leftover } from '../log/results.js';
import { resultOfRun } from '../log/runs.js';
import { betweenSyncs } from '../sync/between-syncs.js';
import { scratchIf, type Workspace } from '../workspace.js';
import type { RestoreBookResult } from './results.js';

// A contact's values on a day come from its ranges, and its books and its life from the log. Being first seen later is
// not the same as being new: what an account held before its first sync, or a card dated earlier, stays.

const RECORDS_A_TRANSACTION = 500;

interface Target {
  readonly scope: Scope;
  readonly day: Day;
  /** The last run made by the end of that day, or 0. */
  readonly lastRun: RunId;
  readonly firstSyncs: ReadonlySet<RunId>;
  readonly pathNow: (path: BookPath) => BookPath;
}

async function targetOf(reader: Reader, input: InputOf<'restoreBook'>, zone: string | undefined): Promise<Target> {
  const [scope, day] = [scopeIn(reader, input), parseDay(input.at)];
  if (day > reader.today)
    throw new TempodexError('usage', `${day} is in the future.`, { hint: 'Give a day on which the book was right.' });
  let lastRun = reader.head.lastRun as RunId;
  while (lastRun > 0 && dayOf((await runNumbered(reader, lastRun)).at, zone) > day) lastRun--;
  const firstSyncs = new Set<RunId>();
  for await (const [, { firstRuns }] of reader.data.scan(MOUNTS)) for (const run of firstRuns) firstSyncs.add(run);
  return { scope, day, lastRun, firstSyncs, pathNow: await pathsSince(reader, lastRun) };
}

function isNewSince({ day, lastRun, firstSyncs }: Target, { run, change, after }: Transition): boolean {
  const isDatedLater = after.revisions.every((revision) => revision.day > day);
  const isFirstFill = firstSyncs.has(run) || (lastRun === 0 && /^(?:file|backup|remote):/.test(change.source));
  return change.created === true && isDatedLater && !isFirstFill;
}

async function restoreOne(writer: Writer, target: Target, record: ContactRecord): Promise<Leftover | undefined> {
  const { scope, day, lastRun, pathNow } = target;
  const firstLater = record.runs.find((run) => run > lastRun);
  const [next] = firstLater === undefined ? [] : await transitionsOf(writer, record, firstLater);
  const then = next ? { ...next.before, books: [...new Set(next.before.books.map(pathNow))] } : record;
  if (!isInScope(then, scope) && !isInScope(record, scope)) return undefined;
  const exists = existsOn(record, writer.today);
  // A deletion that is dated earlier may have reached us later, and the other way round.
  const existed = existsOn(then, day) && !then.mergedInto && !(next && isNewSince(target, next));
  if (record.mergedInto) return existed ? { contact: named(record, writer), reason: 'merged', fact: null } : undefined;
  if (!existed) {
    // A group that was made from categories goes when they do.
    if (exists && !record.isDerived) await deleteRecord(writer, record, 'edit');
    return undefined;
  }
  const hasOtherValues = record.facts.some((fact) => holdsOn(fact, day) !== holdsOn(fact, writer.today));
  const isKnownThen = record.facts.some((fact) => holdsOn(fact, day));
  const takesValues = hasOtherValues && isKnownThen && isInScope(then, scope);
  if (!takesValues && exists && isSameJson(then.books, record.books)) return undefined;
  const restored = takesValues ? withValuesOf(writer, record, { day, fields: [] }) : record;
  await changeRecord(writer, record, { ...reopened(restored), books: then.books }, 'edit');
  return undefined;
}

async function candidatesFor(reader: Reader, { scope, lastRun }: Target): Promise<RecordId[]> {
  const ids: RecordId[] = [];
  for await (const record of reader.allRecords())
    if (isInScope(record, scope) || record.runs.some((run) => run > lastRun)) ids.push(record.id);
  return ids;
}

/** Makes a book what it was at the end of a day, from today on. It is one run, and the guard judges it at the next sync. */
export function restoreBook(opened: Workspace, input: InputOf<'restoreBook'>): Promise<RestoreBookResult> {
  return betweenSyncs(opened, async (real) => {
    const workspace = scratchIf(input.dryRun, real);
    const { tree, config } = workspace;
    const target = await tree.read((reader) => targetOf(reader, input, config.timeZone));
    const ids = await tree.snapshot((reader) => candidatesFor(reader, target));
    const run: OpenRun = { kind: 'edit' };
    const left: Leftover[] = [];
    for (const batch of batchesOf(ids, RECORDS_A_TRANSACTION)) {
      await tree.write(run, async (writer) => {
        for (const id of batch) {
          // Restoring a group changes its members, so each is read in its turn.
          const record = await writer.record(id);
          const leftover = record && (await restoreOne(writer, target, record));
          if (leftover) left.push(leftover);
        }
      });
    }
    return { ...(await resultOfRun(workspace, run.id)), dryRun: input.dryRun ?? false, left };
  });
}
