import { TempodexError } from '../../base/errors.js';
import { checkMove, moveBook } from '../../books/tree/arrange.js';
import { type BookMove, pathAfter } from '../../books/tree/book-moves.js';
import type { OpenRun, Reader } from '../../books/tree/transaction.js';
import { type BookPath, formatBookPath, isWithin } from '../../schema/book-path.js';
import { remoteOf } from '../../sync/mount.js';
import { MOUNTS } from '../../sync/state.js';
import { moveDevices } from '../devices/logins.js';
import type { RunResult } from '../log/results.js';
import { resultOfRun } from '../log/runs.js';
import type { Workspace } from '../workspace.js';
import { mountPoints } from './mount-points.js';
import { finishRemounts, REMOUNTS, REMOUNTS_KEY, setBookOf } from './remounts.js';

/** The books of one account lie side by side under the remote's own, and are named by the server. */
async function checkAccounts(reader: Reader, { config }: Workspace, from: BookPath): Promise<void> {
  for (const { kind, name, book } of await mountPoints(reader, config)) {
    const root = kind === 'remote' ? config.remotes.get(remoteOf(name))?.book : undefined;
    if (root === undefined || !isWithin(book, from) || isWithin(root, from)) continue;
    throw new TempodexError('usage', `The book "${book}" is one of the address books of remote "${remoteOf(name)}".`, {
      hint: `They move only together, with the remote's own book, ${formatBookPath(root)}.`,
    });
  }
}

/**
 * Moves a book with its contacts, remotes and devices, in `run`. Links and tokens stay as they are, so nothing is sent
 * again. The caller is between syncs, and for a dry run gives a scratch tree.
 */
export async function relocate(
  workspace: Workspace,
  run: OpenRun,
  move: BookMove,
  { dryRun }: { readonly dryRun?: boolean | undefined } = {},
): Promise<RunResult> {
  await workspace.tree.read(async (reader) => {
    checkMove(reader, move);
    await checkAccounts(reader, workspace, move.from);
  });
  const remounts = [...workspace.config.remotes]
    .filter(([, { book }]) => isWithin(book, move.from))
    .map(([remote, { book }]) => ({ remote, from: book, to: pathAfter(book, move) }));
  // Writing the present book shows, before anything has moved, that the file can be changed.
  for (const { remote, from } of dryRun ? [] : remounts) await setBookOf(workspace, remote, from);
  await workspace.tree.write(run, async (writer) => {
    await moveBook(writer, move);
    await moveDevices(writer, move.from, move.to);
    for await (const [name, state] of writer.data.scan(MOUNTS)) {
      if (isWithin(state.book, move.from))
        writer.data.put(MOUNTS, name, { ...state, book: pathAfter(state.book, move) });
    }
    if (remounts.length > 0) writer.data.put(REMOUNTS, REMOUNTS_KEY, remounts);
  });
  if (!dryRun) await finishRemounts(workspace);
  const remotes = [...workspace.config.remotes].map(
    ([name, own]) => [name, { ...own, book: pathAfter(own.book, move) }] as const,
  );
  return resultOfRun({ ...workspace, config: { ...workspace.config, remotes: new Map(remotes) } }, run.id);
}
