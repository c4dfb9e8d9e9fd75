import type { Command } from 'commander';
import { mergeContacts } from '../../../operations/contacts/merge.js';
import { withExamples, withJson, withWorkspace } from '../../command.js';
import { printRunResult } from '../../render/run-report.js';
import { valueText } from '../../render/values.js';
import { safe } from '../../terminal.js';

function run(who: string, other: string, { json, dryRun }: { json?: true; dryRun?: true }): Promise<void> {
  return withWorkspace(async (workspace) => {
    const result = await mergeContacts(workspace, { who, other, dryRun });
    const { contact, merged, overruled } = result;
    printRunResult(workspace, result, {
      json,
      dryRun,
      headline: `${dryRun ? 'Would merge' : 'Merged'} ${merged.name} into ${contact.name}.`,
      lines: [
        ...(overruled.length > 0 ? [`Kept only in the history: ${overruled.map(valueText).join('; ')}.`] : []),
        ...(dryRun ? [] : [safe(`\`tempodex split ${contact.handle}\` takes it back.`)]),
      ],
    });
  });
}

export function define(command: Command): void {
  withExamples(withJson(command), 'merge ada-lovelace a-lovelace', 'merge ada-lovelace ada-lovelace-2 --dry-run')
    .description("Make two contacts one, with the first one's name and the values, history and books of both.")
    .argument('<who>', 'the contact to keep: a handle, UID, email, phone or unique name')
    .argument('<other>', 'the contact to merge into it')
    .option('--dry-run', 'show the result, and change nothing')
    .action(run);
}
