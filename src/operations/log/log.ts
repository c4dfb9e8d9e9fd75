import { TempodexError } from '../../base/errors.js';
import { advise, step } from '../../base/next-step.js';
import { type LoggedRun, latestRuns, runsOfContact } from '../../books/log/entries.js';
import { runNumbered } from '../../books/log/log.js';
import type { RunId } from '../../books/records/record.js';
import { checkFields, isInField } from '../../books/records/restore.js';
import { findWho } from '../../books/search/search.js';
import type { Reader } from '../../books/tree/transaction.js';
import type { InputOf } from '../inputs.js';
import type { Workspace } from '../workspace.js';
import type { Run } from './results.js';
import { runOf } from './runs.js';

export const LATEST_RUNS = 10;
const CONTACTS_A_RUN = 5;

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

async function select(reader: Reader, { who, run, limit, field, before }: InputOf<'log'>): Promise<LoggedRun[]> {
  const only = run === undefined ? undefined : (await runNumbered(reader, run)).id;
  if (who !== undefined) {
    const runs = await runsOfContact(reader, await findWho(reader, who));
    return (field === undefined ? runs : ofField(runs, field))
      .filter(({ id }) => (!only || id === only) && (!before || id < before))
      .slice(0, limit);
  }
  if (field !== undefined) {
    throw new TempodexError('usage', '--field needs a contact.', {
      hint: advise`Write ${step('log', {}, ['who', 'field'])}.`,
    });
  }
  return only
    ? latestRuns(reader, { run: only, limit: 1, mostContacts: Number.POSITIVE_INFINITY })
    : latestRuns(reader, {
        run: before === undefined ? undefined : ((before - 1) as RunId),
        limit: limit ?? LATEST_RUNS,
        mostContacts: CONTACTS_A_RUN,
      });
}

/** The latest runs, or those that changed one contact, the newest first. */
export function log({ tree }: Workspace, input: InputOf<'log'>): Promise<Run[]> {
  return tree.snapshot(async (reader) => (await select(reader, input)).map(runOf));
}
