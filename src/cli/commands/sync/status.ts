import type { Command } from 'commander';
import { unsyncedNotice } from '../../../operations/remotes/accounts.js';
import { HELD_HINT } from '../../../operations/sync/reports.js';
import type { RemoteStatus, Status } from '../../../operations/sync/results.js';
import { status } from '../../../operations/sync/status.js';
import { formatInstant } from '../../../schema/day.js';
import { withExamples, withJson, withWorkspace } from '../../command.js';
import { heldLines, heldOnDeviceLines } from '../../render/sync-report.js';
import { count, paint, print, printJson, safe } from '../../terminal.js';

function setAsideLines(card: RemoteStatus['setAside'][number], zone: string | undefined): string[] {
  const { direction, name, href, reason, leftOut, retryAt } = card;
  const isDue = retryAt !== null && Date.parse(retryAt) <= Date.now();
  return [
    `${direction === 'pull' ? 'Unreadable' : 'Refused'}: ${name ?? href}: ${reason}`,
    ...(leftOut ? [`  It was sent without ${leftOut}.`] : []),
    ...(retryAt
      ? [`  It is tried again at the ${isDue ? 'next sync' : `first sync after ${formatInstant(retryAt, zone)}`}.`]
      : []),
  ];
}

function remoteLines(remote: RemoteStatus, zone: string | undefined): string[] {
  const { name, books, unsynced, cards, held, setAside, error, lastSuccess, lastAttempt } = remote;
  const details = [
    `${count(cards, 'card')}, ${lastSuccess ? `last synced ${formatInstant(lastSuccess, zone)}` : 'never synced'}`,
    ...(lastAttempt && error
      ? [`Failed ${formatInstant(lastAttempt, zone)}: ${error.message}`, ...(error.hint ? [error.hint] : [])]
      : []),
    ...remote.warnings,
    ...unsynced.map(unsyncedNotice),
    ...heldLines(name, held),
    ...setAside.flatMap((card) => setAsideLines(card, zone)),
  ];
  const mounted = `${books.length > 1 ? 'books' : 'book'} ${books.join(' and ')}`;
  const where = `${remote.url}  ${mounted}, ${remote.mode}${remote.paused ? ', paused' : ''}`;
  return [`${paint('bold', name)}  ${safe(where)}`, ...details.map((line) => `  ${safe(line)}`)];
}

function daemonLine({ running, pid, url }: Status['daemon']): string {
  return running
    ? safe(`The daemon is running as process ${pid}${url ? `, and serves ${url}` : ''}.`)
    : 'The daemon is stopped.';
}

function backupLines({ automatic, last, problem }: Status['backups'], zone: string | undefined): string[] {
  const made = last ? `Last backup: ${formatInstant(last.createdAt, zone)}, ${last.file}` : 'No backup yet.';
  return [made, ...(automatic ? [] : ['Automatic backups are off.']), ...(problem ? [problem] : [])];
}

export function define(command: Command): void {
  withExamples(withJson(command), 'status').action(({ json }: { json?: true }) =>
    withWorkspace(async (workspace) => {
      const result = await status(workspace);
      if (json) return printJson(result);
      const { remotes, devices, daemon, conflicts, backups, configFile, storeFolder } = result;
      print(
        remotes.length > 0
          ? remotes.flatMap((remote) => remoteLines(remote, workspace.config.timeZone))
          : 'No remotes yet. Add one with `tempodex remote add NAME URL`.',
        devices.flatMap(heldOnDeviceLines),
        [...remotes, ...devices].some(({ held }) => held.length > 0) ? HELD_HINT : [],
        conflicts > 0 ? `${count(conflicts, 'conflict')}; \`tempodex conflicts\` lists them.` : [],
        daemonLine(daemon),
        backupLines(backups, workspace.config.timeZone).map(safe),
        paint('dim', safe(`Configuration: ${configFile}`)),
        paint('dim', safe(`Store: ${storeFolder}`)),
      );
    }),
  );
}
