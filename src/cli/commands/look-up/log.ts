import { type Command, Option } from 'commander';
import { LATEST_RUNS, log } from '../../../operations/log/log.js';
import { withExamples, withJson, withWorkspace } from '../../command.js';
import { parseRun, wholeNumberParser } from '../../numbers.js';
import { entryLines, moreLines, moveLines, runTitle } from '../../render/run-report.js';
import { count, paint, print, printJson, warn } from '../../terminal.js';

interface Options {
  readonly run?: number;
  readonly limit?: number;
  readonly field?: string;
  readonly json?: true;
}

async function show(who: string | undefined, options: Options): Promise<void> {
  const { runs, zone } = await withWorkspace(async (workspace) => ({
    runs: await log(workspace, { ...options, who }),
    zone: workspace.config.timeZone,
  }));
  if (options.json) return printJson(runs);
  if (runs.length === 0)
    warn(
      who ? 'That run made no such change.' : 'No runs yet. Each sync, import or edit that changes a contact is one.',
    );
  const isBrief = who === undefined && options.run === undefined;
  for (const run of runs) {
    const notes = [
      who === undefined && count(run.contacts, 'contact'),
      run.undoneBy && `undone by run ${run.undoneBy}`,
    ];
    print(
      [paint('bold', runTitle(run, zone)), ...notes.filter(Boolean)].join('  '),
      moveLines(run),
      isBrief && run.movedBook ? [] : [...entryLines(run, zone, { isBrief }), ...(isBrief ? moreLines(run) : [])],
    );
  }
}

export function define(command: Command): void {
  withExamples(withJson(command), 'log', 'log ada-lovelace --field phone', 'log --run 12')
    .description(
      'Show which remote, device or file changed what, and when, the latest first. + marks a value that became true, - one that stopped, and ~ a change of its label or dates, or of the past.',
    )
    .argument('[who]', 'only this contact: a handle, UID, email, phone or unique name')
    .option('--field <field>', 'only this field of that contact, such as phone')
    .option('--run <number>', 'one run, with all its contacts', parseRun)
    .addOption(
      new Option('-n, --limit <count>', `at most this many runs (default: ${LATEST_RUNS}, or all of one contact)`)
        .argParser(wholeNumberParser('a number of runs', 'Give a whole number, such as --limit 50.'))
        .conflicts('run'),
    )
    .action(show);
}
