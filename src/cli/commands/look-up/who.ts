import { type Command, Option } from 'commander';
import { parseDay } from '../../../operations/arguments.js';
import type { AddressHolder } from '../../../operations/contacts/results.js';
import { whoHad } from '../../../operations/contacts/who-had.js';
import type { InputOf } from '../../../operations/inputs.js';
import { withExamples, withJson, withWorkspace } from '../../command.js';
import { bookOption, isolatedOption } from '../../options.js';
import { table } from '../../render/columns.js';
import { print, printJson, warn } from '../../terminal.js';

interface Options extends Omit<InputOf<'whoHad'>, 'address'> {
  readonly json?: true;
}

function linesOf(rows: readonly AddressHolder[], indent = ''): string[] {
  const cells = rows.map(({ handle, name, address, from, until }) => {
    return [handle, name, address, [from && `from ${from}`, until && `until ${until}`].filter(Boolean).join(' ')];
  });
  return table(cells, indent);
}

async function run(words: readonly string[], options: Options): Promise<void> {
  const address = words.join(' ').trim();
  const { found, others } = await withWorkspace(async (workspace) => {
    const found = await whoHad(workspace, { ...options, address });
    const others = found.length > 0 ? [] : await whoHad(workspace, { ...options, address, all: true });
    return { found, others };
  });
  const quoted = JSON.stringify(address);
  if (options.json) printJson(found);
  else if (found.length > 0) print(linesOf(found));
  else if (others.length === 0)
    warn(`Nobody ever had ${quoted}. \`tempodex list QUERY\` searches for part of an address.`);
  else
    warn(
      `Nobody ${options.at ? `had ${quoted} on ${options.at}` : `has ${quoted} today`}. At other times:`,
      ...linesOf(others, '  '),
    );
}

export function define(command: Command): void {
  withExamples(
    withJson(command),
    'who "+44 113 496 0001" --at 2019-06',
    'who github.com/ada',
    'who desk@example.org --all',
  )
    .argument('<address...>', 'an email, a phone number or a URL, however it is spelled')
    .option('--at <date>', 'on this day (default: today)', parseDay)
    .addOption(new Option('--all', 'everyone who ever had it, or will').conflicts('at'))
    .addOption(bookOption())
    .addOption(isolatedOption())
    .action(run);
}
