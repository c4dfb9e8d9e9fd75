import { type Command, Option } from 'commander';
import { TempodexError } from '../../base/errors.js';
import { type LoggedRun, latestRuns, runsOfContact } from '../../books/log/entries.js';
import { runNumbered } from '../../books/log/log.js';
import { checkFields, isInField } from '../../books/records/restore.js';
import { findWho } from '../../books/search/search.js';
import type { Reader } from '../../books/tree/transaction.js';
import { withExamples, withJson, withWorkspace } from '../command.js';
import { parseRun, wholeNumber } from '../numbers.js';
import { entryLines, moreLines, moveLines, runJson, runTitle } from '../render/run-report.js';
import { count, paint, print, printJson, warn } from '../terminal.js';

const LATEST_RUNS = 10;
const CONTACTS_A_RUN = 5;

interface Options {
  readonly run?: number;
  readonly limit?: number;
  readonly field?: string;
  readonly json?: true;
}

function ofField(runs: readonly LoggedRun[], field: string): LoggedRun[] {
  const facts = runs.flatMap(({ entries }) => entries.flatMap((entry) => entry.facts.flat()));
  checkFields(
    facts.filter((fact) => fact !== null),
    [field],
  );
  return runs.flatMap((run) => {
    const entries = run.entries
      .map((entry) => ({
        ...entry,
        facts: entry.facts.filter((pair) => pair.some((fact) => fact && isInField(fact, field))),
      }))
      .filter((entry) => entry.facts.length > 0);
    return entries.length > 0 ? { ...run, entries } : [];
  });
}

async function select(reader: Reader, who: string | undefined, { run, limit, field }: Options): Promise<LoggedRun[]> {
  const only = run === undefined ? undefined : (await runNumbered(reader, run)).id;
  if (who !== undefined) {
    const runs = await runsOfContact(reader, await findWho(reader, who));
    return (field === undefined ? runs : ofField(runs, field)).filter(({ id }) => !only || id === only).slice(0, limit);
  }
  if (field !== undefined) {
    throw new TempodexError('usage', '--field needs a contact.', { hint: 'Write `tempodex log WHO --field FIELD`.' });
  }
  return only
    ? latestRuns(reader, { run: only, limit: 1, mostContacts: Number.POSITIVE_INFINITY })
    : latestRuns(reader, { limit: limit ?? LATEST_RUNS, mostContacts: CONTACTS_A_RUN });
}

async function show(who: string | undefined, options: Options): Promise<void> {
  const { runs, zone } = await withWorkspace(({ tree }) =>
    tree.read(async (reader) => ({ runs: await select(reader, who, options), zone: reader.moment.zone })),
  );
  if (options.json) return printJson(runs.map(runJson));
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
      isBrief && run.move ? [] : [...entryLines(run, zone, { isBrief }), ...(isBrief ? moreLines(run) : [])],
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
        .argParser(wholeNumber('a number of runs', 'Give a whole number, such as --limit 50.'))
        .conflicts('run'),
    )
    .action(show);
}
