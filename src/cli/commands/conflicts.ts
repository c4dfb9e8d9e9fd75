import type { Command } from 'commander';
import { TempodexError } from '../../base/errors.js';
import {
  chooseLost,
  conflictNumbered,
  dismissConflicts,
  listConflicts,
  type OpenConflict,
} from '../../books/log/conflicts.js';
import { existsOn, nameOn } from '../../books/records/record.js';
import type { Moment } from '../../history/facts/dating.js';
import type { Source } from '../../history/facts/fact.js';
import type { Item } from '../../history/facts/item.js';
import { inOneRun } from '../../operations/log/runs.js';
import { formatInstant } from '../../schema/day.js';
import { withExamples, withJson, withWorkspace } from '../command.js';
import { wholeNumber } from '../numbers.js';
import { itemText } from '../render/items.js';
import { itemJson, printOutcome, sourceText } from '../render/run-report.js';
import { count, paint, print, printJson, safe, warn } from '../terminal.js';

const REASONS: Readonly<Record<OpenConflict['reason'], string>> = {
  clash: 'set on two sides',
  refused: 'an edit of an outdated card was refused',
  overwritten: 'an edit on a push-only remote was overwritten',
};

const parseId = wholeNumber("a conflict's number", '`tempodex conflicts` lists them with their numbers.');

function conflictJson(conflict: OpenConflict, { today }: Moment) {
  const { id, at, reason, contact, kept, keptSource, lost, lostSource, newer } = conflict;
  return {
    id,
    at,
    reason,
    contact: { id: contact.id, handle: contact.handle, name: nameOn(contact, today) },
    kept: kept.map(itemJson),
    keptSource: keptSource ?? null,
    lost: lost.map(itemJson),
    lostSource,
    newer: newer.map(itemJson),
  };
}

function conflictLines(conflict: OpenConflict, { today, zone }: Moment): string[] {
  const { id, at, reason, contact, kept, keptSource, lost, lostSource, newer } = conflict;
  const side = (word: string, items: readonly Item[], source?: Source) =>
    (items.length > 0 ? items.map(itemText) : ['no such value']).map(
      (text) => `  ${word.padEnd(5)}  ${text}${source ? paint('dim', safe(`  from ${sourceText(source)}`)) : ''}`,
    );
  const who = `${nameOn(contact, today)} (${contact.handle}${existsOn(contact, today) ? '' : ', deleted'})`;
  return [
    `${paint('bold', safe(`${id}  ${who}`))}  ${formatInstant(at, zone)}  ${REASONS[reason]}`,
    ...side('kept', kept, keptSource),
    ...side('other', lost, lostSource),
    ...(newer.length > 0 ? side('now', newer) : []),
  ];
}

async function list({ json }: { json?: true }): Promise<void> {
  const { conflicts, moment, home } = await withWorkspace(({ tree, home }) =>
    tree.read(async (reader) => ({ conflicts: await listConflicts(reader), moment: reader.moment, home })),
  );
  if (json) return printJson(conflicts.map((conflict) => conflictJson(conflict, moment)));
  print(conflicts.flatMap((conflict) => conflictLines(conflict, moment)));
  if (conflicts.some(({ kept, lost }) => [...kept, ...lost].some(({ blob }) => blob)))
    warn(`The files that begin with blobs/ are in ${home.storeFolder}.`);
  warn(
    conflicts.length > 0
      ? '`tempodex conflicts choose NUMBER` takes the other value; `tempodex conflicts dismiss NUMBER` leaves things as they are.'
      : 'No conflicts.',
  );
}

function choose(id: number, { force = false, json }: { force?: boolean; json?: true }): Promise<void> {
  return withWorkspace(async (workspace) => {
    const outcome = await inOneRun(workspace, async (writer) =>
      chooseLost(writer, await conflictNumbered(writer, id), force),
    );
    const headline = outcome.run
      ? `Chose the other value of conflict ${id}.`
      : `Closed conflict ${id}: the contact has the other value already.`;
    printOutcome(outcome, { json, moment: workspace.tree.moment(), headline });
  });
}

async function dismiss(numbers: readonly string[], { all, json }: { all?: true; json?: true }): Promise<void> {
  if (numbers.length > 0 === Boolean(all)) {
    throw new TempodexError('usage', 'Give either the numbers of conflicts, or --all.', {
      hint: '`tempodex conflicts` lists them with their numbers.',
    });
  }
  const ids = new Set(numbers.map((text) => parseId(text)));
  const dismissed = await withWorkspace(({ tree }) =>
    tree.write({ kind: 'edit' }, async (writer) => {
      const conflicts = all ? await listConflicts(writer) : [];
      for (const id of ids) conflicts.push(await conflictNumbered(writer, id));
      await dismissConflicts(writer, conflicts);
      return conflicts.map(({ id }) => id);
    }),
  );
  if (json) printJson({ dismissed });
  else print(`Dismissed ${count(dismissed.length, 'conflict')}.`);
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
