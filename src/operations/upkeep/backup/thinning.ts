import type { Config } from '../../../config/settings.js';
import type { Day } from '../../../schema/day.js';

const DAY_MILLISECONDS = 86_400_000;

/** Weeks begin on Monday, and the first day of 1970 was a Thursday. */
const weekOf = (day: Day) => Math.floor((Date.parse(day) / DAY_MILLISECONDS + 3) / 7);
const monthOf = (day: Day) => day.slice(0, 7);

/** The last day in each of the latest `count` periods that have one. */
function lastOfEach(newestFirst: readonly Day[], periodOf: (day: Day) => unknown, count: number): Day[] {
  const lasts = newestFirst.filter(
    (day, index) => index === 0 || periodOf(day) !== periodOf(newestFirst[index - 1] ?? day),
  );
  return lasts.slice(0, count);
}

/**
 * Which days' backups stay. It counts the periods that have a backup, not the calendar, so neither a quiet year nor a
 * wrong clock deletes any. Those dated after today take no place from the others.
 */
export function daysToKeep(days: readonly Day[], today: Day, keep: Config['backups']): Set<Day> {
  const past = days
    .filter((day) => day <= today)
    .sort()
    .reverse();
  return new Set([
    ...days.filter((day) => day >= today),
    ...past.slice(0, keep.days),
    ...lastOfEach(past, weekOf, keep.weeks),
    ...lastOfEach(past, monthOf, keep.months),
  ]);
}
