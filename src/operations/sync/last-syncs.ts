import type { Home } from '../../config/home.js';
import type { Instant } from '../../schema/day.js';
import type { Failure } from '../../sync/report.js';
import { readStateFile, writeStateFile } from '../local/state-files.js';

/** How a remote's syncs have gone. It is kept outside the store, which a sync that changes nothing leaves alone. */
export interface LastSync {
  readonly lastSuccess?: Instant | undefined;
  readonly lastAttempt: Instant;
  readonly error?: Failure | undefined;
}

const FILE = 'remotes.json';

export async function readOutcomes(home: Home): Promise<Map<string, LastSync>> {
  return new Map(Object.entries((await readStateFile<Record<string, LastSync>>(home, FILE)) ?? {}));
}

/** Notes, for each remote given, the failure of this attempt or that there was none. */
export async function noteOutcomes(
  home: Home,
  at: Instant,
  failures: ReadonlyMap<string, Failure | undefined>,
): Promise<void> {
  const outcomes = await readOutcomes(home);
  // `status` tells the time to the minute, so one more success within a minute is not worth a write.
  const isOldNews = ([name, error]: [string, Failure | undefined]) => {
    const known = outcomes.get(name);
    return !error && known && !known.error && Math.abs(Date.parse(at) - Date.parse(known.lastAttempt)) < 60_000;
  };
  if ([...failures].every(isOldNews)) return;
  for (const [name, error] of failures) {
    outcomes.set(name, { lastSuccess: error ? outcomes.get(name)?.lastSuccess : at, lastAttempt: at, error });
  }
  await writeStateFile(home, FILE, Object.fromEntries(outcomes));
}

export async function forgetOutcome(home: Home, name: string): Promise<void> {
  const outcomes = await readOutcomes(home);
  if (outcomes.delete(name)) await writeStateFile(home, FILE, Object.fromEntries(outcomes));
}
