import { type Command, Option } from 'commander';
import { TempodexError } from '../../../base/errors.js';
import {
  assignBook,
  books,
  createBook,
  moveBook,
  removeBook,
  renameBook,
  unassignBook,
} from '../../../operations/books/books.js';
import type { RunResult } from '../../../operations/log/results.js';
import type { Workspace } from '../../../operations/workspace.js';
import { formatBookPath, parseBookPath } from '../../../schema/book-path.js';
import { withExamples, withJson, withWorkspace } from '../../command.js';
import { table } from '../../render/columns.js';
import { printRunResult } from '../../render/run-report.js';
import { count, number, print, printJson, safe } from '../../terminal.js';

interface Options {
  readonly from?: string;
  readonly only?: true;
  readonly json?: true;
}

async function list({ json }: Options): Promise<void> {
  const all = await withWorkspace(books);
  if (json) return printJson(all);
  const lines = all.map(({ path, contacts, total, remotes, devices }) => [
    path === '/' ? path : '  '.repeat(path.split('/').length) + path,
    number(contacts),
    number(total),
    [...remotes.map((name) => `remote ${name}`), ...devices.map((name) => `device ${name}`)].join(', '),
  ]);
  print(table([['BOOK', 'CONTACTS', 'WITH SUB-BOOKS', 'MOUNTED'], ...lines]));
}

async function create(book: string, { json }: Options): Promise<void> {
  const result = await withWorkspace((workspace) => createBook(workspace, { book }));
  if (json) printJson(result);
  else print(safe(result.created ? `Created the book ${result.path}.` : `The book ${result.path} exists already.`));
}

function move(from: string, { json }: Options, work: (workspace: Workspace) => Promise<RunResult>): Promise<void> {
  return withWorkspace(async (workspace) => {
    const result = await work(workspace);
    const headline = `The book ${from} is now ${result.run?.movedBook?.to}, with all that is in it and mounted on it.`;
    printRunResult(workspace, result, { json, headline });
  });
}

function remove(book: string, { json }: Options): Promise<void> {
  return withWorkspace(async (workspace) => {
    const headline = `Removed the book ${book}. No contact is deleted.`;
    printRunResult(workspace, await removeBook(workspace, { book }), { json, headline });
  });
}

/** `words` are one or more contacts and then a book. */
function changeBooks(
  operation: typeof assignBook,
  words: readonly string[],
  { json, ...options }: Options,
): Promise<void> {
  if (words.length < 2) {
    throw new TempodexError('usage', 'Give a contact and then a book.', {
      hint: 'For example: ada-lovelace work/clients',
    });
  }
  const book = formatBookPath(parseBookPath(words.at(-1) ?? ''));
  return withWorkspace(async (workspace) => {
    const result = await operation(workspace, { who: words.slice(0, -1), book, ...options });
    const headline = result.run
      ? `Changed the books of ${count(result.run.contacts, 'contact')}.`
      : `Already in ${book}.`;
    printRunResult(workspace, result, { json, headline });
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
    .action((book: string, to: string, options: Options) =>
      move(book, options, (workspace) => moveBook(workspace, { book, to })),
    );
  sub('rename', 'Rename a book. Its sub-books, contacts, remotes and devices follow.', 'work/clients customers')
    .argument('<path>', 'the book', parseBookPath)
    .argument('<name>', 'its new name, or with a / in it, its new path')
    .action((book: string, name: string, options: Options) =>
      move(book, options, (workspace) => renameBook(workspace, { book, name })),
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
    .action((words: readonly string[], options: Options) => changeBooks(assignBook, words, options));
  sub(
    'unassign',
    "Take contacts out of a book. One that is in no other goes to the book's parent.",
    'ada-lovelace family',
  )
    .usage('[options] <who...> <book>')
    .argument('<who-and-book...>', 'one or more contacts, then the book')
    .action((words: readonly string[], options: Options) => changeBooks(unassignBook, words, options));
}
