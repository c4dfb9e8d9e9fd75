import type { Command } from 'commander';
import { editContact } from '../../../operations/contacts/edit.js';
import { withExamples, withJson, withWorkspace } from '../../command.js';
import { editInEditor } from '../../editor.js';
import { printEditResult } from '../../render/edit-report.js';
import {
  type GivenValue,
  parseSelector,
  type Selector,
  type ValueOptions,
  valuesInput,
  withValueOptions,
} from '../../value-options.js';

interface Options extends ValueOptions {
  readonly end?: readonly Selector[];
  readonly remove?: readonly Selector[];
}

async function run(who: string, values: readonly GivenValue[], options: Options): Promise<void> {
  const changes = { ...valuesInput(values, options), end: options.end, remove: options.remove };
  const asksForChange = Object.values(changes).some((given) => given !== undefined);
  const result = await withWorkspace((workspace) =>
    asksForChange ? editContact(workspace, { who, ...changes }) : editInEditor(workspace, who),
  );
  printEditResult(result, { json: options.json });
}

export function define(command: Command): void {
  const collect = (typed: string, earlier: readonly Selector[] = []) => [...earlier, parseSelector(typed)];
  withJson(command)
    .description("Set, end or re-date a contact's values. With no option, open the contact in $VISUAL or $EDITOR.")
    .argument('<who>', 'a handle, UID, email, phone or unique name')
    .option('--end <field[=value]>', 'end a value today, or on the date given; it stays in the history', collect)
    .option('--remove <field[=value]>', 'take a mistake out of the history; the log keeps it', collect);
  const values = withValueOptions(command, [['name', 'name', 'the full name']]);
  withExamples(
    command,
    'edit ada-lovelace',
    'edit ada-lovelace --org Acme --title Director --from 2031-09',
    'edit ada-lovelace --email ada@acme.example --type work --end email=ada@example.org',
    'edit ada-lovelace --phone "+44 113 496 0001" --from 2015 --until 2019',
  ).action((who: string, options: Options) => run(who, values, options));
}
