import type { Command } from 'commander';
import { deleteContacts } from '../../../operations/contacts/delete.js';
import { withExamples, withJson, withWorkspace } from '../../command.js';
import { printRunResult } from '../../render/run-report.js';
import { count, warn } from '../../terminal.js';

function run(who: readonly string[], { json }: { json?: true }): Promise<void> {
  return withWorkspace(async (workspace) => {
    const result = await deleteContacts(workspace, { who });
    const { deleted, alreadyDeleted } = result;
    warn(...alreadyDeleted.map(({ name, deletedOn }) => `${name} was deleted already, on ${deletedOn}.`));
    const back =
      deleted.length === 1 ? `restore ${deleted[0]?.handle}\` brings it` : `undo ${result.run?.id}\` brings them`;
    const headline = `Deleted ${count(deleted.length, 'contact')}.`;
    printRunResult(workspace, result, {
      json,
      headline,
      lines: deleted.length > 0 ? [`\`tempodex ${back} back.`] : [],
    });
  });
}

export function define(command: Command): void {
  withExamples(withJson(command), 'delete ada-lovelace', 'delete "Ada Lovelace" charles@example.org')
    .description('Delete contacts, here and at the next sync on the remotes. Their history stays; `forget` erases it.')
    .argument('<who...>', 'each a handle, UID, email, phone or unique name')
    .action(run);
}
