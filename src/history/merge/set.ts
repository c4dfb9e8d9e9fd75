import { TempodexError } from '../../base/errors.js';
import type { Day } from '../../schema/day.js';
import { overlaps } from '../../schema/temporal.js';
import type { Moment } from '../facts/dating.js';
import { describe } from '../facts/describe.js';
import {
  type Bound,
  datedItemOf,
  type Fact,
  type History,
  holdsOn,
  neverHeld,
  nextRev,
  withRevision,
} from '../facts/fact.js';
import { FactList } from '../facts/fact-list.js';
import type { Item } from '../facts/item.js';
import { employmentOf, singleValueKey } from '../facts/key.js';
import { atPosition, positionOf } from '../facts/position.js';

// A card can only say what holds now, so `revise` cannot name one spell of a value or take a date away. These can.

export type Span = Pick<Fact, 'from' | 'until'>;

/** The dates that a person gave. One that is unset was not given, and `null` asks for an open end. */
export interface Dates {
  readonly from?: Bound | null | undefined;
  readonly until?: Bound | null | undefined;
}

export const observed = (day: Day): Bound => ({ day, basis: 'observed' });

export const hasSameDays = (a: Span, b: Span) => a.from?.day === b.from?.day && a.until?.day === b.until?.day;

const rangeOf = ({ from, until }: Dates) => ({ from: from?.day, until: until?.day });
const byStart = (a: Span, b: Span) => (a.from?.day ?? '').localeCompare(b.from?.day ?? '');
const isUndated = ({ from, until }: Dates) => from === undefined && until === undefined;

/** The history after `work`, as a revision made here and now. It is the same object if nothing changed. */
export function reworked<Kind extends History>(history: Kind, moment: Moment, work: (facts: FactList) => void): Kind {
  const facts = new FactList(history);
  work(facts);
  const result = facts.result();
  if (JSON.stringify(result.facts) === JSON.stringify(history.facts)) return history;
  const revisions = withRevision(history.revisions, { ...observed(moment.today), source: 'edit' });
  return { ...history, ...result, revisions, rev: nextRev(history.rev, moment.now) };
}

/** Among the facts of one value, the one that these dates speak of. With none, they speak of a new spell. */
export function spellOf(facts: readonly Fact[], dates: Dates, today: Day): Fact | undefined {
  const spells = facts.filter((fact) => !neverHeld(fact)).sort(byStart);
  if (!dates.from && !dates.until) {
    // A value dropped and put back on one day never stopped.
    const open =
      spells.find((fact) => holdsOn(fact, today)) ?? spells.find(({ until }) => !until || until.day >= today);
    return open ?? (isUndated(dates) ? undefined : spells.at(-1));
  }
  const met = spells.filter((fact) => overlaps(datedItemOf(fact), rangeOf(dates)));
  return dates.from ? met[0] : (met.at(-1) ?? spells.find(({ from }) => from?.basis !== 'stated'));
}

/** The range of a value that is set with these dates, given the fact that it has already, if any. */
export function spanOf(item: Item, known: Span | undefined, dates: Dates, today: Day): Span {
  if (known && isUndated(dates)) {
    const from = known.from && known.from.day > today ? observed(today) : known.from;
    return { from, until: known.until?.day === today ? undefined : known.until };
  }
  const until = dates.until === undefined ? known?.until : (dates.until ?? undefined);
  const from = dates.from === undefined ? (known ? known.from : observed(today)) : (dates.from ?? undefined);
  if (!neverHeld({ from, until })) return { from, until };
  // The day on which we first saw a value is no proof against a person who says that it had ended by then.
  if (dates.from === undefined && from?.basis !== 'stated') return { from: undefined, until };
  const { field, value } = describe(item);
  throw new TempodexError(
    'usage',
    `The ${field} ${value} would hold on no day: from ${from?.day} until ${until?.day}.`,
    {
      hint: '"until" is the first day on which a value no longer holds, so it must come after "from".',
    },
  );
}

/** Whether two items are of a kind of which a person, or one employment, has one at a time. */
export function isRivalOf(item: Item, other: Item): boolean {
  const slot = ({ property }: Item) => singleValueKey({ property: { ...property, group: undefined } });
  return slot(item) !== undefined && slot(item) === slot(other) && employmentOf(item) === employmentOf(other);
}

/** The place of a value of the item's kind that ends on the day that the item begins, if no other has taken it. */
function vacantPosition(facts: FactList, item: Item, from: Bound | undefined): number | undefined {
  if (!from) return undefined;
  const ofItsKind = facts.all().filter((fact) => fact.property.name === item.property.name);
  const taken = new Set(ofItsKind.filter((fact) => holdsOn(fact, from.day)).map(positionOf));
  const ended = ofItsKind.filter((fact) => fact.until?.day === from.day);
  return ended.map(positionOf).find((position) => !taken.has(position));
}

export function addFact(facts: FactList, item: Item, { from, until }: Span, { now }: Moment): Fact {
  const colleague = employmentOf(item) && facts.all().find((fact) => employmentOf(fact) === employmentOf(item));
  if (colleague) facts.identify(item, colleague);
  const position = vacantPosition(facts, item, from);
  const fact = facts.add(item, { from, until, source: 'edit', ...(singleValueKey(item) && { rev: now }) });
  return position === undefined ? fact : facts.set(atPosition(fact, position));
}

/** Takes the days of `span` from a rival. What is said of the past leaves the present alone. */
function giveWay(facts: FactList, rival: Fact, { from, until }: Span, moment: Moment): void {
  if (!overlaps(datedItemOf(rival), rangeOf({ from, until }))) return;
  const comesBefore = from && !neverHeld({ from: rival.from, until: from });
  const comesAfter = until && !neverHeld({ from: until, until: rival.until });
  if (comesAfter && (!comesBefore || until.day <= moment.today)) {
    facts.set({ ...rival, from: until });
    if (comesBefore && rival.from) addFact(facts, rival, { from: rival.from, until: from }, moment);
  } else if (comesBefore) facts.set({ ...rival, until: from });
  else facts.remove(rival);
}

/** A new value fills the gap in which it falls, and no more. */
function fitted({ from, until }: Span, rivals: readonly Fact[], dates: Dates, start: Day | undefined): Span {
  const next = rivals.find((rival) => rival.from && (!start || rival.from.day > start));
  const previous = rivals.findLast((rival) => rival.until && until && rival.until.day < until.day);
  return {
    from: from ?? (dates.from === undefined ? previous?.until : undefined),
    until: until ?? (dates.until === undefined ? next?.from : undefined),
  };
}

export interface Placement {
  readonly item: Item;
  readonly dates: Dates;
  /** The fact that is being restated, if the value is not new. */
  readonly known: Fact | undefined;
  /** Whether a fact cannot hold on the same day as this one. */
  isRival(fact: Fact): boolean;
}

/** Adds or re-dates a value, and has its rivals give way so that no day has two. */
export function place(facts: FactList, { item, dates, known, isRival }: Placement, moment: Moment): void {
  const { today } = moment;
  const rivals = facts.all().filter((fact) => fact.id !== known?.id && !neverHeld(fact) && isRival(fact));
  rivals.sort(byStart);
  const wanted = spanOf(item, known, dates, today);
  const start = isUndated(dates) ? observed(today) : wanted.from;
  const fit = fitted(wanted, rivals, dates, start?.day);
  const span = known ? { from: wanted.from, until: known.until && isUndated(dates) ? fit.until : wanted.until } : fit;
  for (const rival of rivals) {
    const ledUpToIt = known?.from && span.from && rival.until?.day === known.from.day && known.from.day < span.from.day;
    if (ledUpToIt) facts.set({ ...rival, until: span.from });
    else giveWay(facts, rival, isUndated(dates) ? { ...span, from: start } : span, moment);
  }
  if (known) facts.set({ ...known, ...item, ...span });
  else addFact(facts, item, span, moment);
}

/** Takes out a fact that was a mistake. The value that it had replaced goes on in its place. */
export function withdraw(facts: FactList, fact: Fact): void {
  facts.remove(fact);
  for (const other of facts.all()) {
    const wasReplaced = fact.from && other.until?.day === fact.from.day && !neverHeld(other) && isRivalOf(fact, other);
    if (wasReplaced) facts.set({ ...other, until: fact.until });
  }
}

/** Ends a fact. One that is ended on the day it began was a mistake, which only the log remembers. */
export function endFact(facts: FactList, fact: Fact, until: Bound, today: Day): void {
  if (fact.from?.day === until.day) {
    facts.remove(fact);
    return;
  }
  const ended = { ...fact, ...spanOf(fact, fact, { until }, today) };
  const meets = (one: Fact, other: Fact) => overlaps(datedItemOf(one), datedItemOf(other));
  const rival = facts.all().find((other) => isRivalOf(fact, other) && meets(ended, other) && !meets(fact, other));
  if (rival) {
    const { field, value } = describe(fact);
    const message = `Ending the ${field} ${value} on ${until.day} would have it hold beside ${describe(rival).value}.`;
    throw new TempodexError('usage', message, {
      hint: 'Set it again with --from and --until, and the other gives way.',
    });
  }
  facts.set(ended);
}
