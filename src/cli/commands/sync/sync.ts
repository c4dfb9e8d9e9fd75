import { type Command, Option } from 'commander';
import { HELD_HINT } from '../../../operations/sync/reports.js';
import type { SyncResult } from '../../../operations/sync/results.js';
import { EXIT, withExamples, withJson, withWorkspace } from '../../command.js';
import { heldLines, heldOnDeviceLines, setAsideLines, stepLines, summaryLine } from '../../render/sync-report.js';
import { count, print, printJson, safe, showProgress, warn } from '../../terminal.js';

interface Options {
  readonly dryRun?: true;
  readonly allowDeletes?: true;
  readonly restoreMissing?: true;
  readonly full?: true;
  readonly verbose?: true;
  readonly json?: true;
}

function warnOfTrouble({ remotes, devices, conflicts }: SyncResult, isPlan: boolean): void {
  for (const { remote, error, problems, warnings, held, setAside } of remotes) {
    warn(...[...warnings, ...problems].map((text) => `${remote}: ${text}`), ...heldLines(remote, held));
    warn(...setAsideLines(remote, setAside));
    if (error)
      warn(
        `error: ${error.message.includes(`"${remote}"`) ? '' : `${remote}: `}${error.message}`,
        ...(error.hint ? [error.hint] : []),
      );
  }
  for (const device of devices) warn(...heldOnDeviceLines(device));
  if ([...remotes, ...devices].some(({ held }) => held.length > 0)) warn(HELD_HINT);
  if (conflicts > 0) {
    warn(
      `${count(conflicts, 'conflict')} ${isPlan ? 'would be settled' : 'settled'}; \`tempodex conflicts\` lists the values that lost.`,
    );
  }
}

function exitCodeOf({ remotes, devices }: SyncResult): number {
  if (remotes.some(({ error }) => error?.code === 'config' || error?.code === 'usage')) return EXIT.usage;
  if (remotes.some(({ error, problems }) => error || problems.length > 0)) return EXIT.failed;
  return [...remotes, ...devices].some(({ held }) => held.length > 0) ? EXIT.held : EXIT.done;
}

async function run(names: readonly string[], options: Options): Promise<void> {
  const { sync } = await import('../../../operations/sync/sync.js');
  const { dryRun = false, full, json } = options;
  showProgress('Looking for changes', 0);
  const report = await withWorkspace((workspace) =>
    sync(
      workspace,
      {
        remotes: names.length > 0 ? names : undefined,
        decision: options.allowDeletes ? 'allow-deletes' : options.restoreMissing && 'restore-missing',
        dryRun,
        full,
        steps: dryRun || options.verbose,
      },
      {
        onProgress: ({ remote, direction, done, total }) =>
          showProgress(`${direction === 'pull' ? 'Pulling from' : 'Pushing to'} ${remote}`, done, total),
      },
    ),
  );
  const settled = (report.settled ?? []).map(({ device, held }) => {
    const [done, planned] = options.allowDeletes ? ['applied', 'apply'] : ['put back', 'put back'];
    return `device ${safe(device)}: ${dryRun ? `would ${planned}` : done} ${count(held.length, 'held removal')}`;
  });
  if (json) printJson(report);
  else if (report.remotes.length === 0 && settled.length === 0)
    warn('There is no remote to sync. Add one with `tempodex remote add NAME URL`, or resume one that is paused.');
  else
    print(
      stepLines(report.steps ?? []),
      settled,
      report.remotes.map((remote) => summaryLine(remote, dryRun)),
      dryRun ? 'This was a dry run: nothing was changed.' : [],
    );
  warnOfTrouble(report, dryRun);
  if (report.backupProblem) warn(report.backupProblem);
  process.exitCode = exitCodeOf(report);
}

export function define(command: Command): void {
  withExamples(withJson(command), 'sync', 'sync work --dry-run', 'sync --restore-missing')
    .argument('[remote...]', 'the remotes to sync (default: all that are not paused)')
    .option('--dry-run', 'print the plan by person and field, and change nothing')
    .addOption(new Option('--allow-deletes', 'apply the deletions that the guard holds').conflicts('restoreMissing'))
    .option('--restore-missing', 'put back what the guard holds')
    .option('--full', 'list every card afresh, and try again those that were set aside')
    .option('--verbose', 'print what changed, by person and field')
    .action(run);
}
