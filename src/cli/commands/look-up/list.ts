import { type Command, Option } from 'commander';
import { parseDay } from '../../../operations/arguments.js';
import { people } from '../../../operations/contacts/people.js';
import type { InputOf } from '../../../operations/inputs.js';
import { withExamples, withJson, withWorkspace } from '../../command.js';
import { bookOption, isolatedOption } from '../../options.js';
import { table } from '../../render/columns.js';
import { count, print, printJson, safe, warn } from '../../terminal.js';

interface Options extends InputOf<'people'> {
  readonly mutt?: true;
  readonly json?: true;
}

async function run(words: readonly string[], options: Options): Promise<void> {
  const query = words.join(' ');
  const rows = await withWorkspace((workspace) => people(workspace, { ...options, query }));
  if (options.json) printJson(rows);
  else if (options.mutt) {
    const lines = rows.flatMap(({ name, emails, organizations }) =>
      emails.map((email) => [email, name, organizations[0] ?? ''].map(safe).join('\t')),
    );
    // mutt shows the first line as a status. aerc skips it, having no tab.
    print(count(lines.length, 'address', 'addresses'), lines);
  } else if (rows.length > 0)
    print(
      table(
        rows.map((row) => [
          row.handle,
          row.name,
          row.emails[0] ?? '',
          row.phones[0] ?? '',
          row.organizations.join('; '),
        ]),
      ),
    );
  else
    warn(
      query
        ? `No contact matches ${JSON.stringify(query)}.`
        : 'No contacts. `tempodex sync` and `tempodex import FILE` bring some in.',
    );
}

export function define(command: Command): void {
  withExamples(withJson(command), 'list muller', 'list acme --from 2019 --until 2022', 'list --mutt ada')
    .argument('[query...]', 'words to find in names, emails, phones and organisations, whatever their case and accents')
    .addOption(bookOption())
    .addOption(isolatedOption())
    .addOption(
      new Option('--at <date>', 'as of this day (default: today)').argParser(parseDay).conflicts(['from', 'until']),
    )
    .option('--from <date>', 'at any time from this day on', parseDay)
    .option('--until <date>', 'at any time before this day', parseDay)
    .addOption(new Option('--mutt', "print addresses as mutt's and aerc's query command does").conflicts('json'))
    .action(run);
}
