import { groupBy } from '../../base/group-by.js';
import type { Day } from '../../schema/day.js';
import { overlaps, validAt } from '../../schema/temporal.js';
import type { Dating } from '../facts/dating.js';
import {
  type Bound,
  datedItemOf,
  type Fact,
  type FactId,
  type History,
  holdsOn,
  itemOf,
  neverHeld,
  type Source,
  stated,
} from '../facts/fact.js';
import { FactList } from '../facts/fact-list.js';
import type { DatedItem, Item } from '../facts/item.js';
import { employmentOf, keyOf, meaningOf, nameOf, singleValueKey } from '../facts/key.js';
import { matchByKey } from '../facts/match.js';
import type { Context } from '../facts/properties.js';
import { addTraits, patchTraits } from '../facts/traits.js';
import { isCutOf } from './cuts.js';
import type { Edit, KeptLine } from './edit.js';
import { mergeNotes } from './notes.js';

/** Two sides set a fact of which people have one. Both values are in the history. */
export interface Clash {
  readonly kept: Item;
  readonly keptSource: Source;
  readonly lost: Item;
  readonly lostSource: Source;
}

interface Terms extends Dating {
  readonly source: Source;
  readonly today: Day;
  readonly isNewSide: boolean;
  readonly addsOnly?: boolean;
}

const sourceName = (source: Source) => source.slice(source.indexOf(':') + 1);
const isDated = (item: DatedItem) => item.from !== undefined || item.until !== undefined;
const isInferred = (bound: Bound | undefined): bound is Bound => bound !== undefined && bound.basis !== 'stated';

/** Turns one side's edit into changes of facts and their ranges, by the rules in docs/reference/history.md. */
export class Reviser {
  readonly facts: FactList;
  readonly clashes: Clash[] = [];
  /** The facts that the card has a line for. */
  private readonly claimed = new Set<FactId>();
  /** Facts from before this revision, by key. */
  private readonly earlier: Map<string, Fact[]>;

  constructor(
    history: History,
    private readonly terms: Terms,
    private readonly context: Context,
  ) {
    this.facts = new FactList(history);
    this.earlier = groupBy(history.facts, (fact) => keyOf(fact, context));
  }

  /** Returns the facts that the side removed. */
  apply(edit: Edit): Fact[] {
    const meant = [...edit.kept.map((line) => line.meant), ...edit.removed];
    const factOf = matchByKey(meant, this.facts.on(this.terms.today), this.context);
    for (const line of edit.kept) {
      const fact = factOf.get(line.meant);
      if (fact) this.keep(fact, line);
    }
    const removed = edit.removed.flatMap((item) => factOf.get(item) ?? []);
    const unknown = this.claimKnown(edit.added);
    const ended = removed.flatMap((fact) => this.twinsOf(fact));
    for (const fact of ended) this.end(fact);
    for (const item of unknown) this.add(item, edit);
    return ended;
  }

  private claim(fact: Fact, item: Item, changed: Fact = fact): void {
    this.claimed.add(fact.id);
    this.facts.identify(item, changed === fact ? fact : this.facts.set(changed));
  }

  private unclaimed(item: Item): Fact[] {
    if (this.earlier.size === 0) return [];
    const facts = this.earlier.get(keyOf(item, this.context)) ?? [];
    return facts.flatMap(({ id }) => (this.claimed.has(id) ? [] : (this.facts.get(id) ?? [])));
  }

  private keep(fact: Fact, { before, after }: KeptLine): void {
    const news = {
      from: after.from === before.from ? undefined : after.from,
      until: after.until === before.until ? undefined : after.until,
    };
    this.claim(fact, after, this.restated(patchTraits(fact, before, after), news));
  }

  private restated(fact: Fact, { from, until }: Pick<DatedItem, 'from' | 'until'>): Fact {
    const [hasNewFrom, hasNewUntil] = [from && from !== fact.from?.day, until && until !== fact.until?.day];
    if (!hasNewFrom && !hasNewUntil) return fact;
    return { ...fact, ...(hasNewFrom && { from: stated(from) }), ...(hasNewUntil && { until: stated(until) }) };
  }

  /** Finds the facts that added items merely repeat or date, and returns the items that are left. */
  private claimKnown(added: readonly DatedItem[]): DatedItem[] {
    const { today, addsOnly } = this.terms;
    const fits: ((item: DatedItem, fact: Fact) => boolean)[] = [
      (item, fact) => item.from === fact.from?.day && item.until === fact.until?.day,
      (item, fact) => {
        if (!isDated(item)) return holdsOn(fact, today);
        const wouldEnd = holdsOn(fact, today) && !validAt(item, today);
        return overlaps(item, datedItemOf(fact)) && !(addsOnly && wouldEnd);
      },
    ];
    let left = [...added];
    for (const fit of this.earlier.size > 0 ? fits : []) {
      left = left.filter((item) => {
        const fitting = this.unclaimed(item).filter((fact) => fit(item, fact));
        const fact = matchByKey([item], fitting, this.context).get(item);
        if (!fact) return true;
        const merged = addsOnly ? addTraits(fact, item) : patchTraits(fact, undefined, item);
        this.claim(fact, item, this.restated(merged, item));
        return false;
      });
    }
    return left;
  }

  /** A projection shows two current facts that say the same as one line, so removing it removes both. */
  private twinsOf(fact: Fact): Fact[] {
    const meaning = meaningOf(fact, this.context);
    return this.unclaimed(fact).filter(
      (twin) =>
        holdsOn(twin, this.terms.today) &&
        employmentOf(twin) === employmentOf(fact) &&
        meaningOf(twin, this.context) === meaning,
    );
  }

  private end(fact: Fact): void {
    const { date, today } = this.terms;
    const until: Bound = fact.from && fact.from.day > date.day ? { day: today, basis: 'observed' } : date;
    // Added and dropped on one day is a correction, which only the log remembers.
    if (neverHeld({ ...fact, until })) this.facts.remove(fact);
    else this.facts.set({ ...fact, until });
  }

  private add(item: DatedItem, edit: Edit): void {
    const { date, rev, isNewSide } = this.terms;
    if (isDated(item)) {
      const begins = isNewSide || !validAt({ until: item.until }, this.terms.today) ? undefined : date;
      this.begin(item, stated(item.from) ?? begins, stated(item.until));
      return;
    }
    const past = this.unclaimed(item).filter((fact) => fact.until && fact.until.day <= this.terms.today);
    // A side that joins with a card older than a value's end has only missed the news.
    if (isNewSide && rev && past.some((fact) => !neverHeld(fact) && date.day < (fact.until?.day ?? ''))) return;

    if (isNewSide && this.mendsCut(item)) return;

    const rivals = this.rivalsOf(item);
    const [rival] = rivals;
    if (!rival) this.beginOrResume(item, isNewSide && past.length === 0 ? undefined : date);
    else if (nameOf(item) === 'NOTE') this.mergeNote(item, rival, edit.oldNote);
    else if (this.beats(rival, edit.hidden)) this.replace(rivals, item);
    else if (!(this.terms.addsOnly && past.length > 0)) this.lose(item, rival);
  }

  /** Where two sides first meet and one has the other's value cut short, the whole value stands, with no conflict. */
  private mendsCut(item: Item): boolean {
    // A number with an extension and the number alone are two ways to call.
    if (this.earlier.size === 0 || item.property.name === 'TEL') return false;
    const others = this.facts.on(this.terms.today).filter((fact) => !this.claimed.has(fact.id));
    if (others.some((fact) => isCutOf(item, fact))) return true;
    const cut = others.find((fact) => isCutOf(fact, item));
    if (cut) this.claim(cut, item, { ...cut, property: { ...cut.property, value: item.property.value } });
    return cut !== undefined;
  }

  private begin(item: Item, from: Bound | undefined, until?: Bound): Fact {
    const { source, rev } = this.terms;
    const fact = this.facts.add(item, { from, until, source, rev: rev && singleValueKey(item) ? rev : undefined });
    this.claimed.add(fact.id);
    return fact;
  }

  /** A value dropped and put back on one day never stopped. */
  private beginOrResume(item: Item, from: Bound | undefined): void {
    const dropped =
      from &&
      this.unclaimed(item).findLast(
        ({ until }) => isInferred(until) && until.day >= from.day && until.day <= this.terms.today,
      );
    if (!dropped) this.begin(item, from);
    else
      this.claim(dropped, item, {
        ...patchTraits(dropped, dropped, item),
        until: undefined,
        ...(singleValueKey(item) && { rev: this.terms.rev, source: this.terms.source }),
      });
  }

  /** The current facts that hold the item's place, and of which the card knows nothing. */
  private rivalsOf(item: Item): Fact[] {
    const placeOf = (some: Item) => (some.property.name === 'NOTE' ? 'NOTE' : singleValueKey(some));
    const place = this.earlier.size > 0 ? placeOf(item) : undefined;
    if (!place) return [];
    return this.facts.on(this.terms.today).filter((fact) => !this.claimed.has(fact.id) && placeOf(fact) === place);
  }

  private beats(rival: Fact, hidden: readonly Item[]): boolean {
    const { addsOnly, rev, source } = this.terms;
    if (addsOnly) return false;
    // A side that cannot store our value would drop it again, and be left with neither.
    if (matchByKey([rival], hidden, this.context).size > 0) return true;
    if (rev && rival.rev && rev !== rival.rev) return rev > rival.rev;
    return sourceName(source) <= sourceName(rival.source);
  }

  /** The revision's date, or the day on which the latest of these facts began if that is later. */
  private dateAfter(facts: readonly Fact[]): Bound {
    return facts.reduce(
      (date, { from }) => (from && from.day > date.day ? { day: from.day, basis: 'observed' } : date),
      this.terms.date,
    );
  }

  private replace(rivals: readonly Fact[], item: Item): void {
    const date = this.dateAfter(rivals);
    for (const rival of rivals) {
      this.facts.set({ ...rival, until: date });
      this.clashes.push({
        kept: itemOf(item),
        keptSource: this.terms.source,
        lost: itemOf(rival),
        lostSource: rival.source,
      });
    }
    this.beginOrResume(item, date);
  }

  /** The loser held from its own date until the winner began, which may be not at all. */
  private lose(item: Item, winner: Fact): void {
    const { date, source } = this.terms;
    const succession = isInferred(winner.from) && date.day < winner.from.day ? winner.from : undefined;
    for (const fact of succession ? this.facts.all() : []) {
      const cameBefore =
        isInferred(fact.until) && fact.until.day === succession?.day && singleValueKey(fact) === singleValueKey(item);
      if (cameBefore && !neverHeld({ ...fact, until: date })) this.facts.set({ ...fact, until: date });
    }
    this.begin(item, date, succession ?? date);
    this.clashes.push({ kept: itemOf(winner), keptSource: winner.source, lost: itemOf(item), lostSource: source });
  }

  private mergeNote(theirs: Item, ours: Fact, base: Item | undefined): void {
    const merged = mergeNotes(base, itemOf(ours), theirs);
    if (keyOf(merged, this.context) === keyOf(ours, this.context)) return;
    const date = this.dateAfter([ours]);
    if (neverHeld({ ...ours, until: date })) this.facts.remove(ours);
    else this.facts.set({ ...ours, until: date });
    this.beginOrResume(merged, date);
  }
}
