import type { Command } from 'commander';
import { deleteRecord } from '../../books/records/change.js';
import { existsOn, nameOn } from '../../books/records/record.js';
import { inOneRun } from '../../operations/log/runs.js';
import { findEach } from '../arguments-who.js';
import { withExamples, withJson, withWorkspace } from '../command.js';
import { printOutcome } from '../render/run-report.js';
import { count, warn } from '../terminal.js';

function run(names: readonly string[], { json }: { json?: true }): Promise<void> {
  return withWorkspace(async (workspace) => {
    const { result: records, ...outcome } = await inOneRun(workspace, async (writer) => {
      const found = await findEach(writer, names);
      for (const { id } of found) {
        // Deleting a group changes its members, so each is read in its turn.
        for (const record of await writer.records([id]))
          if (existsOn(record, writer.today)) await deleteRecord(writer, record, 'edit');
      }
      return found;
    });
    const moment = workspace.tree.moment();
    const deleted = records.filter((record) => existsOn(record, moment.today));
    for (const record of records.filter((one) => !deleted.includes(one)))
      warn(`${nameOn(record, moment.today)} was deleted already, on ${record.effective.until}.`);
    const back =
      deleted.length === 1 ? `restore ${deleted[0]?.handle}\` brings it` : `undo ${outcome.run?.id}\` brings them`;
    const headline = `Deleted ${count(deleted.length, 'contact')}.`;
    printOutcome(outcome, { json, moment, headline, lines: deleted.length > 0 ? [`\`tempodex ${back} back.`] : [] });
  });
}

export function define(command: Command): void {
  withExamples(withJson(command), 'delete ada-lovelace', 'delete "Ada Lovelace" charles@example.org')
    .description('Delete contacts, here and at the next sync on the remotes. Their history stays; `forget` erases it.')
    .argument('<who...>', 'each a handle, UID, email, phone or unique name')
    .action(run);
}
