import { type Command, Option } from 'commander';
import { TempodexError } from '../../base/errors.js';
import type { ContactRecord } from '../../books/records/record.js';
import { booksOtherThan, countContacts, setBooks, unassign } from '../../books/tree/arrange.js';
import { placeIn } from '../../books/tree/book-moves.js';
import { existingBook, hasBook } from '../../books/tree/existing.js';
import type { Reader, Writer } from '../../books/tree/transaction.js';
import { mountPoints } from '../../operations/books/mount-points.js';
import { inOneRun } from '../../operations/log/runs.js';
import type { Workspace } from '../../operations/workspace.js';
import { type BookPath, formatBookPath, parentOf, parseBookPath, ROOT } from '../../schema/book-path.js';
import { findEach } from '../arguments-who.js';
import { withExamples, withJson, withWorkspace } from '../command.js';
import { table } from '../render/columns.js';
import { printOutcome } from '../render/run-report.js';
import { count, number, print, printJson, safe } from '../terminal.js';

interface Options {
  readonly json?: true;
}

const bookTree = () => import('../../operations/books/relocate.js');

async function rowsOf(reader: Reader, { config }: Workspace) {
  const points = await mountPoints(reader, config);
  // Sorted by parts, so that `work-old` does not come between `work` and `work/clients`.
  const order = (path: BookPath) => path.replaceAll('/', '\0');
  return [...(await countContacts(reader))]
    .sort(([a], [b]) => (order(a) < order(b) ? -1 : 1))
    .map(([path, { own, total }]) => {
      const names = (wanted: string) =>
        points.filter(({ kind, book }) => kind === wanted && book === path).map(({ name }) => name);
      return { path, contacts: own, total, remotes: names('remote'), devices: names('device') };
    });
}

async function list({ json }: Options): Promise<void> {
  const rows = await withWorkspace((workspace) => workspace.tree.read((reader) => rowsOf(reader, workspace)));
  if (json) return printJson(rows.map((row) => ({ ...row, path: formatBookPath(row.path) })));
  const lines = rows.map(({ path, contacts, total, remotes, devices }) => [
    path === ROOT ? '/' : '  '.repeat(path.split('/').length) + path,
    number(contacts),
    number(total),
    [...remotes.map((name) => `remote ${name}`), ...devices.map((name) => `device ${name}`)].join(', '),
  ]);
  print(table([['BOOK', 'CONTACTS', 'WITH SUB-BOOKS', 'MOUNTED'], ...lines]));
}

async function create(path: BookPath, { json }: Options): Promise<void> {
  const created = await withWorkspace(({ tree }) =>
    tree.write({ kind: 'edit' }, async (writer) => {
      const isNew = !hasBook(writer, path);
      writer.ensureBook(path);
      return isNew;
    }),
  );
  const shown = formatBookPath(path);
  if (json) printJson({ path: shown, created });
  else print(safe(created ? `Created the book ${shown}.` : `The book ${shown} exists already.`));
}

function move(from: BookPath, { json }: Options, targetIn: (reader: Reader) => BookPath): Promise<void> {
  return withWorkspace(async (workspace) => {
    const hint = '`tempodex book list` shows the books. To move a contact, run `tempodex book assign WHO BOOK --only`.';
    const outcome = await (await bookTree()).moveBookTo(workspace, (reader) => ({
      from: existingBook(reader, from, hint),
      to: targetIn(reader),
    }));
    const headline = `The book ${from} is now ${outcome.run?.move?.to}, with all that is in it and mounted on it.`;
    printOutcome(outcome, { json, moment: workspace.tree.moment(), headline });
  });
}

function parseName(name: string): string {
  if (name.trim() !== '') return name;
  throw new TempodexError('usage', 'The new name is empty.', { hint: 'Give a name, such as customers.' });
}

function remove(path: BookPath, { json }: Options): Promise<void> {
  return withWorkspace(async (workspace) => {
    await workspace.tree.read(async (reader) => existingBook(reader, path));
    const outcome = await (await bookTree()).removeUnmounted(workspace, path);
    printOutcome(outcome, {
      json,
      moment: workspace.tree.moment(),
      headline: `Removed the book ${path}. No contact is deleted.`,
    });
  });
}

/** `words` are one or more contacts and then a book. */
function shelve(
  words: readonly string[],
  { json }: Options,
  change: (writer: Writer, record: ContactRecord, book: BookPath) => Promise<unknown>,
): Promise<void> {
  if (words.length < 2) {
    throw new TempodexError('usage', 'Give a contact and then a book.', {
      hint: 'For example: ada-lovelace work/clients',
    });
  }
  const path = parseBookPath(words.at(-1) ?? '');
  return withWorkspace(async (workspace) => {
    const outcome = await inOneRun(workspace, async (writer) => {
      const book = existingBook(writer, path);
      for (const record of await findEach(writer, words.slice(0, -1))) await change(writer, record, book);
    });
    const headline = outcome.run
      ? `Changed the books of ${count(outcome.run.contacts, 'contact')}.`
      : `Already in ${formatBookPath(path)}.`;
    printOutcome(outcome, { json, moment: workspace.tree.moment(), headline });
  });
}

function assign(words: readonly string[], options: Options & { from?: BookPath; only?: true }): Promise<void> {
  return shelve(words, options, (writer, record, book) => {
    const { from, only } = options;
    const kept = only ? [] : from === undefined ? record.books : booksOtherThan(writer, record, from);
    return setBooks(writer, record, [...kept, book]);
  });
}

export function define(command: Command): void {
  withExamples(command, 'book list', 'book create work/clients', 'book assign ada-lovelace work/clients --only');
  const sub = (name: string, description: string, ...examples: string[]) =>
    withExamples(
      withJson(command.command(name)),
      ...examples.map((example) => `book ${name} ${example}`.trim()),
    ).description(description);

  sub('list', 'Show the tree, with the number of contacts in each book and what is mounted on it.', '').action(list);
  sub('create', 'Create a book, and those above it.', 'work/clients')
    .argument('<path>', 'such as work/clients', parseBookPath)
    .action(create);
  sub('move', 'Move a book, with its sub-books, contacts, remotes and devices.', 'clients work', 'work/clients /')
    .argument('<path>', 'the book', parseBookPath)
    .argument('<to>', 'a book to put it in, or else its new path', parseBookPath)
    .action((from: BookPath, to: BookPath, options: Options) =>
      move(from, options, (reader) => (from !== ROOT && hasBook(reader, to) ? placeIn(to, from) : to)),
    );
  sub('rename', 'Rename a book. Its sub-books, contacts, remotes and devices follow.', 'work/clients customers')
    .argument('<path>', 'the book', parseBookPath)
    .argument('<name>', 'its new name, or with a / in it, its new path', parseName)
    .action((from: BookPath, name: string, options: Options) =>
      move(from, options, () => (name.includes('/') ? parseBookPath(name) : placeIn(parentOf(from) ?? ROOT, name))),
    );
  sub('remove', 'Remove a book and its sub-books. Their contacts go to its parent.', 'work/clients')
    .argument('<path>', 'the book', parseBookPath)
    .action(remove);
  sub(
    'assign',
    'Put contacts in a book as well, or move them there.',
    'ada-lovelace family',
    'ada-lovelace work --from family',
  )
    .usage('[options] <who...> <book>')
    .argument('<who-and-book...>', 'one or more contacts, then the book')
    .addOption(
      new Option('--from <book>', 'take them out of this book in the same step')
        .argParser(parseBookPath)
        .conflicts('only'),
    )
    .option('--only', 'take them out of all other books in the same step')
    .action(assign);
  sub(
    'unassign',
    "Take contacts out of a book. One that is in no other goes to the book's parent.",
    'ada-lovelace family',
  )
    .usage('[options] <who...> <book>')
    .argument('<who-and-book...>', 'one or more contacts, then the book')
    .action((words: readonly string[], options: Options) => shelve(words, options, unassign));
}
