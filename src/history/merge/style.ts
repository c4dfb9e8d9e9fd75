import { groupBy } from '../../base/group-by.js';
import { isPreferred, typesOf } from '../../vcard/card.js';
import { unescapeText } from '../../vcard/text.js';
import { convertProperty } from '../../vcard/versions.js';
import type { Fact } from '../facts/fact.js';
import type { FactList } from '../facts/fact-list.js';
import type { Item } from '../facts/item.js';
import { nameOf } from '../facts/key.js';
import { atPosition, byPosition, positionOf } from '../facts/position.js';
import { MEMBER, tidy } from '../facts/properties.js';
import { patchTraits } from '../facts/traits.js';

// A value's spelling, its place among its kind, and whether it is the preferred one are no part of its key. A person's
// change to any of them updates the fact, and starts no new range.

/** The properties whose key hides a spelling that people care about. */
const RESPELLED = new Set(['TEL', 'EMAIL', 'URL']);
/** These are sets, which clients and servers list as they please. */
const UNORDERED = new Set(['CATEGORIES', MEMBER]);
const PREFERABLE = new Set(['TEL', 'EMAIL', 'ADR', 'URL', 'IMPP']);

/** As a side is sent it in 3.0, so that what we respell on the way out is no news when it comes back. */
const spellingOf = ({ property }: Item) => tidy(unescapeText(convertProperty(property, '3.0').value));

export function withValueOf<Kind extends Item>(item: Kind, { property: { value } }: Item): Kind {
  return { ...item, property: { ...item.property, value } };
}

/** Whether a side's line, whose key has stayed the same, is now spelled as a person prefers. */
export function isRespelled(before: Item, after: Item): boolean {
  if (!RESPELLED.has(after.property.name)) return false;
  const [old, now] = [spellingOf(before), spellingOf(after)];
  // A URI is a version's spelling, and a number that has lost its country code can no longer be dialled from abroad.
  const isUri = [before, after].some(({ property }) => /^tel\\?:/i.test(property.value));
  return old !== now && !isUri && !(old.startsWith('+') && !now.startsWith('+'));
}

/** Each new value takes the place of one of its kind that the same edit ended. */
export function inheritPositions(facts: FactList, begun: readonly Fact[], ended: readonly Fact[]): void {
  const vacant = groupBy(ended.toSorted(byPosition), nameOf);
  for (const fact of vacant.size > 0 ? begun : []) {
    const predecessor = vacant.get(nameOf(fact))?.shift();
    if (predecessor) facts.set(atPosition(fact, positionOf(predecessor)));
  }
}

/** The old values in the record's own order, which another side may have changed, with each new one where the card has it. */
function withNewInserted(inCard: readonly Fact[], isNew: (fact: Fact) => boolean): Fact[] {
  const order = inCard.filter((fact) => !isNew(fact)).sort(byPosition);
  for (const [index, fact] of inCard.entries()) {
    if (!isNew(fact)) continue;
    const follower = inCard.slice(index + 1).find((other) => !isNew(other));
    order.splice(follower ? order.indexOf(follower) : order.length, 0, fact);
  }
  return order;
}

/** Gives the facts of a card, in the card's order, the order that its side chose. `reordered` names properties. */
export function followOrder(
  facts: FactList,
  inCard: readonly Fact[],
  reordered: ReadonlySet<string>,
  isNew: (fact: Fact) => boolean,
): void {
  for (const [name, ofOneKind] of groupBy(inCard, nameOf)) {
    if (ofOneKind.length < 2 || UNORDERED.has(name)) continue;
    const wanted = reordered.has(name) ? ofOneKind : withNewInserted(ofOneKind, isNew);
    const present = ofOneKind.toSorted(byPosition);
    if (wanted.every((fact, index) => fact === present[index])) continue;

    // The values swap the positions that they have, so those that the card does not show stay where they are.
    let last = 0;
    for (const [index, fact] of wanted.entries()) {
      last = Math.max(positionOf(present[index] ?? fact), last + 1 / 1024);
      facts.set(atPosition(fact, last));
    }
  }
}

export function isFirstChoice({ property }: Item): boolean {
  return (
    PREFERABLE.has(property.name) && isPreferred(property) && typesOf(convertProperty(property, '3.0')).includes('pref')
  );
}

const PLAIN: Item = { property: { name: 'TEL', value: '' } };
const PREFERRED: Item = { property: { ...PLAIN.property, params: { TYPE: ['pref'] } } };

export const withPreference = <Kind extends Item>(item: Kind) => patchTraits(item, PLAIN, PREFERRED);
export const withoutPreference = <Kind extends Item>(item: Kind) => patchTraits(item, PREFERRED, PLAIN);
