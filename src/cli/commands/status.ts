import type { Command } from 'commander';
import type { DaemonStatus } from '../../operations/local/daemon-status.js';
import { unsyncedNotice } from '../../operations/remotes/accounts.js';
import { deviceJson, failureJson, heldJson, setAsideJson } from '../../operations/sync/reports.js';
import { type RemoteStatus, statusOf } from '../../operations/sync/status.js';
import { formatBookPath } from '../../schema/book-path.js';
import { formatInstant } from '../../schema/day.js';
import { HELD_HINT } from '../../sides/guard/rule.js';
import { withExamples, withJson, withWorkspace } from '../command.js';
import { heldLines } from '../render/sync-report.js';
import { count, paint, print, printJson, safe } from '../terminal.js';

function remoteJson({ name, settings, outcome, books, unsynced, cards, held, setAside }: RemoteStatus) {
  return {
    name,
    url: settings.url,
    book: formatBookPath(settings.book),
    books: books.map(formatBookPath),
    unsynced,
    mode: settings.mode,
    paused: settings.paused,
    cards,
    lastSuccess: outcome?.lastSuccess ?? null,
    lastAttempt: outcome?.lastAttempt ?? null,
    error: failureJson(outcome?.error),
    held: held.map(heldJson),
    setAside: setAside.map(setAsideJson),
  };
}

function remoteLines(
  { name, settings, outcome, books, unsynced, cards, held, setAside }: RemoteStatus,
  zone: string | undefined,
): string[] {
  const { error, lastSuccess } = outcome ?? {};
  const details = [
    `${count(cards, 'card')}, ${lastSuccess ? `last synced ${formatInstant(lastSuccess, zone)}` : 'never synced'}`,
    ...(outcome && error
      ? [`Failed ${formatInstant(outcome.lastAttempt, zone)}: ${error.message}`, ...(error.hint ? [error.hint] : [])]
      : []),
    ...unsynced.map(unsyncedNotice),
    ...heldLines(name, held),
    ...setAside.map(
      (card) => `${card.direction === 'pull' ? 'Unreadable' : 'Refused'}: ${card.name ?? card.href}: ${card.reason}`,
    ),
  ];
  const mounted = `${books.length > 1 ? 'books' : 'book'} ${books.map(formatBookPath).join(' and ')}`;
  const where = `${settings.url}  ${mounted}, ${settings.mode}${settings.paused ? ', paused' : ''}`;
  return [`${paint('bold', name)}  ${safe(where)}`, ...details.map((line) => `  ${safe(line)}`)];
}

function daemonJson({ running, pid, url, startedAt }: DaemonStatus) {
  return { running, pid: pid ?? null, url: url ?? null, startedAt: startedAt ?? null };
}

function daemonLine({ running, pid, url }: DaemonStatus): string {
  return running
    ? safe(`The daemon is running as process ${pid}${url ? `, and serves ${url}` : ''}.`)
    : 'The daemon is stopped.';
}

export function define(command: Command): void {
  withExamples(withJson(command), 'status').action(({ json }: { json?: true }) =>
    withWorkspace(async (workspace) => {
      const { remotes, devices, daemon, conflicts } = await statusOf(workspace);
      const { configFile, storeFolder } = workspace.home;
      if (json)
        return printJson({
          remotes: remotes.map(remoteJson),
          devices: devices.map(deviceJson),
          daemon: daemonJson(daemon),
          conflicts,
          configFile,
          storeFolder,
        });
      print(
        remotes.length > 0
          ? remotes.flatMap((remote) => remoteLines(remote, workspace.config.timeZone))
          : 'No remotes yet. Add one with `tempodex remote add NAME URL`.',
        devices.flatMap(({ device, held }) => heldLines(`the device ${device}`, held)),
        [...remotes, ...devices].some(({ held }) => held.length > 0) ? HELD_HINT : [],
        conflicts > 0 ? `${count(conflicts, 'conflict')}; \`tempodex conflicts\` lists them.` : [],
        daemonLine(daemon),
        paint('dim', safe(`Configuration: ${configFile}`)),
        paint('dim', safe(`Store: ${storeFolder}`)),
      );
    }),
  );
}
