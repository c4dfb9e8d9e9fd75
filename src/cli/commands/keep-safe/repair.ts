import type { Command } from 'commander';
import { groupBy } from '../../../base/group-by.js';
import { repair } from '../../../operations/upkeep/repair/repair.js';
import type { RecoveredFrom, RepairResult } from '../../../operations/upkeep/results.js';
import { formatInstant } from '../../../schema/day.js';
import { EXIT, withExamples, withJson, withWorkspace } from '../../command.js';
import { count, print, printJson, safe } from '../../terminal.js';

interface Options {
  readonly dryRun?: true;
  readonly backup?: string;
  readonly json?: true;
}

function sourceText(from: RecoveredFrom): string {
  switch (from) {
    case 'damaged file':
      return 'the readable part of a damaged file';
    case 'older copy':
      return 'an older copy and the log';
    case 'backup':
      return 'the backup and the log';
    default:
      return `what ${from.replace(':', ' ')} last held, which has no history`;
  }
}

const section = (title: string, lines: readonly string[]) =>
  lines.length > 0 ? [title, ...lines.map((line) => `  ${line}`)] : [];

function reportLines(result: RepairResult, zone: string | undefined): string[] {
  const { dryRun, damage, recovered, lost, lostPhotos, lostDevices, notes, backup, setAside } = result;
  if (damage.length === 0) return ['The store is whole, and was left as it is.', ...notes];
  const isAllBack = lost.length + lostPhotos.length + lostDevices.length === 0;
  return [
    section(
      'Damaged:',
      damage.map(({ place, problem }) => `${place} ${problem}`),
    ),
    backup ? `Drew on the backup of ${formatInstant(backup.createdAt, zone)}, ${backup.file}.` : [],
    ...Array.from(
      groupBy(recovered, ({ from }) => from),
      ([from, contacts]) =>
        section(
          `${count(contacts.length, 'contact')} recovered from ${sourceText(from)}:`,
          contacts.map(({ name }) => name),
        ),
    ),
    section(
      `${count(lost.length, 'contact')} could not be recovered. A sync brings back any that a remote holds. The search index had:`,
      lost.map(({ name, traces }) => [name, ...traces].join(', ')),
    ),
    section(
      'These lost a photo. A sync brings back any that a remote holds:',
      lostPhotos.map(({ name }) => name),
    ),
    lostDevices.map(
      (name) => `The login of device ${name} is lost. Make a new one with \`tempodex device add ${name}\`.`,
    ),
    notes,
    isAllBack && recovered.length === 0 && notes.length === 0 ? 'No contact was affected.' : [],
    dryRun
      ? 'This was a dry run: nothing was changed. Run `tempodex repair` to do it.'
      : 'The store is whole again. Run `tempodex sync` next.',
    setAside ? `The damaged store is kept in ${setAside}. Delete it once you are content.` : [],
  ].flat();
}

export function define(command: Command): void {
  withExamples(withJson(command), 'repair --dry-run', 'repair', 'repair --backup /media/stick/contacts.backup')
    .description(
      'Make a damaged store whole again from what is readable, the log, the newest backup and what each remote last held. It keeps the damaged files, and exits with 1 if something could not be recovered.',
    )
    .option('--dry-run', 'say who would be recovered and who not, and change nothing')
    .option('--backup <file>', 'draw on this backup (default: the newest that is known)')
    .action(({ json, ...input }: Options) =>
      withWorkspace(async (workspace) => {
        const result = await repair(workspace, input);
        if (json) printJson(result);
        else print(reportLines(result, workspace.config.timeZone).map(safe));
        if (result.lost.length + result.lostPhotos.length + result.lostDevices.length > 0)
          process.exitCode = EXIT.failed;
      }),
    );
}
