import type { Command } from 'commander';
import { mergeRecords } from '../../books/records/merge.js';
import { nameOn } from '../../books/records/record.js';
import { findWho } from '../../books/search/search.js';
import { inOneRun } from '../../operations/log/runs.js';
import { withExamples, withJson, withWorkspace } from '../command.js';
import { itemText } from '../render/items.js';
import { itemJson, printOutcome } from '../render/run-report.js';
import { safe } from '../terminal.js';

function run(one: string, two: string, { json, dryRun }: { json?: true; dryRun?: true }): Promise<void> {
  return withWorkspace(async (real) => {
    const workspace = dryRun ? { ...real, tree: real.tree.scratch() } : real;
    const { result, ...outcome } = await inOneRun(workspace, async (writer) => {
      const [first, second] = [await findWho(writer, one), await findWho(writer, two)];
      return { first, second, overruled: await mergeRecords(writer, first, second) };
    });
    const { first, second, overruled } = result;
    const moment = workspace.tree.moment();
    printOutcome(outcome, {
      json,
      moment,
      dryRun,
      headline: `${dryRun ? 'Would merge' : 'Merged'} ${nameOn(second, moment.today)} into ${nameOn(first, moment.today)}.`,
      lines: [
        ...(overruled.length > 0 ? [`Kept only in the history: ${overruled.map(itemText).join('; ')}.`] : []),
        ...(dryRun ? [] : [safe(`\`tempodex split ${first.handle}\` takes it back.`)]),
      ],
      members: { dryRun: dryRun ?? false, overruled: overruled.map(itemJson) },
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
