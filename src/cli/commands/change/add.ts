import type { Command } from 'commander';
import { bookAdvice } from '../../../operations/books/advice.js';
import { addContact } from '../../../operations/contacts/edit.js';
import { parseBookPath } from '../../../schema/book-path.js';
import { withExamples, withJson, withWorkspace } from '../../command.js';
import { printEditResult } from '../../render/edit-report.js';
import { warn } from '../../terminal.js';
import { type GivenValue, type ValueOptions, valuesInput, withValueOptions } from '../../value-options.js';

interface Options extends ValueOptions {
  readonly book?: string;
  readonly organization?: true;
}

function run(name: string, values: readonly GivenValue[], options: Options): Promise<void> {
  const { book = '/', organization, json } = options;
  return withWorkspace(async (workspace) => {
    const advice = await bookAdvice(workspace, { book });
    const result = await addContact(workspace, { name, book, organization, ...valuesInput(values, options) });
    printEditResult(result, { json, isNew: true });
    const other = result.namesake?.handle;
    if (other) warn(`${other} has the same name. If they are one, run \`tempodex merge ${other} ${result.handle}\`.`);
    warn(...advice);
  });
}

export function define(command: Command): void {
  withJson(command)
    .argument('<name...>', 'the full name')
    .option('--book <path>', 'the book to put it in, which is made if need be (default: the root)', parseBookPath)
    .option('--organization', 'it is an organisation, not a person');
  const values = withValueOptions(command);
  withExamples(
    command,
    'add "Ada Lovelace" --book family --email ada@example.org --type home --phone "+44 113 496 0001"',
    'add "Omar Lind" --org Acme --title Engineer --from 2019-03',
  ).action((words: string[], options: Options) => run(words.join(' '), values, options));
}
