import { groupBy } from '../../base/group-by.js';
import type { Day } from '../../schema/day.js';
import { overlaps, validAt } from '../../schema/temporal.js';
import { fillersFor } from '../cards/project.js';
import {
  type Bound,
  datedItemOf,
  type Fact,
  type History,
  neverHeld,
  type Revision,
  stated,
  withRevision,
} from '../facts/fact.js';
import { FactList } from '../facts/fact-list.js';
import type { DatedItem } from '../facts/item.js';
import { distinct, keyOf, meaningOf } from '../facts/key.js';
import { matchByKey, without } from '../facts/match.js';
import type { Context } from '../facts/properties.js';

/** What a card says of one record. A format that holds less than a vCard does not speak for every fact. */
export interface Testimony {
  readonly items: readonly DatedItem[];
  /** Whether the fact did not hold, unless it is among the items. */
  speaksFor(fact: Fact): boolean;
}

/** The days for which an old card speaks. With no `from`, it is the earliest that we know. */
interface Span {
  readonly from: Bound | undefined;
  readonly until: Bound;
}

const boundOf = ({ day, basis }: Bound): Bound => ({ day, basis: basis === 'stated' ? 'observed' : basis });

/** Takes the span out of a fact's range, unless that would move a stated date. */
function carve(facts: FactList, fact: Fact, span: Span): void {
  const head = span.from && !neverHeld({ from: fact.from, until: span.from });
  const tail = !neverHeld({ from: span.until, until: fact.until });
  if ((fact.from?.basis === 'stated' && !head) || (fact.until?.basis === 'stated' && !head && !tail)) return;
  if (tail) facts.set({ ...fact, from: span.until });
  if (head && tail) facts.add(fact, { from: fact.from, until: span.from, source: fact.source });
  else if (head) facts.set({ ...fact, until: span.from });
  else if (!tail) facts.set({ ...fact, from: span.until, until: span.until });
}

/** Joins the ranges of one value that meet at an inferred bound. The later fact stays, as it has the later spelling. */
function coalesce(facts: FactList, context: Context): void {
  for (const sameKey of groupBy(facts.all(), (fact) => keyOf(fact, context)).values()) {
    const open = sameKey.filter((fact) => !neverHeld(fact));
    open.sort((a, b) => (a.from?.day ?? '').localeCompare(b.from?.day ?? ''));
    for (let earlier = open.shift(); earlier; earlier = open.shift()) {
      const { from, until } = earlier;
      const meeting = open.filter((fact) => until && fact.from?.day === until.day && fact.from.basis !== 'stated');
      const later = until?.basis === 'stated' ? undefined : matchByKey([earlier], meeting, context).get(earlier);
      if (!later) continue;
      facts.remove(earlier);
      open[open.indexOf(later)] = facts.set({ ...later, from });
    }
  }
}

/**
 * Fills in history from a card of the past, and leaves the present alone. The card is taken as the truth from its
 * date to the next revision that we know, so old cards give the same ranges in any order. `present` ends that span
 * when no revision does.
 */
export function backfill<Kind extends History>(
  history: Kind,
  { items, speaksFor }: Testimony,
  revision: Revision,
  present: Day,
  context: Context,
): Kind {
  const { day, source } = revision;
  const date = boundOf(revision);
  const next = history.revisions.find((other) => other.day > day);
  const isEarliest = history.revisions.every((other) => other.day > day);
  const span: Span = {
    from: isEarliest ? undefined : date,
    until: next ? boundOf(next) : { day: present, basis: 'observed' },
  };
  const facts = new FactList(history);
  const inSpan = history.facts.filter((fact) =>
    overlaps(datedItemOf(fact), { from: span.from?.day, until: span.until.day }),
  );

  const fillers = fillersFor(inSpan).map((item) => meaningOf(item, context));
  const news = distinct(items, context, ({ from, until }) => `${from} ${until}`).filter(
    (item) => !fillers.includes(meaningOf(item, context)),
  );
  const shown = news.filter((item) => validAt(item, day));
  const pairs = matchByKey(shown, inSpan, context);
  for (const [item, fact] of pairs) facts.identify(item, fact);

  // Of two cards of one day, neither is known to be the later.
  const sharesItsDay = history.revisions.some((other) => other.day === day);
  if (!sharesItsDay) for (const fact of without(inSpan, pairs.values()).filter(speaksFor)) carve(facts, fact, span);

  const known = groupBy(history.facts, (fact) => keyOf(fact, context));
  for (const item of without(news, pairs.keys())) {
    const namesakes = known.get(keyOf(item, context)) ?? [];
    const from = stated(item.from) ?? span.from;
    if (!validAt(item, day)) {
      if (namesakes.some((fact) => overlaps(item, datedItemOf(fact)))) continue;
      facts.add(item, { from: stated(item.from), until: stated(item.until), source });
    } else if (sharesItsDay && !next) {
      // It is older than the latest revision by less than a day, which a range cannot say.
      if (namesakes.length === 0) facts.add(item, { from: date, until: date, source });
    } else {
      facts.add(item, {
        from,
        until: item.until && item.until <= span.until.day ? stated(item.until) : span.until,
        source,
      });
    }
  }
  coalesce(facts, context);

  let revisions = withRevision(history.revisions, revision);
  if (!next && facts.hasChanged && !sharesItsDay) revisions = withRevision(revisions, { ...span.until, source });
  return { ...history, ...facts.result(), revisions };
}
