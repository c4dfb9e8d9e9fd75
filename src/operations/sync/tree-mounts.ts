import { isSameJson } from '../../base/same-json.js';
import type { Tree } from '../../books/tree/tree.js';
import type { RemoteSettings } from '../../config/settings.js';
import type { Connection } from '../../remotes/connection.js';
import type { Decision } from '../../sides/guard/rule.js';
import type { Mount } from '../../sync/mount.js';
import { emptyReport, type Failure, type RemoteReport } from '../../sync/report.js';
import { forgetMount } from '../../sync/state.js';
import { ACCOUNTS, type AccountBook, mountNameOf, mountsOf, unsyncedBooks } from '../remotes/accounts.js';
import { knownBooks, treeAccountOf } from '../remotes/book-trees.js';

interface TreeMounts {
  readonly mounts: Mount[];
  /** The books that are left out of this sync. */
  readonly failed: RemoteReport[];
  readonly notices: string[];
}

const replacedFailure = ({ url }: AccountBook): Failure => ({
  code: 'remote',
  message: `The folder ${url} is empty, and is not the one that held its contacts. Nothing was deleted.`,
  hint: 'If it is on another disk, mount that. To fill this one instead, run `tempodex sync --restore-missing`.',
});

const readOnlyFailure = ({ url }: AccountBook): Failure => ({
  code: 'remote',
  message: `The folder ${url} is read-only, so nothing can be pushed to it.`,
  hint: 'Check its permissions, and how its disk is mounted.',
});

function failedReport(remote: string, book: AccountBook, error: Failure): RemoteReport {
  return { ...emptyReport(mountNameOf(remote, book)), error };
}

/**
 * The mounts of a remote whose books form a tree, which is looked through before every sync. A bare mount point is
 * neither read nor written to, until `restore-missing` has it start afresh. For a dry run, give a scratch tree.
 */
export async function treeMountsOf(
  tree: Tree,
  name: string,
  settings: RemoteSettings,
  connection: Connection,
  decision: Decision | undefined,
): Promise<TreeMounts> {
  const known = await tree.read(({ data }) => data.get(ACCOUNTS, name));
  const found = await connection.discover(await tree.read((reader) => knownBooks(reader, name, settings, known)));
  const { account, notices } = await tree.read(async (reader) => treeAccountOf(reader, settings, found, known));
  const replaced = account.books.filter(({ url }) => found.find((book) => book.url === url)?.place?.isReplaced);
  const refilled = decision === 'restore-missing' ? replaced : [];
  const leftOut = replaced.filter((book) => !refilled.includes(book));
  const unwritable = account.books.filter(({ readOnly }) => readOnly && settings.mode === 'push');
  if (refilled.length > 0 || !isSameJson(account, known)) {
    await tree.write({ kind: 'sync' }, async (writer) => {
      for (const book of refilled) await forgetMount(writer, mountNameOf(name, book));
      writer.data.put(ACCOUNTS, name, account);
    });
  }
  // Someone may have added one that is left unmounted as a remote of its own.
  const unsynced = await tree.read((reader) => unsyncedBooks(reader, account));
  const isSyncedElsewhere = (url: string) => account.unmounted?.includes(url) && !unsynced.includes(url);
  const books = account.books.filter((book) => !leftOut.includes(book));
  return {
    mounts: mountsOf(name, settings, { ...account, books }, connection),
    failed: [
      ...leftOut.map((book) => failedReport(name, book, replacedFailure(book))),
      ...unwritable.map((book) => failedReport(name, book, readOnlyFailure(book))),
    ],
    notices: [...notices].flatMap(([url, notice]) => (isSyncedElsewhere(url) ? [] : notice)),
  };
}
