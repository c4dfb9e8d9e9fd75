import type { Command } from 'commander';
import { chooseConflict, conflicts, dismissConflicts } from '../../../operations/log/conflicts.js';
import type { Conflict } from '../../../operations/log/results.js';
import type { FieldValue } from '../../../operations/results.js';
import { formatInstant } from '../../../schema/day.js';
import { withExamples, withJson, withWorkspace } from '../../command.js';
import { wholeNumberParser } from '../../numbers.js';
import { printRunResult, sourceText } from '../../render/run-report.js';
import { valueText } from '../../render/values.js';
import { count, paint, print, printJson, safe, warn } from '../../terminal.js';

const REASONS: Readonly<Record<Conflict['reason'], string>> = {
  clash: 'set on two sides',
  refused: 'an edit of an outdated card was refused',
  overwritten: 'an edit on a push-only remote was overwritten',
  rollback: 'a side went back to an old card, as from a backup',
};

const parseId = wholeNumberParser("a conflict's number", '`tempodex conflicts` lists them with their numbers.');

function conflictLines(conflict: Conflict, zone: string | undefined): string[] {
  const { id, at, reason, contact, kept, keptSource, lost, lostSource, newer } = conflict;
  const side = (word: string, values: readonly FieldValue[], source?: string | null) =>
    (values.length > 0 ? values.map(valueText) : ['no such value']).map(
      (text) => `  ${word.padEnd(5)}  ${text}${source ? paint('dim', safe(`  from ${sourceText(source)}`)) : ''}`,
    );
  const who = `${contact.name} (${contact.handle}${conflict.contactDeleted ? ', deleted' : ''})`;
  return [
    `${paint('bold', safe(`${id}  ${who}`))}  ${formatInstant(at, zone)}  ${REASONS[reason]}`,
    ...side('kept', kept, keptSource),
    ...side('other', lost, lostSource),
    ...(newer.length > 0 ? side('now', newer) : []),
  ];
}

function list({ json }: { json?: true }): Promise<void> {
  return withWorkspace(async (workspace) => {
    const open = await conflicts(workspace);
    if (json) return printJson(open);
    print(open.flatMap((conflict) => conflictLines(conflict, workspace.config.timeZone)));
    if (open.some(({ kept, lost }) => [...kept, ...lost].some(({ value }) => value.startsWith('blobs/'))))
      warn(
        `The files that begin with blobs/ are in ${workspace.database ? 'the database' : workspace.home.storeFolder}.`,
      );
    warn(
      open.length > 0
        ? '`tempodex conflicts choose NUMBER` takes the other value; `tempodex conflicts dismiss NUMBER` leaves things as they are.'
        : 'No conflicts.',
    );
  });
}

function choose(id: number, { force, json }: { force?: true; json?: true }): Promise<void> {
  return withWorkspace(async (workspace) => {
    const result = await chooseConflict(workspace, { id, force });
    const headline = result.run
      ? `Chose the other value of conflict ${id}.`
      : `Closed conflict ${id}: the contact has the other value already.`;
    printRunResult(workspace, result, { json, headline });
  });
}

async function dismiss(numbers: readonly string[], { all, json }: { all?: true; json?: true }): Promise<void> {
  const ids = numbers.map((text) => parseId(text));
  const result = await withWorkspace((workspace) => dismissConflicts(workspace, { ids, all }));
  if (json) printJson(result);
  else print(`Dismissed ${count(result.dismissed.length, 'conflict')}.`);
}

export function define(command: Command): void {
  withExamples(command, 'conflicts', 'conflicts --json', 'conflicts choose 3', 'conflicts dismiss --all');
  withExamples(withJson(command.command('list', { isDefault: true })), 'conflicts list')
    .description('List the open conflicts, with both values and where they came from. This is the default.')
    .action(list);
  withExamples(withJson(command.command('choose')), 'conflicts choose 3')
    .description('Take the value that did not stand, from today on. The one it replaces stays in the history.')
    .argument('<number>', 'as `tempodex conflicts` gives it', parseId)
    .option('--force', 'also replace a value that is newer than the conflict')
    .action(choose);
  withExamples(withJson(command.command('dismiss')), 'conflicts dismiss 3 4', 'conflicts dismiss --all')
    .description('Take conflicts off the list, and leave the contacts as they are.')
    .argument('[numbers...]', 'as `tempodex conflicts` gives them')
    .option('--all', 'every open conflict')
    .action(dismiss);
}
