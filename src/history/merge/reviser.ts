import { groupBy } from '../../base/group-by.js';
import { overlaps, validAt } from '../../schema/temporal.js';
import { asRecorded } from '../facts/clock.js';
import { type Bound, datedItemOf, type Fact, holdsOn, itemOf, neverHeld, stated } from '../facts/fact.js';
import type { DatedItem, Item } from '../facts/item.js';
import { employmentOf, keyOf, meaningOf, nameOf } from '../facts/key.js';
import { matchByKey, without } from '../facts/match.js';
import { isBlank } from '../facts/properties.js';
import { addTraits, patchTraits } from '../facts/traits.js';
import type { Edit, KeptLine } from './edit.js';
import { emptied, mergeNotes } from './notes.js';
import type { Ranges } from './ranges.js';
import { beats, type Clash, keepFullerForm, loseTo, mergeByParts, replaceRivals, rivalsOf } from './rivals.js';
import { hasSameDays } from './set.js';
import { followOrder, inheritPositions, isFirstChoice, isRespelled, withoutPreference, withValueOf } from './style.js';

// Turns one side's edit into changes of facts. Kept lines update their facts, removed lines end theirs, and each added
// line begins a fact, unless it meets a value that another side has set meanwhile (rivals.ts). Order and preference
// come last (style.ts), when every line has its fact.

const isDated = (item: DatedItem) => item.from !== undefined || item.until !== undefined;
const isNote = (item: Item) => item.property.name === 'NOTE';

function restated(fact: Fact, { from, until }: Pick<DatedItem, 'from' | 'until'>): Fact {
  const [hasNewFrom, hasNewUntil] = [from && from !== fact.from?.day, until && until !== fact.until?.day];
  if (!hasNewFrom && !hasNewUntil) return fact;
  return { ...fact, ...(hasNewFrom && { from: stated(from) }), ...(hasNewUntil && { until: stated(until) }) };
}

export class Reviser {
  readonly clashes: Clash[] = [];
  /** The facts that the side removed. */
  ended: readonly Fact[] = [];
  /** The added values that the record had had before, and ended. */
  readonly revived: Item[] = [];
  /** The values that the side removed or replaced, and that another had removed or replaced already. */
  private overtaken: readonly Item[] = [];

  constructor(
    private readonly ranges: Ranges,
    private readonly edit: Edit,
  ) {}

  apply(): void {
    const { ranges, edit } = this;
    // A new record has no facts to keep, end or merge with.
    if (ranges.isFirstRevision && ranges.terms.isNewSide) {
      for (const item of edit.added) this.begin(item);
      return;
    }

    const meant = [...edit.kept.map((line) => line.meant), ...edit.removed];
    const factOf = matchByKey(meant, ranges.facts.on(ranges.terms.today), ranges.context);
    for (const line of edit.kept) {
      const fact = factOf.get(line.meant);
      if (fact) this.keep(fact, line);
    }

    const unknown = this.claimKnown(edit.added);
    this.overtaken = without(edit.removed, factOf.keys());
    this.ended = edit.removed.flatMap((item) => factOf.get(item) ?? []).flatMap((fact) => this.twinsOf(fact));
    for (const fact of this.ended) ranges.end(fact);
    for (const item of unknown) this.add(item);
    // This side cleared a note that another has changed meanwhile. What the other added stays.
    if (this.overtaken.some(isNote) && !edit.added.some(isNote)) this.mergeNote(undefined);
    if (ranges.isFirstRevision) return;

    this.arrange(unknown);
    this.keepOnePreferred();
  }

  private keep(fact: Fact, { before, after, isRestructured }: KeptLine): void {
    const { terms } = this.ranges;
    const patched = patchTraits(fact, before, after);
    // A server that cuts a value has not spelled it anew.
    const isWhole = () => keyOf(after, this.ranges.context) === keyOf(fact, this.ranges.context);
    const takesValue = isRestructured || (terms.hasStyle && isRespelled(before, after) && isWhole());
    const newRange = {
      from: after.from === before.from ? undefined : after.from,
      until: after.until === before.until ? undefined : after.until,
    };
    this.ranges.claim(fact, after, restated(takesValue ? withValueOf(patched, after) : patched, newRange));
  }

  /** Finds the facts that added items merely repeat or date, and returns the items that are left. */
  private claimKnown(added: readonly DatedItem[]): readonly DatedItem[] {
    const { ranges } = this;
    if (ranges.isFirstRevision) return added;
    const { today, addsOnly } = ranges.terms;
    const hasSameRange = (item: DatedItem, fact: Fact) =>
      item.from === fact.from?.day && item.until === fact.until?.day;
    const meetsRange = (item: DatedItem, fact: Fact) => {
      if (!isDated(item)) return holdsOn(fact, today);
      const wouldEnd = holdsOn(fact, today) && !validAt(item, today);
      return overlaps(item, datedItemOf(fact)) && !(addsOnly && wouldEnd);
    };

    const left = new Set(added);
    for (const fits of [hasSameRange, meetsRange]) {
      for (const item of left) {
        const fitting = ranges.unclaimed(item).filter((fact) => fits(item, fact));
        const fact = matchByKey([item], fitting, ranges.context).get(item);
        if (!fact) continue;
        ranges.claim(fact, item, restated(addsOnly ? addTraits(fact, item) : patchTraits(fact, undefined, item), item));
        left.delete(item);
      }
    }
    return [...left];
  }

  /** A projection shows two current facts that say the same as one line, so removing it removes both. */
  private twinsOf(fact: Fact): Fact[] {
    const { context, terms } = this.ranges;
    const meaning = meaningOf(fact, context);
    const isTwin = (other: Fact) => employmentOf(other) === employmentOf(fact) && meaningOf(other, context) === meaning;
    return this.ranges.unclaimed(fact).filter((other) => holdsOn(other, terms.today) && isTwin(other));
  }

  /** The revision's date. A value that replaces one whose start is ahead of today begins no earlier than that did. */
  private startOf(item: Item): Bound {
    const wasAhead = (fact: Fact) => asRecorded(fact.from) !== fact.from && nameOf(fact) === nameOf(item);
    return this.ranges.dateAfter(this.ended.filter(wasAhead));
  }

  /** Begins a fact that meets no other: one with stated dates, or one of a new record. */
  private begin(item: DatedItem): void {
    const { date, today, isNewSide } = this.ranges.terms;
    const begins = isNewSide || !validAt({ until: item.until }, today) ? undefined : date;
    this.ranges.begin(item, stated(item.from) ?? begins, stated(item.until));
  }

  private add(item: DatedItem): void {
    const { ranges } = this;
    const { date, rev, isNewSide, addsOnly } = ranges.terms;
    if (isDated(item)) {
      this.begin(item);
      return;
    }

    const past = ranges.pastOf(item);
    // A side that joins with a card older than a value's end has only missed the news.
    if (isNewSide && rev && past.some((fact) => !neverHeld(fact) && date.day < (fact.until?.day ?? ''))) return;
    if (past.length > 0) this.revived.push(item);
    if (keepFullerForm(ranges, item) || mergeByParts(ranges, item, this.overtaken)) return;
    if (isNote(item) && this.mergeNote(item)) return;

    const rivals = rivalsOf(ranges, item);
    const [rival] = rivals;
    if (!rival) ranges.beginOrResume(item, isNewSide && past.length === 0 ? undefined : this.startOf(item));
    else if (beats(ranges, rival, this.edit.hidden)) this.clashes.push(...replaceRivals(ranges, rivals, item));
    else if (!(addsOnly && past.length > 0)) this.clashes.push(loseTo(ranges, rival, item));
  }

  /**
   * Merges the side's note with one that another side has changed. A note that either has cleared counts as an empty
   * one. Returns false if no other side has touched the note.
   */
  private mergeNote(theirs: Item | undefined): boolean {
    const { ranges } = this;
    const base = this.edit.oldNote;
    const ours = ranges.unclaimedToday().find(isNote);
    const wasClearedElsewhere = base !== undefined && !this.ended.some(isNote);
    if (!ours && !wasClearedElsewhere) return false;

    const cleared = emptied(theirs ?? base);
    const merged = mergeNotes(base, ours ? itemOf(ours) : cleared, theirs ?? cleared);
    const note = isBlank(merged.property) ? undefined : merged;
    if (ours) ranges.succeed(ours, note);
    else if (note) ranges.beginOrResume(note, ranges.terms.date);
    return true;
  }

  /** The current facts of these lines, as they are by now. */
  private factsOf(lines: readonly Item[]): Fact[] {
    const { facts, factOfLine, terms } = this.ranges;
    const ids = new Set(lines.flatMap((line) => factOfLine.get(line) ?? []));
    return [...ids].flatMap((id) => facts.get(id) ?? []).filter((fact) => holdsOn(fact, terms.today));
  }

  private arrange(added: readonly Item[]): void {
    const { facts, terms } = this.ranges;
    const begun = this.factsOf(added);
    const inserted = without(begun, this.factsOf(this.edit.corrections));
    inheritPositions(facts, begun, this.ended);
    if (!terms.hasStyle) return;
    // A correction has its place already, which on a server that sorts is not the one in the card.
    const newIds = new Set(inserted.map(({ id }) => id));
    followOrder(facts, this.factsOf(this.edit.lines), this.edit.reordered, ({ id }) => newIds.has(id));
  }

  /**
   * One value of a kind is preferred: the one that was last chosen. A side that only joins has chosen nothing, and nor has
   * a card that marks several anew, or a server that marks values by habit.
   */
  private keepOnePreferred(): void {
    const { facts, history, terms, context } = this.ranges;
    const markedInCard = this.factsOf(this.edit.lines.filter(isFirstChoice));
    const preferredByCard = markedInCard.filter(isFirstChoice);
    const markedByHabit = new Set(without(markedInCard, preferredByCard).map(nameOf));
    const earlier = new Map(preferredByCard.length > 0 ? history.facts.map((fact) => [fact.id, fact]) : []);
    const isNewlyMarked = ({ id }: Fact) => {
      const was = earlier.get(id);
      return !was || !holdsOn(was, terms.today) || !isFirstChoice(was);
    };
    for (const [name, marked] of groupBy(preferredByCard.filter(isNewlyMarked), nameOf)) {
      const ofItsKind = facts.on(terms.today).filter((fact) => nameOf(fact) === name && isFirstChoice(fact));
      const others = without(ofItsKind, marked);
      const onlyJoins = terms.isNewSide || terms.addsOnly;
      const isHandedOn = this.ended.some((fact) => nameOf(fact) === name && isFirstChoice(fact));
      const isHabit = markedByHabit.has(name) && !isHandedOn;
      const isChoice = marked.length === 1 && !isHabit && !(onlyJoins && others.length > 0);
      for (const loser of (isChoice ? others : marked).map(withoutPreference)) {
        const was = earlier.get(loser.id);
        const isAsItWas = was && meaningOf(was, context) === meaningOf(loser, context) && hasSameDays(was, loser);
        facts.set(isAsItWas ? was : loser);
      }
    }
  }
}
