import type { ErrorCode } from '../errors.js';
import type { Held, RemoteReport, SetAside } from '../sync/report.js';

type Counts = { readonly create: number; readonly update: number; readonly delete: number };

/** What a sync did at one remote, as `sync --json` and the library give it. */
export interface RemoteResult {
  readonly remote: string;
  readonly pulled: Counts;
  readonly pushed: Counts;
  /** What the deletion guard holds back. */
  readonly held: readonly { name: string; direction: 'pull' | 'push'; action: 'delete' | 'strip' }[];
  /** The cards that are not tried again until they change. */
  readonly setAside: readonly { name: string | null; href: string; direction: 'pull' | 'push'; reason: string }[];
  readonly problems: readonly string[];
  readonly warnings: readonly string[];
  /** What stopped this remote. */
  readonly error: { readonly code: ErrorCode; readonly message: string; readonly hint?: string | undefined } | null;
}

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
