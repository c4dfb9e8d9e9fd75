import type { Day } from '../../schema/day.js';
import { type Fact, type History, holdsOn, type Revision } from '../facts/fact.js';
import type { DatedItem } from '../facts/item.js';
import { keyOf } from '../facts/key.js';
import { byPosition } from '../facts/position.js';
import type { Context } from '../facts/properties.js';

// A revision costs as much as its history is long, so thousands of them in a row would cost the square of that. But a
// dated card can only touch the facts from its day to the next known revision, and those of its own values. A window
// moves forward through a history and shows only these: what is over is set aside, and what lies ahead is let in as its
// day comes. To `revise` and `backfill` the view is a history like any other.

const isDated = ({ from, until }: DatedItem) => from !== undefined || until !== undefined;
const groupOf = ({ property }: Fact) => property.group?.toLowerCase();
const startOf = ({ from }: Fact) => from?.day ?? '';

export class HistoryWindow<Kind extends History> {
  private view: Kind;
  /** By key, in the order in which they ended. */
  private readonly pastFacts = new Map<string, Fact[]>();
  private readonly pastRevisions: Revision[] = [];
  /** Both have the next to come at their end. */
  private readonly factsAhead: Fact[];
  private readonly revisionsAhead: Revision[];
  private readonly groupsInUse: Set<string | undefined>;
  private groupNumber = 0;

  constructor(
    history: Kind,
    today: Day,
    private readonly context: Context,
  ) {
    const { facts, revisions } = history;
    this.view = { ...history, facts: facts.filter((fact) => holdsOn(fact, today)), revisions: [] };
    this.factsAhead = facts
      .filter((fact) => !holdsOn(fact, today))
      .sort((a, b) => startOf(b).localeCompare(startOf(a)));
    this.revisionsAhead = revisions.toReversed();
    this.groupsInUse = new Set(facts.map(groupOf));
  }

  /** The part of the history that a card of this day can touch. The days must not go back. */
  moveTo(day: Day, items: readonly DatedItem[]): Kind {
    const revisions = this.revisionsAround(day);
    // A stated range may meet a fact of any time.
    const horizon = this.revisionsAhead.length > 0 && !items.some(isDated) ? revisions.at(-1)?.day : undefined;
    const facts = [...this.withoutPast([...this.view.facts, ...this.factsUpTo(horizon)], day), ...this.recalled(items)];
    this.view = { ...this.view, facts: facts.sort(byPosition), revisions };
    return this.view;
  }

  /** Takes in what a revision made of the latest view. */
  update(revised: Kind): void {
    const shown = new Set(this.view.facts.map(groupOf));
    const renamed = new Map<string, string>();
    for (const fact of revised.facts) {
      const group = groupOf(fact);
      if (group === undefined || shown.has(group) || renamed.has(group) || !this.groupsInUse.has(group)) continue;
      if (fact.companions || /^(?:item|org)\d+$/.test(group)) renamed.set(group, this.freshGroup(group, revised));
    }
    const facts = revised.facts.map((fact) => {
      const group = renamed.get(groupOf(fact) ?? '');
      return group ? { ...fact, property: { ...fact.property, group } } : fact;
    });
    for (const fact of facts) this.groupsInUse.add(groupOf(fact));
    this.view = { ...revised, facts };
  }

  whole(): Kind {
    const { facts, revisions } = this.view;
    return {
      ...this.view,
      facts: [...facts, ...[...this.pastFacts.values()].flat(), ...this.factsAhead].sort(byPosition),
      revisions: [
        ...revisions.slice(0, 1),
        ...this.pastRevisions,
        ...revisions.slice(1),
        ...this.revisionsAhead.toReversed(),
      ],
    };
  }

  /** The first revision of all, the last before the day, those of the day, and the next. */
  private revisionsAround(day: Day): Revision[] {
    const revisions = [...this.view.revisions];
    while ((revisions.at(-1)?.day ?? '') <= day && this.revisionsAhead.length > 0)
      revisions.push(...this.revisionsAhead.splice(-1));
    const lastBefore = revisions.findLastIndex((revision) => revision.day < day);
    for (const revision of revisions.splice(1, lastBefore - 1)) this.pastRevisions.push(revision);
    return revisions;
  }

  private factsUpTo(horizon: Day | undefined): Fact[] {
    const lastBeyond = this.factsAhead.findLastIndex((fact) => horizon !== undefined && startOf(fact) > horizon);
    return this.factsAhead.splice(lastBeyond + 1);
  }

  private withoutPast(facts: readonly Fact[], day: Day): readonly Fact[] {
    const isPast = ({ until }: Fact) => until !== undefined && until.day < day;
    // A history with no facts would be taken for a new contact's.
    if (facts.every(isPast)) return facts;
    for (const fact of facts.filter(isPast)) {
      const key = keyOf(fact, this.context);
      const namesakes = this.pastFacts.get(key) ?? [];
      namesakes.push(fact);
      this.pastFacts.set(key, namesakes);
    }
    return facts.filter((fact) => !isPast(fact));
  }

  /** One past range shows that a value has held before. A stated range is compared with them all. */
  private recalled(items: readonly DatedItem[]): Fact[] {
    return items.flatMap((item) => this.pastFacts.get(keyOf(item, this.context))?.splice(isDated(item) ? 0 : -1) ?? []);
  }

  /** A name in place of one that a fact outside the view has. */
  private freshGroup(taken: string, { facts }: Kind): string {
    const prefix = /^org\d/.test(taken) ? 'org' : 'item';
    const isInUse = (name: string) => this.groupsInUse.has(name) || facts.some((fact) => groupOf(fact) === name);
    let name: string;
    do name = `${prefix}${++this.groupNumber}`;
    while (isInUse(name));
    return name;
  }
}
