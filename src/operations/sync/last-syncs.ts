import type { Failure } from '../../sync/report.js';
import type { Workspace } from '../workspace.js';

/** Notes, for each remote given, the failure of this attempt or that there was none. */
export async function noteSyncs(
  { status, tree }: Workspace,
  failures: ReadonlyMap<string, Failure | undefined>,
): Promise<void> {
  const at = tree.moment().now;
  const outcomes = await status.lastSyncs();
  // `status` tells the time to the minute, so one more success within a minute is not worth a write.
  const isOldNews = ([name, error]: [string, Failure | undefined]) => {
    const known = outcomes.get(name);
    return !error && known && !known.error && Math.abs(Date.parse(at) - Date.parse(known.lastAttempt)) < 60_000;
  };
  if ([...failures].every(isOldNews)) return;
  for (const [name, error] of failures) {
    outcomes.set(name, { lastSuccess: error ? outcomes.get(name)?.lastSuccess : at, lastAttempt: at, error });
  }
  await status.saveLastSyncs(outcomes);
}

export async function forgetSyncs({ status }: Workspace, name: string): Promise<void> {
  const outcomes = await status.lastSyncs();
  if (!outcomes.has(name)) return;
  outcomes.delete(name);
  await status.saveLastSyncs(outcomes);
}
