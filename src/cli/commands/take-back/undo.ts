import type { Command } from 'commander';
import { undo } from '../../../operations/log/undo.js';
import { withExamples, withJson, withWorkspace } from '../../command.js';
import { parseRun } from '../../numbers.js';
import { leftoverLines, moveLines, printRunResult, runTitle } from '../../render/run-report.js';
import { showProgress } from '../../terminal.js';

interface Options {
  readonly dryRun?: true;
  readonly allowDeletes?: true;
  readonly json?: true;
}

function run(number: number | undefined, { dryRun, allowDeletes, json }: Options): Promise<void> {
  return withWorkspace(async (workspace) => {
    const onProgress = (done: number, total: number) => showProgress('Undoing', done, total);
    const result = await undo(workspace, { run: number, dryRun, allowDeletes }, { onProgress });
    const made = result.run;
    const hasChanged = made !== null && (made.contacts > 0 || made.movedBook !== null);
    const verb = dryRun ? 'Would undo' : 'Undid';
    const done = hasChanged ? verb : 'Nothing is left to put back of';
    printRunResult(workspace, result, {
      json,
      dryRun,
      headline: `${done} ${runTitle(result.undone, workspace.config.timeZone)}`,
      lines: [
        ...(made ? moveLines(made) : []),
        ...leftoverLines(result.left),
        ...(hasChanged && !dryRun ? [`To redo it, run \`tempodex undo ${made.id}\`.`] : []),
      ],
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
