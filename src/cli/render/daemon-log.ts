import type { Config } from '../../config/settings.js';
import type { DaemonEvent, WorkspaceEvent } from '../../daemon/events.js';
import { deviceJson, HELD_HINT, remoteOf, syncResultOf } from '../../operations/sync/reports.js';
import type { RemoteResult } from '../../operations/sync/results.js';
import type { Instant } from '../../schema/day.js';
import { count, safe } from '../terminal.js';
import { heldLines, heldOnDeviceLines, setAsideLines, summaryLine } from './sync-report.js';

type SyncEvent = Extract<DaemonEvent, { event: 'sync' }>;

interface Entry {
  readonly level: 'info' | 'warn' | 'error';
  readonly message: string;
  /** What the JSON form adds. */
  readonly fields?: object;
}

const MOST_PROBLEMS = 3;
const AFTERMATH = {
  configuration: 'The daemon goes on with the configuration that it had.',
  server: 'The server could not be started with these settings.',
  store: 'The daemon keeps trying.',
} as const;

const failureText = ({ message, hint }: { message: string; hint?: string | null }) =>
  hint ? `${message} ${hint}` : message;

function waitText(from: Instant, until: Instant): string {
  const seconds = Math.max(Math.round((Date.parse(until) - Date.parse(from)) / 1000), 1);
  return seconds < 120 ? count(seconds, 'second') : count(Math.round(seconds / 60), 'minute');
}

function troubleOf({ remote, error, problems, warnings, held, setAside }: RemoteResult): string[] {
  const notes = [...problems, ...warnings];
  return [
    ...(error ? [failureText(error)] : []),
    ...notes.slice(0, MOST_PROBLEMS).map((note) => `${remote}: ${note}`),
    ...heldLines(remote, held),
    ...setAsideLines(remote, setAside),
  ];
}

function syncEntry({ triggers, milliseconds, report, retries, isCutShort }: SyncEvent, time: Instant): Entry {
  const { remotes, devices, conflicts, run } = syncResultOf(report, false);
  const trouble = [
    ...(isCutShort ? ['It was cut short, and the next sync carries on.'] : []),
    ...remotes.flatMap(troubleOf),
    ...Array.from(retries, ([name, at]) => `Next try for ${name} in ${waitText(time, at)}.`),
    ...devices.flatMap(heldOnDeviceLines),
    ...([...remotes, ...devices].some(({ held }) => held.length > 0) ? [HELD_HINT] : []),
    ...(conflicts > 0 ? [`${count(conflicts, 'conflict')} settled; see \`tempodex conflicts\`.`] : []),
  ];
  const about = [...triggers, `${(milliseconds / 1000).toFixed(1)} s`];
  const summary = `Sync (${about.join(', ')}): ${remotes.map((remote) => summaryLine(remote)).join(' | ')}.`;
  const withRetry = (remote: RemoteResult) => ({
    ...remote,
    nextAttempt: retries.get(remoteOf(remote.remote)) ?? null,
  });
  return {
    level: remotes.some(({ error }) => error) ? 'error' : trouble.length > 0 ? 'warn' : 'info',
    message: [summary, ...trouble].join(' '),
    fields: {
      triggers,
      milliseconds,
      cutShort: isCutShort,
      run,
      conflicts,
      remotes: remotes.map(withRetry),
      devices,
    },
  };
}

function entryOf(event: DaemonEvent, time: Instant): Entry {
  switch (event.event) {
    case 'started': {
      const { remotes, schedule, database } = event;
      const what = database ? `the workspaces at ${database}` : remotes.join(', ');
      const plan =
        what !== ''
          ? `Syncing ${what}; the default schedule is "${schedule}".`
          : 'There is no remote to sync yet; `tempodex remote add NAME URL` takes effect at once.';
      const { pid } = process;
      return { level: 'info', message: `Started as process ${pid}. ${plan}`, fields: { pid, schedule } };
    }
    case 'listening': {
      const { url = null } = event;
      const message = url ? `Serving devices at ${url}` : 'Not serving devices; --listen or daemon.listen does that.';
      return { level: 'info', message, fields: { url } };
    }
    case 'backup': {
      const { file = null, problem } = event;
      return {
        level: problem ? 'error' : 'info',
        message: problem ?? `Wrote the day's backup, ${file}`,
        fields: { file },
      };
    }
    case 'recovered':
      return { level: 'info', message: 'The database can be used again.' };
    case 'reloaded':
      return { level: 'info', message: 'Read the changed configuration.' };
    case 'stopped':
      return event.isCutShort
        ? { level: 'warn', message: 'Stopped without waiting any longer. The next sync carries on.' }
        : { level: 'info', message: 'Stopped.' };
    case 'held': {
      const message = [...event.devices.flatMap(heldOnDeviceLines), HELD_HINT].join(' ');
      return { level: 'warn', message, fields: { devices: event.devices.map(deviceJson) } };
    }
    case 'sync':
      return syncEntry(event, time);
    case 'slow':
      return { level: 'warn', message: failureText(event.failure), fields: { remote: event.remote } };
    case 'server':
      return { level: event.level, message: event.message, fields: { device: event.device ?? null } };
    case 'trouble': {
      const { about, failure } = event;
      const message = `${failureText(failure)} ${AFTERMATH[about]}`;
      return { level: 'error', message, fields: { about, error: failure } };
    }
  }
}

/** One event as one line, whatever a card or a server has put in it. */
export function logLine(event: WorkspaceEvent, { daemon }: Config, time: Instant): string {
  const { level, message, fields } = entryOf(event, time);
  const { workspace } = event;
  const text = workspace === undefined ? message : `[${workspace}] ${message}`;
  if (daemon.logFormat === 'text') return `${time.slice(0, 19)}Z ${level.toUpperCase().padEnd(5)} ${safe(text)}`;
  return safe(JSON.stringify({ time, level, event: event.event, workspace, message, ...fields }));
}
