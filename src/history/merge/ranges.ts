import { groupBy } from '../../base/group-by.js';
import type { Day } from '../../schema/day.js';
import { asRecorded, noEarlierThan } from '../facts/clock.js';
import type { Dating } from '../facts/dating.js';
import { type Bound, type Fact, type FactId, type History, neverHeld, type Source } from '../facts/fact.js';
import { FactList } from '../facts/fact-list.js';
import type { Item } from '../facts/item.js';
import { keyOf, meaningOf, singleValueKey } from '../facts/key.js';
import { atPosition, positionOf } from '../facts/position.js';
import type { Context } from '../facts/properties.js';
import { patchTraits } from '../facts/traits.js';
import { isRespelled, withValueOf } from './style.js';

/** Who makes a revision, when, and what it may do. */
export interface Terms extends Dating {
  readonly source: Source;
  readonly today: Day;
  /** The side has no baseline, so we do not know when its values began. */
  readonly isNewSide: boolean;
  /** The card is not a whole revision: it ends and replaces nothing. */
  readonly addsOnly?: boolean | undefined;
  /** The order and spelling of the card's lines are a person's choice, as far as they differ from the baseline. */
  readonly hasStyle?: boolean | undefined;
}

export const isInferred = (bound: Bound | undefined): bound is Bound => bound !== undefined && bound.basis !== 'stated';

/**
 * Begins and ends the ranges of a history's facts for one revision, by the rules in docs/reference/history.md. It also
 * keeps track of which facts the card has a line for: those are claimed.
 */
export class Ranges {
  readonly facts: FactList;
  /** The fact that each of the card's lines stands for. */
  readonly factOfLine = new Map<Item, FactId>();
  private readonly claimed = new Set<FactId>();
  /** Facts from before this revision, by key. */
  private readonly earlier: Map<string, Fact[]>;

  constructor(
    readonly history: History,
    readonly terms: Terms,
    readonly context: Context,
  ) {
    this.facts = new FactList(history);
    this.earlier = groupBy(history.facts, (fact) => keyOf(fact, context));
  }

  get isFirstRevision(): boolean {
    return this.earlier.size === 0;
  }

  /** Notes that a line stands for this fact, and saves what the line has changed about it. */
  claim(fact: Fact, line: Item, changed: Fact = fact): void {
    this.claimed.add(fact.id);
    this.factOfLine.set(line, fact.id);
    this.facts.identify(line, changed === fact ? fact : this.facts.set(changed));
  }

  /** The earlier facts of the item's value, current or past, for which the card has no line. */
  unclaimed(item: Item): Fact[] {
    if (this.isFirstRevision) return [];
    const facts = this.earlier.get(keyOf(item, this.context)) ?? [];
    return facts.flatMap(({ id }) => (this.claimed.has(id) ? [] : (this.facts.get(id) ?? [])));
  }

  /** The current facts for which the card has no line: what other sides have set, and what this one cannot store. */
  unclaimedToday(): Fact[] {
    return this.isFirstRevision ? [] : this.facts.on(this.terms.today).filter(({ id }) => !this.claimed.has(id));
  }

  /** The ranges of the item's value that are over. */
  pastOf(item: Item): Fact[] {
    return this.unclaimed(item).filter(({ until }) => until && until.day <= this.terms.today);
  }

  /** The revision's date, or the day on which the latest of these facts began if that is later. */
  dateAfter(facts: readonly Fact[]): Bound {
    return noEarlierThan(facts, this.terms.date, this.terms.today);
  }

  /** Whether the fact came with a contact that was made today. A value that such a contact loses today was a slip. */
  private isOfBrandNewContact({ from, source }: Fact): boolean {
    const [first] = this.history.revisions;
    if (from || first?.basis !== 'rev' || first.source !== source || /^(?:file|backup):/.test(source)) return false;
    return asRecorded(first).day === this.terms.today;
  }

  /** A value that is added and dropped on one day is a correction, which only the log remembers. */
  private endOn(fact: Fact, until: Bound): void {
    if (neverHeld({ ...fact, until }) || this.isOfBrandNewContact(fact)) this.facts.remove(fact);
    else this.facts.set({ ...fact, until });
  }

  end(fact: Fact): void {
    const { date, today } = this.terms;
    this.endOn(fact, fact.from && fact.from.day > date.day ? { day: today, basis: 'observed' } : date);
  }

  begin(item: Item, from: Bound | undefined, until?: Bound): Fact {
    const { source, rev } = this.terms;
    const fact = this.facts.add(item, { from, until, source, rev: rev && singleValueKey(item) ? rev : undefined });
    this.claimed.add(fact.id);
    this.factOfLine.set(item, fact.id);
    return fact;
  }

  /** A value dropped and put back on one day never stopped. */
  beginOrResume(item: Item, from: Bound | undefined): void {
    const dropped = from && this.pastOf(item).findLast(({ until }) => isInferred(until) && until.day >= from.day);
    if (!dropped) {
      this.begin(item, from);
      return;
    }
    const { rev, source } = this.terms;
    const spelled = this.terms.hasStyle && isRespelled(dropped, item) ? withValueOf(dropped, item) : dropped;
    const resumed = { ...patchTraits(spelled, spelled, item), until: undefined };
    this.claim(dropped, item, singleValueKey(item) ? { ...resumed, rev, source } : resumed);
  }

  /** Ends a fact, and begins in its place what merging another side's edit into it has made. */
  succeed(fact: Fact, merged: Item | undefined): void {
    if (merged && meaningOf(merged, this.context) === meaningOf(fact, this.context)) return;
    const date = this.dateAfter([fact]);
    this.endOn(fact, date);
    if (!merged) return;
    this.beginOrResume(merged, date);
    const successor = this.facts.get(this.factOfLine.get(merged) ?? fact.id);
    if (successor) this.facts.set(atPosition(successor, positionOf(fact)));
  }
}
