import { TempodexError } from '../../base/errors.js';
import { advise, step } from '../../base/next-step.js';
import {
  chooseLost,
  conflictNumbered,
  dismissConflicts as dismiss,
  listConflicts,
  type OpenConflict,
} from '../../books/log/conflicts.js';
import { named } from '../../books/log/entries.js';
import { existsOn } from '../../books/records/record.js';
import type { Reader } from '../../books/tree/transaction.js';
import { fieldValueOf } from '../describe.js';
import type { InputOf } from '../inputs.js';
import type { Workspace } from '../workspace.js';
import type { Conflict, RunResult } from './results.js';
import { inOneRun } from './runs.js';

function conflictOf(conflict: OpenConflict, reader: Reader): Conflict {
  const { id, at, reason, contact, kept, keptSource, lost, lostSource, newer } = conflict;
  return {
    id,
    at,
    reason,
    contact: named(contact, reader),
    contactDeleted: !existsOn(contact, reader.today),
    kept: kept.map(fieldValueOf),
    keptSource: keptSource ?? null,
    lost: lost.map(fieldValueOf),
    lostSource,
    newer: newer.map(fieldValueOf),
  };
}

/** The open conflicts, the oldest first. */
export function conflicts({ tree }: Workspace): Promise<Conflict[]> {
  return tree.read(async (reader) => (await listConflicts(reader)).map((open) => conflictOf(open, reader)));
}

/** Takes the value that did not stand, from today on. */
export function chooseConflict(workspace: Workspace, input: InputOf<'chooseConflict'>): Promise<RunResult> {
  return inOneRun(workspace, async (writer) => {
    await chooseLost(writer, await conflictNumbered(writer, input.id), input.force ?? false);
    return {};
  });
}

export async function dismissConflicts(
  { tree }: Workspace,
  { ids = [], all = false }: InputOf<'dismissConflicts'>,
): Promise<{ dismissed: number[] }> {
  const hasIds = ids.length > 0;
  if (hasIds === all) {
    throw new TempodexError('usage', 'Give either the numbers of conflicts, or --all.', {
      hint: advise`${step('conflicts')} lists them with their numbers.`,
    });
  }
  return tree.write({ kind: 'edit' }, async (writer) => {
    const chosen = all ? await listConflicts(writer) : [];
    for (const id of new Set(ids)) chosen.push(await conflictNumbered(writer, id));
    await dismiss(writer, chosen);
    return { dismissed: chosen.map(({ id }) => id) };
  });
}
