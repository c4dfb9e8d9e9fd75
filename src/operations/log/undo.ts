import { batchesOf } from '../../base/batches.js';
import { TempodexError } from '../../base/errors.js';
import { advise, step } from '../../base/next-step.js';
import type { Run } from '../../books/log/log.js';
import { allChangedBy, runNumbered, runsBackwards } from '../../books/log/log.js';
import { type Leftover, lastRunStanding, revertRecord } from '../../books/log/undo.js';
import { BOOK_MOVES, type BookMove, pathsSince, placeIn } from '../../books/tree/book-moves.js';
import { hasBook } from '../../books/tree/existing.js';
import type { OpenRun, Reader } from '../../books/tree/transaction.js';
import { parentOf, ROOT } from '../../schema/book-path.js';
import { countRemovalsAfresh } from '../../sides/guard/recent.js';
import { relocate } from '../books/relocate.js';
import type { InputOf } from '../inputs.js';
import { betweenSyncs } from '../sync/between-syncs.js';
import { scratchIf, type Workspace } from '../workspace.js';
import { refuseFirstSync } from './first-sync.js';
import type { RunResult, UndoResult } from './results.js';
import { leftoverOf, resultOfRun, runSummaryOf } from './runs.js';

/** A transaction holds off every other user of the store. An undo that is cut off is finished by naming its run. */
const RECORDS_A_TRANSACTION = 500;

interface UndoHooks {
  readonly onProgress?: (done: number, total: number) => void;
}

type UndoRequest = InputOf<'undo'> & UndoHooks;

interface Undone extends RunResult {
  readonly target: Run;
  readonly left: readonly Leftover[];
}

/** Going back by the records alone would leave the book's remotes and devices behind, with no contacts. */
async function moveBack(reader: Reader, target: Run): Promise<BookMove | undefined> {
  const move = await reader.data.get(BOOK_MOVES, String(target.id));
  if (!move) return undefined;
  for await (const { run, undoneBy } of runsBackwards(reader)) {
    if (run.id > target.id) continue;
    if (undoneBy === undefined) break;
    throw new TempodexError('usage', `Run ${target.id} has been undone already, by run ${undoneBy}.`, {
      hint: advise`To redo it, run ${step('undo', { run: undoneBy })}.`,
    });
  }
  const pathNow = await pathsSince(reader, target.id);
  const from = pathNow(move.to);
  return hasBook(reader, from) ? { from, to: placeIn(pathNow(parentOf(move.from) ?? ROOT), move.from) } : undefined;
}

async function revertRun({ tree }: Workspace, run: OpenRun, target: Run, request: UndoRequest): Promise<Leftover[]> {
  const { ids, pathNow } = await tree.read(async (reader) => ({
    // The move of a book that has since been removed leaves nothing to move back.
    ids: (await reader.data.get(BOOK_MOVES, String(target.id))) ? [] : await allChangedBy(reader, target),
    pathNow: await pathsSince(reader, target.id),
  }));
  const left: Leftover[] = [];
  let done = 0;
  for (const batch of batchesOf(ids, RECORDS_A_TRANSACTION)) {
    await tree.write(run, async (writer) => {
      for (const id of batch) {
        // Each is read in its turn, as taking back a merge writes the other record too.
        for (const record of await writer.records([id]))
          left.push(...(await revertRecord(writer, record, target.id, pathNow)));
      }
    });
    done += batch.length;
    request.onProgress?.(done, ids.length);
  }
  // With nothing left to put back it is a run all the same, so that the next undo goes further back.
  if (run.id === undefined) await tree.write(run, async (writer) => writer.numberRun('edit'));
  return left;
}

/** Appends a run that takes another back. It waits for a sync under way, whose run is not complete until it ends. */
export function undoRun(opened: Workspace, request: UndoRequest = {}): Promise<Undone> {
  return betweenSyncs(opened, async (real) => {
    const workspace = scratchIf(request.dryRun, real);
    const { target, move } = await workspace.tree.read(async (reader) => {
      const found = await (request.run === undefined ? lastRunStanding(reader) : runNumbered(reader, request.run));
      if (!request.allowDeletes && !request.dryRun) await refuseFirstSync(reader, workspace, found);
      return { target: found, move: await moveBack(reader, found) };
    });
    const run: OpenRun = { kind: 'undo', undoes: target.id };
    if (move) return { target, left: [], ...(await relocate(workspace, run, move, request)) };
    const left = await revertRun(workspace, run, target, request);
    if (request.allowDeletes) await workspace.tree.write(run, countRemovalsAfresh);
    return { target, left, ...(await resultOfRun(workspace, run.id)) };
  });
}

export async function undo(workspace: Workspace, input: InputOf<'undo'>, hooks: UndoHooks = {}): Promise<UndoResult> {
  const { target, left, ...result } = await undoRun(workspace, { ...input, ...hooks });
  const { today } = workspace.tree.moment();
  const leftovers = left.map((one) => leftoverOf(one, today));
  return { ...result, dryRun: input.dryRun ?? false, left: leftovers, undone: runSummaryOf(target) };
}
