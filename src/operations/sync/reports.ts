import { describe } from '../../history/facts/describe.js';
import type { DeviceHolds } from '../../sides/guard/device-holds.js';
import type { Held } from '../../sides/guard/rule.js';
import type { Failure, RemoteReport, SetAside, Step, SyncReport } from '../../sync/report.js';
import { LEFT_OUT_WORDS } from '../../sync/report.js';
import type { RemoteResult, SyncResult, SyncStep } from './results.js';

// The faces word what is held, and group a report by remote, with these.
export { HELD_HINT } from '../../sides/guard/rule.js';
export { remoteOf } from '../../sync/mount.js';

export interface WorkspaceSyncReport extends SyncReport {
  /** What the guard holds of the devices' deletions. */
  readonly devices: readonly DeviceHolds[];
  /** What it held of them until the request's decision. */
  readonly settled?: readonly DeviceHolds[];
}

export const heldJson = ({ name, direction, action }: Held) => ({ name, direction, action });
export const setAsideJson = ({ name, href, direction, reason, leftOut, backoff }: SetAside) => ({
  name: name ?? null,
  href,
  direction,
  reason,
  leftOut: leftOut ? LEFT_OUT_WORDS[leftOut] : null,
  retryAt: backoff?.until ?? null,
});

export const failureJson = (failure: Failure | undefined) =>
  failure ? { code: failure.code, message: failure.message, hint: failure.hint ?? null } : null;

export const deviceJson = ({ device, held }: DeviceHolds) => ({ device, held: held.map(heldJson) });

function reportJson({ held, setAside, error, ...report }: RemoteReport): RemoteResult {
  const { remote, pulled, pushed, problems, warnings } = report;
  return {
    remote,
    pulled,
    pushed,
    held: held.map(heldJson),
    setAside: setAside.map(setAsideJson),
    problems,
    warnings,
    error: failureJson(error),
  };
}

export function stepJson({ added, removed, ...step }: Step): SyncStep {
  return { ...step, added: added.map(describe), removed: removed.map(describe) };
}

export function syncResultOf(report: WorkspaceSyncReport, dryRun: boolean): SyncResult {
  const { run, conflicts, remotes, devices, settled = [] } = report;
  return {
    dryRun,
    run: run ?? null,
    conflicts,
    remotes: remotes.map(reportJson),
    devices: devices.map(deviceJson),
    ...(settled.length > 0 && { settled: settled.map(deviceJson) }),
  };
}
