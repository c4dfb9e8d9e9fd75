import type { Day } from '../../schema/day.js';
import type { Range } from '../../schema/temporal.js';
import type { Bound, Fact } from './fact.js';

// Only a stated date can lie in the future. Any other change has happened, even if a clock that was wrong, or a flight
// west, has left it with a day that is ahead of today. Such a day is drawn as today whenever a record is read, so that
// no other code need know. The day that was recorded stays in the store, for the clock may be wrong now and not then.

/** Today, and the latest day that both our clock and a server's have reached. */
export interface Present {
  readonly today: Day;
  readonly confirmedDay?: Day | undefined;
}

/** For each bound or range that was drawn, the one that it stands for. A changed copy is a new date, and has none. */
const RECORDED = new WeakMap<object, object>();

function standingFor<Dated extends object>(recorded: Dated, drawn: Dated): Dated {
  RECORDED.set(drawn, recorded);
  return drawn;
}

/** The bound or range as the store has it. */
export function asRecorded<Dated extends object | undefined>(dated: Dated): Dated {
  return (dated && (RECORDED.get(dated) as Dated | undefined)) ?? dated;
}

/** Whether the bound has happened, though its day is after today. A stated one has once its day is known to have come. */
export function isAhead(bound: Bound | undefined, { today, confirmedDay = today }: Present): boolean {
  if (!bound || bound.day <= today) return false;
  return bound.basis !== 'stated' || bound.day <= confirmedDay;
}

export function drawnBound<Kind extends Bound | undefined>(bound: Kind, present: Present): Kind {
  return bound && isAhead(bound, present) ? standingFor(bound, { ...bound, day: present.today }) : bound;
}

/** For a range of which no day is stated. */
export function drawnRange(range: Range, today: Day): Range {
  const ahead = Object.entries(range).filter(([, day]) => day !== undefined && day > today);
  if (ahead.length === 0) return range;
  return standingFor(range, { ...range, ...Object.fromEntries(ahead.map(([end]) => [end, today])) });
}

/** `date`, or the day on which the latest of these facts began if that is later. Changes keep their order. */
export function noEarlierThan(facts: readonly Fact[], date: Bound, today: Day): Bound {
  const days = facts.flatMap(({ from }) => asRecorded(from)?.day ?? []);
  const latest = days.sort().at(-1);
  if (latest === undefined || latest <= date.day) return date;
  return drawnBound({ day: latest, basis: 'observed' }, { today });
}
