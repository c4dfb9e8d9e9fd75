import type { Command } from 'commander';
import { splitRecord } from '../../books/records/merge.js';
import { nameOn } from '../../books/records/record.js';
import { findWho } from '../../books/search/search.js';
import { inOneRun } from '../../operations/log/runs.js';
import { withExamples, withJson, withWorkspace } from '../command.js';
import { leftoverJson, leftoverLines, printOutcome } from '../render/run-report.js';

function run(who: string, { json }: { json?: true }): Promise<void> {
  return withWorkspace(async (workspace) => {
    const { result, ...outcome } = await inOneRun(workspace, async (writer) => {
      const record = await findWho(writer, who);
      return { record, left: await splitRecord(writer, record) };
    });
    const moment = workspace.tree.moment();
    printOutcome(outcome, {
      json,
      moment,
      headline: `Took back the latest merge into ${nameOn(result.record, moment.today)}.`,
      lines: leftoverLines(result.left, moment.today),
      members: { left: result.left.map((one) => leftoverJson(one, moment.today)) },
    });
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
