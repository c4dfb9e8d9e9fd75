import { groupBy } from '../../base/group-by.js';
import type { Day } from '../../schema/day.js';
import { type Fact, type FactId, type History, holdsOn } from './fact.js';
import type { Item } from './item.js';
import { employmentOf, ownerOfCompanions } from './key.js';

/** A history's facts while one revision changes them. It hands out ids, and keeps group names from colliding. */
export class FactList {
  private readonly facts: Map<FactId, Fact>;
  private lastFactId: number;
  private readonly groupsInUse = new Set<string>();
  /** Our name for each group of the card being read. */
  private readonly groups = new Map<string, string>();
  private groupNumber = 0;

  constructor(private readonly history: History) {
    this.facts = new Map(history.facts.map((fact) => [fact.id, fact]));
    this.lastFactId = history.lastFactId;
    for (const { property } of history.facts) if (property.group) this.groupsInUse.add(property.group.toLowerCase());
  }

  all(): Fact[] {
    return [...this.facts.values()];
  }

  get(id: FactId): Fact | undefined {
    return this.facts.get(id);
  }

  on(day: Day): Fact[] {
    return this.all().filter((fact) => holdsOn(fact, day));
  }

  /** Notes that a card's item is this fact, so that the item's group mates join the fact's group. */
  identify(item: Item, fact: Fact): void {
    const [theirs, ours] = [item.property.group, fact.property.group];
    if (theirs && ours) this.groups.set(theirs.toLowerCase(), ours);
  }

  add(item: Item, { from, until, source, rev }: Pick<Fact, 'from' | 'until' | 'source' | 'rev'>): Fact {
    const group = this.groupFor(item);
    const property = group === item.property.group ? item.property : { ...item.property, group };
    const { companions, blob, listed } = item;
    // One literal, so that all facts have one shape, which V8 handles several times faster.
    const fact = { id: ++this.lastFactId as FactId, property, companions, blob, listed, from, until, source, rev };
    this.facts.set(fact.id, fact);
    return fact;
  }

  /** Replaces the fact of this id. */
  set(fact: Fact): Fact {
    const needsGroup = fact.companions && !fact.property.group;
    const grouped = needsGroup ? { ...fact, property: { ...fact.property, group: this.groupFor(fact) } } : fact;
    this.facts.set(fact.id, grouped);
    return grouped;
  }

  remove(fact: Fact): void {
    this.facts.delete(fact.id);
  }

  get hasChanged(): boolean {
    const { facts } = this.history;
    return this.facts.size !== facts.length || facts.some((fact) => this.facts.get(fact.id) !== fact);
  }

  result(): Pick<History, 'facts' | 'lastFactId'> {
    this.keepLabelsWithTheirFacts();
    return { facts: this.all(), lastFactId: this.lastFactId };
  }

  /** Cards that group their lines differently can leave a labelled fact in a group whose label would be read as another's. */
  private keepLabelsWithTheirFacts(): void {
    const grouped = this.all().filter((fact) => fact.property.group && !fact.until && !employmentOf(fact));
    for (const mates of groupBy(grouped, (fact) => fact.property.group?.toLowerCase()).values()) {
      const owner = ownerOfCompanions(mates);
      for (const fact of mates.filter((mate) => mate !== owner && mate.companions))
        this.facts.set(fact.id, { ...fact, property: { ...fact.property, group: this.freshGroup('item') } });
    }
  }

  private groupFor({ property: { group }, companions }: Item): string | undefined {
    if (!group) return companions && this.freshGroup('item');
    const lower = group.toLowerCase();
    const isNumbered = /^(?:item|org)\d+$/.test(lower);
    const collides = this.groupsInUse.has(lower) && (isNumbered || companions !== undefined);
    const ours = this.groups.get(lower) ?? (collides ? this.freshGroup(/^org\d/.test(lower) ? 'org' : 'item') : group);
    this.groups.set(lower, ours);
    this.groupsInUse.add(ours.toLowerCase());
    return ours;
  }

  private freshGroup(prefix: string): string {
    while (this.groupsInUse.has(`${prefix}${++this.groupNumber}`));
    this.groupsInUse.add(`${prefix}${this.groupNumber}`);
    return `${prefix}${this.groupNumber}`;
  }
}
