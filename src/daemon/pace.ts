import { setTimeout as sleep } from 'node:timers/promises';

/** How long the daemon waits for things, in milliseconds. */
export interface Pace {
  /** Between two looks at the clock, the feed and the configuration. */
  readonly tick: number;
  /** For the other remotes, once one has answered its probe, so that they share a run. */
  readonly gather: number;
  /** For a probe, before its silence is reported. */
  readonly slow: number;
  /** For a run that stands still. It doubles each time, so that a server that is only slow gets through. */
  readonly stall: number;
}

export const PACE: Pace = { tick: 1000, gather: 1500, slow: 5000, stall: 15_000 };

/** Waits for the clock's next whole tick, or until the signal fires. */
export async function untilNextTick({ tick }: Pace, now: number, signal: AbortSignal): Promise<void> {
  await sleep(tick - (now % tick), undefined, { signal }).catch(() => {});
}
