import { Argument, type Command, Option } from 'commander';
import { addMember, changeMember, members, removeMember } from '../../../operations/access/members.js';
import type { Role } from '../../../operations/access/results.js';
import { formatInstant } from '../../../schema/day.js';
import { withExamples, withJson, withWorkspace } from '../../command.js';
import { table } from '../../render/columns.js';
import { count, print, printJson, safe, warn } from '../../terminal.js';

const ROLES: readonly Role[] = ['reader', 'editor', 'owner'];

interface Options {
  readonly json?: true;
}

function add(email: string, { role, json }: Options & { role?: Role }): Promise<void> {
  return withWorkspace(async (workspace) => {
    const member = await addMember(workspace, { email, role });
    if (json) printJson(member);
    else print(safe(`Added ${member.email} as ${member.role}.`));
    if (!workspace.config.daemon.oidc) warn('Members sign in through a provider, and daemon.oidc names none here.');
  });
}

function list({ json }: Options): Promise<void> {
  return withWorkspace(async (workspace) => {
    const all = await members(workspace);
    if (json) return printJson(all);
    if (all.length === 0) return print('No members yet. Add one with `tempodex member add EMAIL`.');
    const rows = all.map(({ email, role, addedAt, hasSignedIn }) => [
      email,
      role,
      formatInstant(addedAt, workspace.config.timeZone),
      hasSignedIn ? 'yes' : 'not yet',
    ]);
    print(table([['EMAIL', 'ROLE', 'ADDED', 'SIGNED IN'], ...rows]));
  });
}

async function changeRole(email: string, role: Role, { json }: Options): Promise<void> {
  const member = await withWorkspace((workspace) => changeMember(workspace, { email, role }));
  if (json) printJson(member);
  else print(safe(`The role of ${member.email} is now ${member.role}.`));
}

async function remove(email: string, { json }: Options): Promise<void> {
  const removed = await withWorkspace((workspace) => removeMember(workspace, { email }), {
    toleratesBrokenConfig: true,
  });
  if (json) return printJson(removed);
  const { sessions, tokens, devices } = removed;
  const ended = `${count(sessions, 'session')}, ${count(tokens.length, 'token')} and ${count(devices.length, 'device')}`;
  print(safe(`Removed ${removed.email}, and ended ${ended}. No contact was deleted.`));
}

export function define(command: Command): void {
  withExamples(command, 'member add ada@example.org --role owner', 'member list');

  withExamples(withJson(command.command('add')), 'member add ada@example.org --role owner')
    .description("Let someone sign in to the page through the daemon's OpenID Connect provider.")
    .argument('<email>', 'the address that the provider knows them by')
    .addOption(new Option('--role <role>', 'what they may do (default: editor)').choices(ROLES))
    .action(add);

  withExamples(withJson(command.command('list')), 'member list')
    .description('List the members.')
    .action(list);

  withExamples(withJson(command.command('role')), 'member role ada@example.org reader')
    .description("Change a member's role at once. A reader's devices become read-only.")
    .argument('<email>')
    .addArgument(new Argument('<role>').choices(ROLES))
    .action(changeRole);

  withExamples(withJson(command.command('remove')), 'member remove ada@example.org')
    .description("End a membership at once, with that member's sessions, tokens and devices.")
    .argument('<email>')
    .action(remove);
}
