import { type Fact, itemOf, neverHeld, type Source } from '../facts/fact.js';
import { hasSameWords, isLesserFormOf } from '../facts/forms.js';
import type { Item } from '../facts/item.js';
import { nameOf, singleValueKey } from '../facts/key.js';
import { matchByKey } from '../facts/match.js';
import { isCutOf, isDamage, isNeverShortened } from './cuts.js';
import { hasParts, mergeParts } from './parts.js';
import { isInferred, type Ranges } from './ranges.js';
import { withValueOf } from './style.js';

// What happens when a side's new value meets one that the side has not seen. docs/reference/merge.md has the rules.

/** Two sides set a fact of which people have one. Both values are in the history. */
export interface Clash {
  readonly kept: Item;
  readonly keptSource: Source;
  readonly lost: Item;
  readonly lostSource: Source;
}

const sourceName = (source: Source) => source.slice(source.indexOf(':') + 1);

/**
 * Where the record and the card have one value in two forms, the fuller stands, with no conflict. Returns whether the
 * item was such a value.
 */
export function keepFullerForm(ranges: Ranges, item: Item): boolean {
  const { terms, context } = ranges;
  const isMeeting = terms.isNewSide || terms.addsOnly;
  const hasForms = isMeeting || singleValueKey(item) !== undefined;
  if (!hasForms && !isNeverShortened(item)) return false;

  // A number with an extension and the number alone are two ways to call.
  const mayBeCut = terms.isNewSide && item.property.name !== 'TEL';
  const isLesser = (one: Item, other: Item) =>
    (hasForms && isLesserFormOf(one, other, context)) || (mayBeCut ? isCutOf : isDamage)(one, other);
  const isReworded = (fact: Fact) => isMeeting && hasParts(item) && hasSameWords(fact, item);

  const others = ranges.unclaimedToday();
  if (others.some((fact) => isLesser(item, fact) || isReworded(fact))) return true;
  const lesser = others.find((fact) => isLesser(fact, item));
  if (!lesser) return false;
  // A date's parameters say how it is written, and so go with its value.
  const isDate = /^(?:BDAY|ANNIVERSARY)$/.test(nameOf(item));
  const property = isDate ? { ...item.property, group: lesser.property.group } : withValueOf(lesser, item).property;
  ranges.claim(lesser, item, { ...lesser, property });
  return true;
}

/**
 * Where two sides changed different parts of one name, address or organisation, both changes stand. `bases` are the
 * values that this side replaced, and another had replaced already. Returns whether the item was merged.
 */
export function mergeByParts(ranges: Ranges, item: Item, bases: readonly Item[]): boolean {
  if (!hasParts(item)) return false;
  const isOfItsKind = (other: Item) => other.property.name === item.property.name;
  for (const base of bases.filter(isOfItsKind)) {
    for (const ours of ranges.unclaimedToday().filter(isOfItsKind)) {
      const merged = mergeParts(base, itemOf(ours), item);
      if (!merged) continue;
      ranges.succeed(ours, merged);
      return true;
    }
  }
  return false;
}

/** The current facts that leave no room for the item, as people have only one such. */
export function rivalsOf(ranges: Ranges, item: Item): Fact[] {
  const key = ranges.isFirstRevision ? undefined : singleValueKey(item);
  return key ? ranges.unclaimedToday().filter((fact) => singleValueKey(fact) === key) : [];
}

/** The later REV wins, or else the first source by name. `hidden` is what the side was sent and could not store. */
export function beats({ terms, context }: Ranges, rival: Fact, hidden: readonly Item[]): boolean {
  const { addsOnly, rev, source } = terms;
  if (addsOnly) return false;
  // A side that cannot store our value would drop it again, and be left with neither.
  if (matchByKey([rival], hidden, context).size > 0) return true;
  if (rev && rival.rev && rev !== rival.rev) return rev > rival.rev;
  return sourceName(source) <= sourceName(rival.source);
}

export function replaceRivals(ranges: Ranges, rivals: readonly Fact[], item: Item): Clash[] {
  const date = ranges.dateAfter(rivals);
  for (const rival of rivals) ranges.facts.set({ ...rival, until: date });
  ranges.beginOrResume(item, date);
  const winner = { kept: itemOf(item), keptSource: ranges.terms.source };
  return rivals.map((rival) => ({ ...winner, lost: itemOf(rival), lostSource: rival.source }));
}

/** The loser held from its own date until the winner began, which may be not at all. */
export function loseTo(ranges: Ranges, winner: Fact, item: Item): Clash {
  const { facts } = ranges;
  const { date, source } = ranges.terms;
  const succession = isInferred(winner.from) && date.day < winner.from.day ? winner.from : undefined;
  for (const fact of succession ? facts.all() : []) {
    const cameBefore =
      isInferred(fact.until) && fact.until.day === succession?.day && singleValueKey(fact) === singleValueKey(item);
    if (cameBefore && !neverHeld({ ...fact, until: date })) facts.set({ ...fact, until: date });
  }
  ranges.begin(item, date, succession ?? date);
  return { kept: itemOf(winner), keptSource: winner.source, lost: itemOf(item), lostSource: source };
}
