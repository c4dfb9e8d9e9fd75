import { type Command, Option } from 'commander';
import { TempodexError } from '../../../base/errors.js';
import { parseDay } from '../../../operations/arguments.js';
import { deletedContacts, restoreContact } from '../../../operations/contacts/delete.js';
import { withExamples, withJson, withWorkspace } from '../../command.js';
import { table } from '../../render/columns.js';
import { leftoverLines, printRunResult } from '../../render/run-report.js';
import { count, print, printJson, warn } from '../../terminal.js';

interface Options {
  readonly at?: string;
  readonly field?: readonly string[];
  readonly book?: string;
  readonly isolated?: true;
  readonly dryRun?: true;
  readonly list?: true;
  readonly json?: true;
}

async function list({ json }: Options): Promise<void> {
  const rows = await withWorkspace(deletedContacts);
  if (json) printJson(rows);
  else if (rows.length === 0) warn('No contact is deleted.');
  else
    print(
      table([
        ['HANDLE', 'NAME', 'DELETED', 'BOOKS'],
        ...rows.map((row) => [row.handle, row.name, row.deletedOn, row.books.join(', ')]),
      ]),
    );
}

function restore(who: string, { at, field = [], json }: Options): Promise<void> {
  return withWorkspace(async (workspace) => {
    const result = await restoreContact(workspace, { who, at, fields: field });
    const { name } = result.contact;
    const what = field.length > 0 ? `the ${field.join(' and ')} of ${name}` : name;
    const idle = at
      ? `Nothing to restore: ${what} is as on ${at}.`
      : `${name} is not deleted. --at DATE brings back earlier values, and \`tempodex split\` takes back a merge.`;
    const done = `Restored ${what}${at ? ` as on ${at}` : ''}.`;
    printRunResult(workspace, result, { json, headline: result.run ? done : idle });
  });
}

function restoreWholeBook(book: string, { at, isolated, dryRun, json }: Options): Promise<void> {
  if (at === undefined) {
    throw new TempodexError('usage', '--book needs --at, the day to take it back to.', {
      hint: '`tempodex log` shows when it changed.',
    });
  }
  return withWorkspace(async (workspace) => {
    const { restoreBook } = await import('../../../operations/books/restore-book.js');
    const result = await restoreBook(workspace, { book, at, isolated, dryRun });
    const { run, left } = result;
    const changed = `${count(run?.contacts ?? 0, 'contact')} of the book ${book} back to ${at}`;
    const done = dryRun
      ? `This would take ${changed}. Nothing was changed.`
      : `Took ${changed}, as run ${run?.id}. \`tempodex undo\` reverts that.`;
    const headline = run ? done : `Nothing to restore: the book ${book} is as on ${at}.`;
    printRunResult(workspace, result, { json, dryRun, headline, lines: leftoverLines(left) });
  });
}

function run(who: string | undefined, options: Options): Promise<void> {
  const { book, isolated, dryRun } = options;
  if (book === undefined && (isolated || dryRun))
    throw new TempodexError('usage', '--dry-run and --isolated go with --book.');
  if (who !== undefined && book === undefined && !options.list) return restore(who, options);
  if (who === undefined && book !== undefined) return restoreWholeBook(book, options);
  if (who === undefined && options.list) return list(options);
  throw new TempodexError('usage', 'Give either a contact to restore, or --book, or --list.', {
    hint: '`tempodex restore --list` shows the deleted contacts.',
  });
}

export function define(command: Command): void {
  withExamples(
    withJson(command),
    'restore --list',
    'restore ada-lovelace',
    'restore ada-lovelace --at 2024-03-01 --field phone',
    'restore --book family --at 2024-03-01 --dry-run',
  )
    .argument('[who]', 'a handle, UID, email, phone or unique name')
    .option('--at <date>', "make that day's values the current ones, from today on", parseDay)
    .option('--field <field>', 'only this field, such as phone; may be repeated', (field, fields: string[] = []) => [
      ...fields,
      field,
    ])
    .addOption(new Option('--book <path>', 'take this whole book back to the day of --at').conflicts('field'))
    .option('--isolated', 'with --book, leave out the books below that one')
    .option('--dry-run', 'with --book, show what would change, and change nothing')
    .addOption(new Option('--list', 'list the deleted contacts').conflicts(['at', 'field', 'book']))
    .action(run);
}
