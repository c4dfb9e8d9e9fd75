import { type Command, Option } from 'commander';
import { TempodexError } from '../../base/errors.js';
import { parseDay } from '../../operations/arguments.js';
import { deletedContacts, restoreContact } from '../../operations/contacts/delete.js';
import { withExamples, withJson, withWorkspace } from '../command.js';
import { table } from '../render/columns.js';
import { printRunResult } from '../render/run-report.js';
import { print, printJson, warn } from '../terminal.js';

interface Options {
  readonly at?: string;
  readonly field?: readonly string[];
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
