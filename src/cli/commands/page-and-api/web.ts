import type { Command } from 'commander';
import { endSessions, sessions } from '../../../operations/access/sessions.js';
import { formatInstant } from '../../../schema/day.js';
import { withExamples, withJson, withWorkspace } from '../../command.js';
import { type PageOptions, servePage, showLink } from '../../page.js';
import { table } from '../../render/columns.js';
import { stopSignal } from '../../signals.js';
import { count, print, printJson } from '../../terminal.js';

function open(options: PageOptions): Promise<void> {
  return withWorkspace(async (workspace) => {
    const { url } = await workspace.status.daemon();
    await (url === undefined ? servePage(workspace, options, stopSignal()) : showLink(workspace, url, options));
  });
}

/** Commander gives `--json` to the first command that knows it, which is `web` itself. */
const wantsJson = (command: Command): boolean => command.optsWithGlobals().json === true;

function list(_options: unknown, command: Command): Promise<void> {
  return withWorkspace(async (workspace) => {
    const all = await sessions(workspace);
    if (wantsJson(command)) return printJson(all);
    if (all.length === 0) return print('No browser is signed in. `tempodex web` signs one in.');
    const rows = all.map(({ id, browser, startedAt, member }) => [
      id,
      browser,
      formatInstant(startedAt, workspace.config.timeZone),
      member ?? '',
    ]);
    print(table([['ID', 'BROWSER', 'SIGNED IN', all.some(({ member }) => member) ? 'MEMBER' : ''], ...rows]));
  });
}

async function end(ids: string[], { all }: { all?: true }, command: Command): Promise<void> {
  const result = await withWorkspace((workspace) => endSessions(workspace, { ids, all }), {
    toleratesBrokenConfig: true,
  });
  if (wantsJson(command)) printJson(result);
  else print(`Ended ${count(result.ended.length, 'session')}.`);
}

export function define(command: Command): void {
  withExamples(withJson(command), 'web', 'web --no-browser --json', 'web sessions')
    .description(
      "Open the page in a browser, by a link that works once. It is the daemon's page, or if no daemon listens, this command serves it on loopback until it is stopped.",
    )
    .option('--no-browser', 'only print the link')
    .action(open);

  withExamples(withJson(command.command('sessions')), 'web sessions')
    .description('List the browsers that are signed in.')
    .action(list);

  withExamples(withJson(command.command('end')), 'web end 3fa85f64', 'web end --all')
    .description('Sign browsers out at once.')
    .argument('[id...]', 'the sessions to end')
    .option('--all', 'end every session, and every link that has not been opened')
    .action(end);
}
