import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { checkWorkspaceName } from '../config/workspace-name.js';
import { withExamples } from './command.js';
import { print } from './terminal.js';

/** A command's own file gives it its options, help and action. It is loaded only when that command is asked for. */
type Loader = () => Promise<{ define(command: Command, wholeProgram: () => Promise<Command>): void }>;

/** By their headings in the help. Each heading has a folder in `commands`. */
const COMMANDS: Readonly<Record<string, Readonly<Record<string, readonly [summary: string, load: Loader]>>>> = {
  'Sync:': {
    remote: ['add and manage the accounts and folders to sync', () => import('./commands/sync/remote.js')],
    sync: ['pull from every remote, merge, and push what is true today', () => import('./commands/sync/sync.js')],
    status: ['show how each remote is doing', () => import('./commands/sync/status.js')],
    daemon: ['sync on a schedule, and serve phones and mail clients', () => import('./commands/sync/daemon.js')],
    device: ['manage the logins of phones and mail clients', () => import('./commands/sync/device.js')],
  },
  'Page and API:': {
    web: ['open the page in a browser', () => import('./commands/page-and-api/web.js')],
    member: ['manage who may sign in to the page', () => import('./commands/page-and-api/member.js')],
    token: ['manage the tokens of scripts that use the API', () => import('./commands/page-and-api/token.js')],
  },
  'Files:': {
    import: ['read contacts, or their history, from files', () => import('./commands/files/import.js')],
    export: ['write contacts as they are, were, or with their history', () => import('./commands/files/export.js')],
  },
  'Look up:': {
    list: ['list or search contacts', () => import('./commands/look-up/list.js')],
    show: ["draw a contact's history", () => import('./commands/look-up/show.js')],
    who: ['find who had an email, phone or URL', () => import('./commands/look-up/who.js')],
    log: ['show who changed what, and when', () => import('./commands/look-up/log.js')],
    check: ['list values and cards that deserve attention', () => import('./commands/look-up/check.js')],
  },
  'Change:': {
    add: ['add a contact', () => import('./commands/change/add.js')],
    edit: ["set, end or re-date a contact's values", () => import('./commands/change/edit.js')],
    delete: ['delete a contact, keeping its history', () => import('./commands/change/delete.js')],
    book: ['manage the tree of address books', () => import('./commands/change/book.js')],
    duplicates: ['suggest contacts that may be one person', () => import('./commands/change/duplicates.js')],
    merge: ['make two contacts one', () => import('./commands/change/merge.js')],
  },
  'Take back:': {
    undo: ['revert a run', () => import('./commands/take-back/undo.js')],
    restore: [
      'bring back a deleted contact, an earlier value, or a whole book',
      () => import('./commands/take-back/restore.js'),
    ],
    conflicts: [
      'list edits that did not stand, and choose between them',
      () => import('./commands/take-back/conflicts.js'),
    ],
    split: ['take back a merge', () => import('./commands/take-back/split.js')],
    forget: ['erase a person and their history for good', () => import('./commands/take-back/forget.js')],
  },
  'Keep safe:': {
    backup: ['write, verify and restore backups', () => import('./commands/keep-safe/backup.js')],
    repair: ['make a damaged store whole again', () => import('./commands/keep-safe/repair.js')],
  },
  'More:': {
    workspace: ['manage the workspaces of a PostgreSQL database', () => import('./commands/more/workspace.js')],
    demo: ['see it work, with no account', () => import('./commands/more/demo.js')],
    completion: ['print a completion script for your shell', () => import('./commands/more/completion.js')],
  },
};

/** Commander repeats an unknown option with its value, which may be a password. */
function withoutSecrets(message: string): string {
  if (!/unknown option '--?(?:pass|pw|secret|client-secret|token)/i.test(message))
    return message.replace(/(unknown option '[^=]*)=.*'/s, "$1'");
  return 'error: a secret is never given as an argument. Name a variable with --password-env or a command with --password-command, or give neither to be asked.\n';
}

/** Commander's own option wants the version at every start, and finding it takes milliseconds. */
function printVersion(): never {
  print(createRequire(import.meta.url)('tempodex/package.json').version);
  throw new CommanderError(0, 'version', '');
}

/** An empty name, as from a script's unset variable, must not fall back to somebody else's contacts. */
function chooseWorkspace(name: string): void {
  checkWorkspaceName(name);
  process.env.TEMPODEX_WORKSPACE = name;
}

/** The command line, with those commands fully defined for which `isWanted` holds. */
export async function buildProgram(isWanted: (name: string) => boolean): Promise<Command> {
  const program = new Command('tempodex')
    .description('Keeps contacts in step across CardDAV servers and devices, and remembers what was true when.')
    .option('-V, --version', 'print the version')
    .on('option:version', printVersion)
    .option('--workspace <name>', 'the workspace to use, on PostgreSQL (default: $TEMPODEX_WORKSPACE, or default)')
    .on('option:workspace', chooseWorkspace)
    .showHelpAfterError('Add --help to see how to use it.')
    .configureOutput({ outputError: (text, write) => write(withoutSecrets(text)) })
    .exitOverride();
  for (const [group, commands] of Object.entries(COMMANDS)) {
    program.commandsGroup(group);
    for (const [name, [summary, load]] of Object.entries(commands)) {
      const command = program
        .command(name)
        .summary(summary)
        .description(`${summary.charAt(0).toUpperCase()}${summary.slice(1)}.`);
      if (isWanted(name)) (await load()).define(command, () => buildProgram(() => true));
    }
  }
  program.helpCommand('help [command]', "show a command's options and examples");
  return withExamples(
    program,
    'demo',
    'remote add home https://dav.example.org --user ada',
    'sync',
    'show "Ada Lovelace"',
  );
}
