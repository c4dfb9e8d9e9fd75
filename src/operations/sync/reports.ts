import type { DeviceHolds } from '../../sides/guard/device-holds.js';
import type { Held } from '../../sides/guard/rule.js';
import type { Failure, RemoteReport, SetAside } from '../../sync/report.js';
import type { RemoteResult, SyncResult } from '../library/types.js';
import type { WorkspaceSyncReport } from './sync.js';

export const heldJson = ({ name, direction, action }: Held) => ({ name, direction, action });
export const setAsideJson = ({ name, href, direction, reason }: SetAside) => ({
  name: name ?? null,
  href,
  direction,
  reason,
});

export const failureJson = (failure: Failure | undefined) =>
  failure ? { code: failure.code, message: failure.message, hint: failure.hint ?? null } : null;

export const deviceJson = ({ device, held }: DeviceHolds) => ({ device, held: held.map(heldJson) });

export function reportJson({ held, setAside, error, ...report }: RemoteReport): RemoteResult {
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

export function syncResultOf({ run, conflicts, remotes, devices }: WorkspaceSyncReport, dryRun: boolean): SyncResult {
  return { dryRun, run: run ?? null, conflicts, remotes: remotes.map(reportJson), devices: devices.map(deviceJson) };
}
