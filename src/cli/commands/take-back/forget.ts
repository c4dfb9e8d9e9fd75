import type { Command } from 'commander';
import { TempodexError } from '../../../base/errors.js';
import type { ForgetResult } from '../../../operations/contacts/results.js';
import { forgetContact } from '../../../operations/forget/forget.js';
import { withExamples, withJson, withWorkspace } from '../../command.js';
import { ask, canAsk } from '../../prompt.js';
import { count, print, printJson, safe, warn } from '../../terminal.js';

const STAYS: Readonly<Record<Exclude<ForgetResult['remotes'][number]['fate'], 'deleted'>, string>> = {
  'pull-only': 'is only pulled from',
  paused: 'is paused',
  readdressed: 'has a new address',
};

function copyLines({ remotes, devices }: ForgetResult, isDone: boolean): string[] {
  return [
    ...remotes.map(({ name, fate }) =>
      fate === 'deleted'
        ? `The card on remote ${name} ${isDone ? 'is deleted' : 'will be deleted now'}.`
        : `The card stays on remote ${name}, which ${STAYS[fate]}. Delete it there, or a later sync brings it back.`,
    ),
    ...devices.map((name) => `Device ${name} drops the card when it next syncs.`),
  ];
}

function backupLines({ backups }: ForgetResult): string[] {
  const erased = backups.filter(({ fate }) => fate === 'erased').length;
  return [
    ...(erased > 0 ? [`Erased them from ${count(erased, 'automatic backup')}.`] : []),
    ...backups.flatMap(({ place, fate }) => {
      if (fate === 'deleted') return `Deleted ${place}, from which they could not be erased alone.`;
      return fate === 'out-of-reach' ? `The folder ${place} is not there, so the backups in it still hold them.` : [];
    }),
    'A backup that you made yourself still holds them.',
  ];
}

async function confirm(plan: ForgetResult): Promise<void> {
  const { contact, merged } = plan;
  if (!canAsk()) {
    throw new TempodexError(
      'usage',
      `Forgetting ${contact.name} cannot be undone, and there is no terminal to ask on.`,
      {
        details: copyLines(plan, false),
        hint: 'Add --yes to go ahead, or use `tempodex delete`, which keeps the history.',
      },
    );
  }
  warn(
    `This erases ${contact.name} (${contact.handle}) from the store and the automatic backups, with all history and photos. It cannot be undone.`,
    ...merged.map(({ name, handle }) => `It also erases ${name} (${handle}), who was merged into that contact.`),
    ...copyLines(plan, false),
  );
  if (/^y(?:es)?$/i.test((await ask('Go ahead? [y/N] ')).trim())) return;
  throw new TempodexError('usage', 'The answer was not yes, and nothing was changed.');
}

async function run(who: string, { yes, json }: { yes?: true; json?: true }): Promise<void> {
  const result = await withWorkspace((workspace) => forgetContact(workspace, { who }, yes ? {} : { confirm }));
  if (json) printJson(result);
  else
    print(
      [`Erased ${result.contact.name} from the store.`, ...copyLines(result, true), ...backupLines(result)].map(safe),
    );
}

export function define(command: Command): void {
  withExamples(withJson(command), 'forget ada-lovelace', 'forget ada@example.org --yes')
    .description(
      "Delete a person's cards from the remotes, then erase them from the store with all their history and photos. It asks first, and cannot be undone.",
    )
    .argument('<who>', 'a handle, UID, email, phone or unique name')
    .option('-y, --yes', 'do not ask')
    .action(run);
}
