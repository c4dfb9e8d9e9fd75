import { TempodexError } from '../../base/errors.js';
import { advise, step } from '../../base/next-step.js';
import type { ContactRecord } from '../../books/records/record.js';
import {
  booksOtherThan,
  countContacts,
  removeBook as removeFromTree,
  setBooks,
  unassign,
} from '../../books/tree/arrange.js';
import { placeIn } from '../../books/tree/book-moves.js';
import { existingBook, hasBook } from '../../books/tree/existing.js';
import type { Reader, Writer } from '../../books/tree/transaction.js';
import {
  type BookPath,
  byTreeOrder,
  formatBookPath,
  isWithin,
  parentOf,
  parseBookPath,
  ROOT,
} from '../../schema/book-path.js';
import { remoteOf } from '../../sync/mount.js';
import { findEach } from '../arguments.js';
import type { InputOf } from '../inputs.js';
import type { RunResult } from '../log/results.js';
import { inOneRun } from '../log/runs.js';
import { betweenSyncs } from '../sync/between-syncs.js';
import type { Workspace } from '../workspace.js';
import { mountPoints } from './mount-points.js';
import { relocate } from './relocate.js';
import type { Book, CreateBookResult } from './results.js';

/** The tree, each book before those below it. */
export function books({ tree, config }: Workspace): Promise<Book[]> {
  return tree.snapshot(async (reader) => {
    const points = await mountPoints(reader, config);
    return [...(await countContacts(reader))]
      .sort(([a], [b]) => byTreeOrder(a, b))
      .map(([path, { own, total }]) => {
        const names = (wanted: string) =>
          points.filter(({ kind, book }) => kind === wanted && book === path).map(({ name }) => name);
        return { path: formatBookPath(path), contacts: own, total, remotes: names('remote'), devices: names('device') };
      });
  });
}

export function createBook({ tree }: Workspace, { book }: InputOf<'createBook'>): Promise<CreateBookResult> {
  return tree.write({ kind: 'edit' }, async (writer) => {
    const path = parseBookPath(book);
    const created = !hasBook(writer, path);
    writer.ensureBook(path);
    return { path: formatBookPath(path), created };
  });
}

/** `targetIn` says where the book goes, given the tree as it is once no sync is under way. */
function move(opened: Workspace, from: BookPath, targetIn: (reader: Reader) => BookPath): Promise<RunResult> {
  const hint = advise`${step('books')} shows the books. To move a contact, run ${step('assignBook', { only: true }, ['who', 'book'])}.`;
  return betweenSyncs(opened, async (workspace) => {
    const moveIn = async (reader: Reader) => ({ from: existingBook(reader, from, hint), to: targetIn(reader) });
    return relocate(workspace, { kind: 'edit' }, await workspace.tree.read(moveIn));
  });
}

export async function moveBook(workspace: Workspace, input: InputOf<'moveBook'>): Promise<RunResult> {
  const [from, to] = [parseBookPath(input.book), parseBookPath(input.to)];
  return move(workspace, from, (reader) => (from !== ROOT && hasBook(reader, to) ? placeIn(to, from) : to));
}

export async function renameBook(workspace: Workspace, { book, name }: InputOf<'renameBook'>): Promise<RunResult> {
  const from = parseBookPath(book);
  if (name.trim() === '') {
    throw new TempodexError('usage', 'The new name is empty.', { hint: 'Give a name, such as customers.' });
  }
  return move(workspace, from, () =>
    name.includes('/') ? parseBookPath(name) : placeIn(parentOf(from) ?? ROOT, name),
  );
}

async function refuseMounted(reader: Reader, { config }: Workspace, path: BookPath): Promise<void> {
  const point = (await mountPoints(reader, config)).find(({ book }) => path !== ROOT && isWithin(book, path));
  if (!point) return;
  const { kind, name, book } = point;
  throw new TempodexError('usage', `The ${kind} "${name}" is on the book "${book}".`, {
    hint: advise`Run ${step(kind === 'remote' ? 'removeRemote' : 'removeDevice', { name: remoteOf(name) })} first; its contacts stay.`,
  });
}

/** Removes a book and those below it. Their contacts go to its parent. */
export function removeBook(opened: Workspace, { book }: InputOf<'removeBook'>): Promise<RunResult> {
  return betweenSyncs(opened, (workspace) =>
    inOneRun(workspace, async (writer) => {
      const path = existingBook(writer, parseBookPath(book));
      await refuseMounted(writer, workspace, path);
      await removeFromTree(writer, path);
      return {};
    }),
  );
}

function changeBooks(
  workspace: Workspace,
  { who, book }: InputOf<'unassignBook'>,
  change: (writer: Writer, record: ContactRecord, book: BookPath) => Promise<unknown>,
): Promise<RunResult> {
  return inOneRun(workspace, async (writer) => {
    const path = existingBook(writer, parseBookPath(book));
    for (const record of await findEach(writer, who)) await change(writer, record, path);
    return {};
  });
}

export function assignBook(workspace: Workspace, input: InputOf<'assignBook'>): Promise<RunResult> {
  const keptBooks = (reader: Reader, record: ContactRecord) => {
    if (input.only) return [];
    return input.from === undefined ? record.books : booksOtherThan(reader, record, parseBookPath(input.from));
  };
  return changeBooks(workspace, input, (writer, record, book) =>
    setBooks(writer, record, [...keptBooks(writer, record), book]),
  );
}

export function unassignBook(workspace: Workspace, input: InputOf<'unassignBook'>): Promise<RunResult> {
  return changeBooks(workspace, input, unassign);
}
