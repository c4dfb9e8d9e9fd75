import type { Command } from 'commander';
import { holdsOn } from '../../history/facts/fact.js';
import { read } from '../../history/v1/members.js';
import { editContact, findEditable } from '../../operations/editing/edit.js';
import type { Selector } from '../../operations/editing/selection.js';
import { isAtproto, type TypedValue } from '../../operations/editing/values.js';
import type { Workspace } from '../../operations/workspace.js';
import { withExamples, withJson, withWorkspace } from '../command.js';
import { editInEditor } from '../editor.js';
import { type EditReport, editReport, printEditReport } from '../render/edit-report.js';
import { asUsage, parseSelector, requestOf, type ValueOptions, withValueOptions } from '../value-options.js';

async function edit(
  workspace: Workspace,
  who: string,
  values: readonly TypedValue[],
  options: ValueOptions,
): Promise<EditReport> {
  const request = await requestOf(values, options, () =>
    workspace.tree.read(async (reader) => {
      const { facts } = await findEditable(reader, who);
      const identity = facts.find((fact) => isAtproto(fact) && holdsOn(fact, reader.today));
      return identity && read(identity, 'identity');
    }),
  );
  if (values.length + request.ends.length + request.removals.length === 0 && !request.identity)
    return editInEditor(workspace, who);
  return workspace.tree.write({ kind: 'edit' }, async (writer) => {
    const record = await findEditable(writer, who);
    return editReport(writer, record, await editContact(writer, record, request));
  });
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
  ).action(async (who: string, options: ValueOptions) => {
    printEditReport(
      await withWorkspace((workspace) => edit(workspace, who, values, options)).catch(asUsage),
      options.json,
    );
  });
}
