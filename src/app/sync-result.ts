import type { Held, RemoteReport, SetAside } from '../sync/report.js';
import type { RemoteResult } from './library-types.js';

export const heldJson = ({ name, direction, action }: Held) => ({ name, direction, action });
export const setAsideJson = ({ name, href, direction, reason }: SetAside) => ({
  name: name ?? null,
  href,
  direction,
  reason,
});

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
    error: error ?? null,
  };
}
