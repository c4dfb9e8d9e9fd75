import type { Command } from 'commander';
import { addToken, removeToken, tokens } from '../../../operations/access/tokens.js';
import { formatInstant } from '../../../schema/day.js';
import { withExamples, withJson, withWorkspace } from '../../command.js';
import { table } from '../../render/columns.js';
import { print, printJson, warn } from '../../terminal.js';

async function add(name: string, { readOnly, json }: { readOnly?: true; json?: true }): Promise<void> {
  const added = await withWorkspace((workspace) => addToken(workspace, { name, readOnly }));
  if (json) return printJson(added);
  print(added.token);
  warn(
    `Added ${name}, which can ${readOnly ? 'read' : 'read and change'} every book. The token is shown only now.`,
    'Send it to the daemon\'s /api/v1 as "Authorization: Bearer TOKEN".',
  );
}

function list({ json }: { json?: true }): Promise<void> {
  return withWorkspace(async (workspace) => {
    const all = await tokens(workspace);
    if (json) return printJson(all);
    if (all.length === 0) return print('No tokens yet. Add one with `tempodex token add NAME`.');
    const rows = all.map(({ name, readOnly, addedAt, member }) => [
      name,
      readOnly ? 'read-only' : 'read-write',
      formatInstant(addedAt, workspace.config.timeZone),
      member ?? '',
    ]);
    print(table([['NAME', 'ACCESS', 'ADDED', all.some(({ member }) => member) ? 'MEMBER' : ''], ...rows]));
  });
}

export function define(command: Command): void {
  withExamples(command, 'token add reports --read-only', 'token list');

  withExamples(withJson(command.command('add')), 'token add crm', 'token add reports --read-only')
    .description('Make a token for a script that uses the HTTP API, and show it once.')
    .argument('<name>', 'what to call it')
    .option('--read-only', 'refuse its changes')
    .action(add);

  withExamples(withJson(command.command('list')), 'token list')
    .description('List the tokens.')
    .action(list);

  withExamples(command.command('remove'), 'token remove crm')
    .description('End a token at once.')
    .argument('<name>')
    .action(async (name: string) => {
      await withWorkspace((workspace) => removeToken(workspace, { name }), { toleratesBrokenConfig: true });
      print(`Removed ${name}. It no longer works.`);
    });
}
