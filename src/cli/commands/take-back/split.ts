import type { Command } from 'commander';
import { splitContact } from '../../../operations/contacts/merge.js';
import { withExamples, withJson, withWorkspace } from '../../command.js';
import { leftoverLines, printRunResult } from '../../render/run-report.js';

function run(who: string, { json }: { json?: true }): Promise<void> {
  return withWorkspace(async (workspace) => {
    const result = await splitContact(workspace, { who });
    const headline = `Took back the latest merge into ${result.contact.name}.`;
    printRunResult(workspace, result, { json, headline, lines: leftoverLines(result.left) });
  });
}

export function define(command: Command): void {
  withExamples(withJson(command), 'split ada-lovelace')
    .description(
      'Take back the latest merge into a contact. It keeps the edits made since; the other comes back as it was.',
    )
    .argument('<who>', 'a handle, UID, email, phone or unique name')
    .action(run);
}
