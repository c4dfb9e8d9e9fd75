// A stated date follows the clock of the installation in which it was stated, except that it does not un-happen once that
// installation and a server have both seen its day. Servers keep the true time, in a zone that we do not know.

const DAY = 86_400_000;
const dayAt = (time) => new Date(time).toISOString().slice(0, 10);

/** Whether the day has come, or nothing if both answers are allowed. */
function hasCome(range, day) {
  const { today, world } = range.home;
  if (day <= today && day <= dayAt(world.time - DAY)) range.isWitnessed = true;
  if (day <= today || range.isWitnessed) return true;
  return day > dayAt(world.time + DAY) ? false : undefined;
}

/** Whether a value with a stated range holds at a check, or nothing if both answers are allowed. */
export function holdsToday({ recent }, value) {
  const { range } = value;
  // While a value does not hold, no card tells how a doubt about it came out.
  const isRemovedInFlux = recent.hasClockChanged && recent.edits.some(({ values }) => values.includes(value));
  if (value.isInDoubt || (isRemovedInFlux && !value.isThere)) range.isUnknown = true;
  if (range.isUnknown) return undefined;
  if (!value.isThere) return false;
  const come = hasCome(range, range.from ?? range.until);
  return range.from || come === undefined ? come : !come;
}
