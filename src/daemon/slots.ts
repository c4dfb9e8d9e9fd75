import { DateTime } from 'luxon';
import { createTask } from 'node-cron';

/** What the clock on the wall shows at `time`, in seconds, as if that were UTC. */
function wallSeconds(time: number, zone: string | undefined): number {
  return Math.floor(time / 1000) + DateTime.fromMillis(time, { zone, locale: 'en-US' }).offset * 60;
}

/**
 * Whether a slot of a cron expression fell after `since` and no later than `now`, which are minutes apart at most.
 *
 * node-cron's own timer drops a slot that is a second late, and one in the hour that the clocks skip in spring. So it
 * is asked instead about each second that the wall clock has passed, the skipped ones too.
 */
export function hasSlot(schedule: string, zone: string | undefined, since: number, now: number): boolean {
  const task = createTask(schedule, () => {}, { timezone: 'UTC' });
  try {
    const last = wallSeconds(now, zone);
    // When the clocks go back in autumn, the seconds that really passed are still counted.
    const first = Math.min(wallSeconds(since, zone), last - (Math.floor(now / 1000) - Math.floor(since / 1000))) + 1;
    for (let second = first; second <= last; second++) if (task.match(new Date(second * 1000))) return true;
    return false;
  } finally {
    void task.destroy();
  }
}

/** When the next slot is, by the system's clock. Nothing for an expression that no day has. */
export function nextSlot(schedule: string, zone: string | undefined): number | undefined {
  const task = createTask(schedule, () => {}, { timezone: zone });
  try {
    return task.getNextRuns(1)[0]?.getTime();
  } catch {
    return undefined;
  } finally {
    void task.destroy();
  }
}
