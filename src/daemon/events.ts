import { messageOf, TempodexError } from '../base/errors.js';
import type { WorkspaceSyncReport } from '../operations/sync/reports.js';
import type { Instant } from '../schema/day.js';
import type { ServerEvent } from '../server/events.js';
import type { DeviceHolds } from '../sides/guard/device-holds.js';
import type { Failure } from '../sync/report.js';
import type { Trigger } from './agenda.js';

/** What the daemon has to tell. The command words each as one line of its log. */
export type DaemonEvent =
  | {
      readonly event: 'started';
      readonly schedule: string;
      readonly remotes: readonly string[];
      readonly database?: string;
    }
  | { readonly event: 'recovered' }
  | { readonly event: 'listening'; readonly url: string | undefined }
  | { readonly event: 'reloaded' }
  | { readonly event: 'backup'; readonly file?: string | undefined; readonly problem?: string | undefined }
  | { readonly event: 'stopped'; readonly isCutShort: boolean }
  | { readonly event: 'held'; readonly devices: readonly DeviceHolds[] }
  | {
      readonly event: 'sync';
      readonly triggers: readonly Trigger[];
      readonly milliseconds: number;
      readonly report: WorkspaceSyncReport;
      /** When each remote that failed is tried again. */
      readonly retries: ReadonlyMap<string, Instant>;
      readonly isCutShort: boolean;
    }
  | { readonly event: 'slow'; readonly remote: string; readonly failure: Failure }
  | ({ readonly event: 'server' } & ServerEvent)
  | { readonly event: 'trouble'; readonly about: 'configuration' | 'server' | 'store'; readonly failure: Failure };

/** On a database, an event of a sync names its workspace. */
export type WorkspaceEvent = DaemonEvent & { readonly workspace?: string };

export type Report = (event: DaemonEvent) => void;

/** Any error as a failure to log, since none may end the daemon. */
export function failureOf(error: unknown): Failure {
  if (!(error instanceof TempodexError)) return { code: 'store', message: messageOf(error) };
  const { code, message, details, hint, retryAt } = error;
  return { code, message: [message, ...details].join(' '), hint, retryAt };
}
