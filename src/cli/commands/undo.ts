import type { Command } from 'commander';
import { withExamples, withJson, withWorkspace } from '../command.js';
import { parseRun } from '../numbers.js';
import { leftoverJson, leftoverLines, moveLines, printOutcome, runTitle } from '../render/run-report.js';
import { showProgress } from '../terminal.js';

interface Options {
  readonly dryRun?: true;
  readonly allowDeletes?: true;
  readonly json?: true;
}

function run(number: number | undefined, { dryRun, allowDeletes, json }: Options): Promise<void> {
  return withWorkspace(async (workspace) => {
    const { undoRun } = await import('../../operations/log/undo.js');
    const onProgress = (done: number, total: number) => showProgress('Undoing', done, total);
    const { target, left, ...outcome } = await undoRun(workspace, { run: number, dryRun, allowDeletes, onProgress });
    const moment = workspace.tree.moment();
    const made = outcome.run;
    const hasChanged = made !== undefined && (made.contacts > 0 || made.move !== undefined);
    const done = hasChanged ? (dryRun ? 'Would undo' : 'Undid') : 'Nothing is left to put back of';
    printOutcome(outcome, {
      json,
      moment,
      dryRun,
      headline: `${done} ${runTitle(target, moment.zone)}`,
      lines: [
        ...(made ? moveLines(made) : []),
        ...leftoverLines(left, moment.today),
        ...(hasChanged && !dryRun ? [`To redo it, run \`tempodex undo ${made.id}\`.`] : []),
      ],
      members: { dryRun: dryRun ?? false, left: left.map((one) => leftoverJson(one, moment.today)) },
    });
  });
}

export function define(command: Command): void {
  withExamples(withJson(command), 'undo', 'undo 12 --dry-run')
    .description(
      'Put back what a run changed, and keep later edits to other values. The next sync carries that to the remotes.',
    )
    .argument(
      '[run]',
      'its number in `tempodex log`; naming an undo redoes (default: the last not yet undone)',
      parseRun,
    )
    .option('--dry-run', 'show what would be put back, and change nothing')
    .option('--allow-deletes', "undo even a remote's first sync, which deletes its contacts from that remote too")
    .action(run);
}
