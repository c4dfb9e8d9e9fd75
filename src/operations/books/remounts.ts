import { type BookPath, formatBookPath } from '../../schema/book-path.js';
import { AS_IS, listOf, shape } from '../../store/codec.js';
import { defineTable } from '../../store/table.js';
import type { Workspace } from '../workspace.js';

/** A remote whose book has moved in the store, and of which the configuration file may not know yet. */
interface Remount {
  readonly remote: string;
  readonly from: BookPath;
  readonly to: BookPath;
}

/** Written in the transaction that moves the book, and removed once the file agrees. */
export const REMOUNTS = defineTable('remounts', listOf(shape<Remount>({ remote: AS_IS, from: AS_IS, to: AS_IS })));
export const REMOUNTS_KEY = 'due';

export function setBookOf(workspace: Workspace, remote: string, book: BookPath): Promise<void> {
  return workspace.settings.changeRemote(remote, 'book', formatBookPath(book));
}

/**
 * Brings the configuration file in line with a book's move, and returns whether one was due. It comes before every
 * sync: after a crash, a remote left on the old path would start afresh there and double its contacts.
 */
export async function finishRemounts(workspace: Workspace): Promise<boolean> {
  const due = await workspace.tree.read(({ data }) => data.get(REMOUNTS, REMOUNTS_KEY));
  if (!due) return false;
  for (const { remote, from, to } of due)
    if (workspace.config.remotes.get(remote)?.book === from) await setBookOf(workspace, remote, to);
  await workspace.tree.write({ kind: 'edit' }, async ({ data }) => data.delete(REMOUNTS, REMOUNTS_KEY));
  return true;
}
