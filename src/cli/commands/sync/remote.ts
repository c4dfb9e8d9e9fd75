import { type Command, Option } from 'commander';
import { bookAdvice } from '../../../operations/books/advice.js';
import type { InputOf } from '../../../operations/inputs.js';
import type { LoginHooks } from '../../../operations/remotes/logins.js';
import {
  addRemote,
  loginRemote,
  pauseRemote,
  remotes,
  removeRemote,
  resumeRemote,
} from '../../../operations/remotes/remotes.js';
import { reloaded } from '../../../operations/workspace.js';
import { refuseFolderAsHost } from '../../../remotes/kinds.js';
import { parseBookPath } from '../../../schema/book-path.js';
import { SYNC_MODES } from '../../../schema/side-choices.js';
import { openInBrowser } from '../../browser.js';
import { withExamples, withJson, withWorkspace } from '../../command.js';
import { groupsOption } from '../../options.js';
import { ask, canAsk } from '../../prompt.js';
import { table } from '../../render/columns.js';
import { print, printJson, safe, warn } from '../../terminal.js';

interface AddOptions extends Omit<InputOf<'addRemote'>, 'name' | 'url'> {
  readonly browser: boolean;
  readonly json?: true;
}

/** Asks on the terminal for a password, or for consent in a browser here or elsewhere. */
function loginPrompts(usesBrowser: boolean): LoginHooks {
  const paste = (signal: AbortSignal) =>
    ask('If your browser is on another machine, paste the address of the page that fails to load: ', {
      hidden: true,
      signal,
    });
  return {
    askPassword: canAsk() ? (question) => ask(question, { hidden: true }) : undefined,
    oauth: {
      open(url) {
        warn('Open this address in a browser, and allow access:', url);
        if (usesBrowser) openInBrowser(url);
      },
      paste: canAsk() || !usesBrowser ? paste : undefined,
    },
  };
}

function add(name: string, url: string, { browser, json, ...settings }: AddOptions): Promise<void> {
  return withWorkspace(async (workspace) => {
    refuseFolderAsHost(url);
    const result = await addRemote(workspace, { name, url, ...settings }, loginPrompts(browser));
    const mounted = `${result.books.length > 1 ? 'the books' : 'the book'} ${result.books.join(', ')}`;
    if (json) printJson(result);
    else print(safe(`Added ${name}, mounted on ${mounted}. Run \`tempodex sync\` next.`));
    warn(...(await bookAdvice(await reloaded(workspace), { book: settings.book ?? name })));
  });
}

function list({ json }: { json?: true }): Promise<void> {
  return withWorkspace(async (workspace) => {
    const rows = await remotes(workspace);
    if (json) printJson(rows);
    else if (rows.length === 0) print('No remotes yet. Add one with `tempodex remote add NAME URL`.');
    else
      print(
        table([
          ['NAME', 'BOOK', 'MODE', 'USER', 'URL'],
          ...rows.map((row) => [
            row.name,
            row.book,
            row.paused ? `${row.mode}, paused` : row.mode,
            row.user ?? '',
            row.url,
          ]),
        ]),
      );
  });
}

export function define(command: Command): void {
  withExamples(command, 'remote add home https://dav.example.org --user ada', 'remote list');
  const noBrowser = () =>
    new Option('--no-browser', 'for OAuth on a machine with no browser: paste the answer from another');

  withExamples(
    withJson(command.command('add')),
    'remote add home https://dav.example.org --user ada',
    'remote add phone icloud --book home --user ada@example.org --password-command "pass show icloud"',
    'remote add local file:///home/ada/contacts --book home',
  )
    .description('Check the login to an account, and add it. Without a password option, it asks for the password.')
    .argument('<name>', 'what to call it')
    .argument(
      '<url>',
      'a host, a principal or one address book; google, icloud, icloud-cn or fastmail; or a folder of .vcf files',
    )
    .option(
      '--book <path>',
      'the book to mount it on; remotes on one book mirror each other (default: its name)',
      parseBookPath,
    )
    .option('--isolated', 'leave out the books below that one')
    .option('--user <name>', 'the login name')
    .addOption(
      new Option('--password-env <var>', 'the environment variable that holds the password').conflicts(
        'passwordCommand',
      ),
    )
    .option('--password-command <cmd>', 'a shell command that prints the password')
    .option('--digest-only', 'never send the password itself, only answers to Digest challenges')
    .addOption(new Option('--mode <mode>', 'which way changes travel (default: two-way)').choices(SYNC_MODES))
    .addOption(groupsOption("the provider's way, else keep"))
    .option('--ca-file <file>', 'PEM certificates to trust for it')
    .option('--client-cert-file <file>', 'the client certificate to show it, in PEM or PKCS #12')
    .option('--client-key-file <file>', "that certificate's key in PEM, if it is in another file")
    .option('--client-key-password-env <var>', 'the environment variable that holds the password of that key')
    .option('--allow-http', 'allow plain HTTP to a host other than loopback')
    .option('--client-id <id>', 'log in with OAuth, as this client')
    .option('--client-secret-env <var>', "the environment variable that holds the client's secret")
    .addOption(noBrowser())
    .action(add);

  withExamples(withJson(command.command('list')), 'remote list')
    .description('List the remotes.')
    .action(list);

  withExamples(command.command('login'), 'remote login google --no-browser')
    .description('Give a remote a new password or OAuth consent, and check it.')
    .argument('<name>')
    .addOption(noBrowser())
    .action(async (name: string, { browser }: { browser: boolean }) => {
      await withWorkspace((workspace) => loginRemote(workspace, { name }, loginPrompts(browser)));
      print(`The login to ${name} works.`);
    });

  for (const [verb, operation, description, outcome] of [
    ['pause', pauseRemote, 'Leave a remote out of every sync. Its contacts stay.', 'Paused'],
    ['resume', resumeRemote, 'Sync a paused remote again.', 'Resumed'],
  ] as const) {
    withExamples(command.command(verb), `remote ${verb} work`)
      .description(description)
      .argument('<name>')
      .action(async (name: string) => {
        await withWorkspace((workspace) => operation(workspace, { name }));
        print(`${outcome} ${name}.`);
      });
  }

  withExamples(command.command('remove'), 'remote remove work')
    .description('Forget a remote and its login. No contact is deleted, here or there.')
    .argument('<name>')
    .action(async (name: string) => {
      await withWorkspace((workspace) => removeRemote(workspace, { name }));
      print(`Removed ${name}. Its contacts stay, here and there.`);
    });
}
