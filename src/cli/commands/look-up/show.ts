import type { Command } from 'commander';
import { parseDay } from '../../../operations/arguments.js';
import { person } from '../../../operations/contacts/person.js';
import { type Day, today as todayIn } from '../../../schema/day.js';
import { withExamples, withJson, withWorkspace } from '../../command.js';
import { timelineOf } from '../../render/timeline.js';
import { print, printJson, warn } from '../../terminal.js';

function run(words: readonly string[], { at, json }: { at?: Day; json?: true }): Promise<void> {
  return withWorkspace(async (workspace) => {
    const found = await person(workspace, { who: words.join(' '), at });
    const today = todayIn(workspace.config.timeZone);
    if (json) printJson(found);
    else print(timelineOf(found, { today, at, columns: process.stdout.columns || 100 }));
    if (found.deletedOn && found.deletedOn <= today)
      warn(`This contact is deleted. \`tempodex restore ${found.handle}\` brings it back.`);
  });
}

export function define(command: Command): void {
  withExamples(withJson(command), 'show ada-lovelace', 'show ada@example.org --at 2021-06')
    .argument('<who...>', 'a handle, UID, email, phone or unique name')
    .option('--at <date>', 'only what was true on this day', parseDay)
    .action(run);
}
