import { type Command, Option } from 'commander';
import { TempodexError } from '../../base/errors.js';
import { named } from '../../books/log/entries.js';
import { nameOn } from '../../books/records/record.js';
import { deletedRecords, restoreRecord } from '../../books/records/restore.js';
import { findWho } from '../../books/search/search.js';
import { inOneRun } from '../../operations/log/runs.js';
import { formatBookPath } from '../../schema/book-path.js';
import type { Day } from '../../schema/day.js';
import { parseDay } from '../arguments.js';
import { withExamples, withJson, withWorkspace } from '../command.js';
import { table } from '../render/columns.js';
import { printOutcome } from '../render/run-report.js';
import { print, printJson, warn } from '../terminal.js';

interface Options {
  readonly at?: Day;
  readonly field?: readonly string[];
  readonly list?: true;
  readonly json?: true;
}

async function list({ json }: Options): Promise<void> {
  const rows = await withWorkspace(({ tree }) =>
    tree.read(async (reader) =>
      (await deletedRecords(reader)).map((record) => ({
        ...named(record, reader),
        deletedOn: record.effective.until ?? '',
        books: record.books.map(formatBookPath),
      })),
    ),
  );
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
  if (!at && field.length > 0) {
    throw new TempodexError('usage', '--field needs --at, the day whose value is to come back.', {
      hint: '`tempodex log WHO --field FIELD` shows when it changed.',
    });
  }
  return withWorkspace(async (workspace) => {
    const { result: record, ...outcome } = await inOneRun(workspace, async (writer) =>
      restoreRecord(writer, await findWho(writer, who, at ? 'living' : 'deleted'), at && { day: at, fields: field }),
    );
    const moment = workspace.tree.moment();
    const name = nameOn(record, moment.today);
    const what = field.length > 0 ? `the ${field.join(' and ')} of ${name}` : name;
    const idle = at
      ? `Nothing to restore: ${what} is as on ${at}.`
      : `${name} is not deleted. --at DATE brings back earlier values, and \`tempodex split\` takes back a merge.`;
    printOutcome(outcome, {
      json,
      moment,
      headline: outcome.run ? `Restored ${what}${at ? ` as on ${at}` : ''}.` : idle,
    });
  });
}

export function define(command: Command): void {
  withExamples(
    withJson(command),
    'restore --list',
    'restore ada-lovelace',
    'restore ada-lovelace --at 2024-03-01 --field phone',
  )
    .argument('[who]', 'a handle, UID, email, phone or unique name')
    .option('--at <date>', "make that day's values the current ones, from today on", parseDay)
    .option('--field <field>', 'only this field, such as phone; may be repeated', (field, fields: string[] = []) => [
      ...fields,
      field,
    ])
    .addOption(new Option('--list', 'list the deleted contacts').conflicts(['at', 'field']))
    .action((who: string | undefined, options: Options) => {
      if ((who === undefined) === Boolean(options.list))
        return who === undefined ? list(options) : restore(who, options);
      throw new TempodexError('usage', 'Give either a contact to restore, or --list.', {
        hint: '`tempodex restore --list` shows the deleted contacts.',
      });
    });
}
