import type { Command } from 'commander';
import type { Workspace } from '../operations/workspace.js';
import { warn } from './terminal.js';

export const EXIT = { done: 0, failed: 1, usage: 2, held: 3 } as const;

/** Ends a command's help with examples, each written without the program's name. */
export function withExamples(command: Command, ...examples: readonly string[]): Command {
  const lines = examples.map((example) => `  tempodex ${example}`);
  return command.addHelpText('after', `\n${examples.length > 1 ? 'Examples' : 'Example'}:\n${lines.join('\n')}`);
}

export function withJson(command: Command): Command {
  return command.option('--json', 'print the result as JSON');
}

export function onWait(lock: string): void {
  warn(lock === 'sync' ? 'Waiting for another sync to finish…' : 'Waiting for another tempodex to finish…');
}

/** Opens the workspace for one command, and leaves its store tidy. */
export async function withWorkspace<Result>(
  work: (workspace: Workspace) => Promise<Result>,
  { toleratesBrokenConfig = false } = {},
): Promise<Result> {
  const { closeWorkspace, openWorkspace } = await import('../operations/local/open.js');
  const workspace = await openWorkspace({ onWait, toleratesBrokenConfig });
  const result = await work(workspace);
  await closeWorkspace(workspace);
  return result;
}
