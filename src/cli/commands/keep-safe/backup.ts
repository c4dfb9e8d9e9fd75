import type { Command } from 'commander';
import { TempodexError } from '../../../base/errors.js';
import type { ContactName } from '../../../operations/results.js';
import type { BackupSummary, RestoreBackupResult } from '../../../operations/upkeep/results.js';
import type { Workspace } from '../../../operations/workspace.js';
import { formatInstant } from '../../../schema/day.js';
import { withExamples, withJson, withWorkspace } from '../../command.js';
import { table } from '../../render/columns.js';
import { count, print, printJson, safe, warn } from '../../terminal.js';

interface Options {
  readonly json?: true;
  readonly withSecrets?: true;
  readonly replace?: true;
}

const ANY_CONFIG = { toleratesBrokenConfig: true };

const MOST_NAMES = 10;

/** @example someNames(contacts) // 'Ada Lovelace, Bo Brook and 3 other contacts' */
function someNames(contacts: readonly ContactName[]): string {
  const names = contacts.slice(0, MOST_NAMES).map(({ name }) => name);
  const last = contacts.length > MOST_NAMES ? count(contacts.length - MOST_NAMES, 'other contact') : names.pop();
  return names.length > 0 ? `${names.join(', ')} and ${last}` : (last ?? '');
}

/** `import` and `export` take a dash for a pipe, so here it must not make a file of that name. */
function parseFile(file: string): string {
  if (file !== '-') return file;
  throw new TempodexError('usage', 'A backup is a file, and cannot go through a pipe.', {
    hint: 'Name a file, such as contacts.backup.',
  });
}

function contentsText({ contacts, photos, devices, hasSecrets }: BackupSummary): string {
  const secrets = hasSecrets ? ", with the remotes' saved passwords and tokens" : '';
  return `${count(contacts, 'contact')}, ${count(photos, 'photo')} and ${count(devices, 'device')}${secrets}`;
}

const timeText = ({ config }: Workspace, { createdAt }: BackupSummary) => formatInstant(createdAt, config.timeZone);

function create(file: string, { json, withSecrets }: Options): Promise<void> {
  return withWorkspace(async (workspace) => {
    const { createBackup } = await import('../../../operations/upkeep/backup/create.js');
    const result = await createBackup(workspace, { file, withSecrets });
    if (json) printJson(result);
    else print(safe(`Wrote ${result.file}: ${contentsText(result)}.`));
  });
}

function verify(file: string, { json }: Options): Promise<void> {
  return withWorkspace(async (workspace) => {
    const { verifyBackup } = await import('../../../operations/upkeep/backup/verify.js');
    const result = await verifyBackup(workspace, { file });
    if (json) printJson(result);
    else
      print(
        safe(`${result.file} is whole. It is from ${timeText(workspace, result)}, and holds ${contentsText(result)}.`),
      );
  }, ANY_CONFIG);
}

function aftermathOf({ replaced, setAside, unsent, paused, needLogin }: RestoreBackupResult): string[] {
  return [
    replaced ? `What was here before is saved as ${replaced}.` : [],
    setAside ? `That holds only the settings, as the store was damaged. Its files are in ${setAside}.` : [],
    unsent.length > 0
      ? `Changes to ${someNames(unsent)} were still to be sent when the backup was made. Where a server's card has changed since, the server's stands.`
      : [],
    paused.map(
      (name) =>
        `Remote ${name} is push-only, and is paused so that it gets no old values. When the contacts are up to date, run \`tempodex remote resume ${name}\`.`,
    ),
    needLogin.map((name) => `Remote ${name} needs its login: run \`tempodex remote login ${name}\`.`),
  ].flat();
}

function restore(file: string, { json, replace }: Options): Promise<void> {
  return withWorkspace(async (workspace) => {
    const { restoreBackup } = await import('../../../operations/upkeep/backup/restore.js');
    const result = await restoreBackup(workspace, { file, replace });
    if (json) return printJson(result);
    print(
      `Restored ${contentsText(result)}, as of ${timeText(workspace, result)}.`,
      aftermathOf(result).map(safe),
      'Run `tempodex sync` next, to take in what has changed on your remotes since.',
    );
  }, ANY_CONFIG);
}

function list({ json }: Options): Promise<void> {
  return withWorkspace(async (workspace) => {
    const { backups } = await import('../../../operations/upkeep/backup/folder.js');
    const all = await backups(workspace);
    if (json) printJson(all);
    else if (all.length > 0)
      print(table([['DAY', 'KIND', 'FILE'], ...all.map(({ day, kind, file }) => [day, kind, file])]));
    else if (!workspace.config.backups.automatic)
      warn('Automatic backups are off. `tempodex backup create FILE` makes one.');
    else
      warn(
        'There is no automatic backup yet. A sync or the daemon makes one on each day on which something has changed.',
      );
  }, ANY_CONFIG);
}

export function define(command: Command): void {
  withExamples(command, 'backup create contacts.backup', 'backup restore contacts.backup');

  withExamples(withJson(command.command('create')), 'backup create /media/stick/contacts.backup')
    .description('Write contacts, history, photos, devices and settings to one file. The daemon may be running.')
    .argument('<file>', 'the path of the backup', parseFile)
    .option('--with-secrets', "include the remotes' saved passwords and tokens")
    .action(create);

  withExamples(withJson(command.command('verify')), 'backup verify contacts.backup')
    .description('Read a backup to its end, and say whether it is whole.')
    .argument('<file>', 'the path of the backup', parseFile)
    .action(verify);

  withExamples(
    withJson(command.command('restore')),
    'backup restore contacts.backup',
    'backup restore old.backup --replace',
  )
    .description('Fill an empty installation from a backup, all or nothing.')
    .argument('<file>', 'the path of the backup', parseFile)
    .option('--replace', 'restore over an installation in use, after saving that as a backup')
    .action(restore);

  withExamples(withJson(command.command('list')), 'backup list')
    .description('List the automatic backups.')
    .action(list);
}
