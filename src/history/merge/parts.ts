import { splitValue, unescapeText } from '../../vcard/text.js';
import type { DatedItem, Item } from '../facts/item.js';
import { behaviourOf, tidy } from '../facts/properties.js';
import { patchTraits } from '../facts/traits.js';

// Names, addresses and organisations are merged part by part. The parts of a formatted name are its words.

const separatorOf = (item: Item) => (item.property.name === 'FN' ? ' ' : ';');
const isSamePart = (a = '', b = '') => tidy(unescapeText(a)) === tidy(unescapeText(b));

function partsOf(item: Item): string[] {
  const { name, value } = item.property;
  return name === 'FN' ? value.trim().split(/ +/) : splitValue(value, ';');
}

function withParts<Kind extends Item>(item: Kind, parts: readonly string[]): Kind {
  return { ...item, property: { ...item.property, value: parts.join(separatorOf(item)) } };
}

export const hasParts = ({ property: { name } }: Item) => name === 'FN' || behaviourOf(name).structured === true;

/** Whether `changed` is still the same employer, place or name as `base`, and not another in its stead. */
function isVersionOf(name: string, changed: readonly string[], base: readonly string[]): boolean {
  if (name === 'ORG') return isSamePart(changed[0], base[0]);
  if (name === 'FN' && changed.length !== base.length) return false;
  const filled = [...base.entries()].filter(([, part]) => part.trim() !== '');
  const kept = filled.filter(([index, part]) => isSamePart(part, changed[index]));
  return kept.length > 0 && (name !== 'ADR' || kept.length * 2 >= filled.length);
}

/** Our version of `base` with the changes of theirs. Nothing if the two changed one part in different ways. */
export function mergeParts(base: Item, ours: Item, theirs: Item): Item | undefined {
  const { name } = base.property;
  const [old = [], our = [], their = []] = [base, ours, theirs].map(partsOf);
  // One may have made the other's change too, and then a second.
  const descends = (near: string[], far: string[]) =>
    isVersionOf(name, near, old) && (isVersionOf(name, far, old) || isVersionOf(name, far, near));
  if (!descends(our, their) && !descends(their, our)) return undefined;

  const merged: string[] = [];
  for (let index = 0; index < Math.max(our.length, their.length); index++) {
    const [was, ourPart = '', theirPart = ''] = [old[index], our[index], their[index]];
    if (isSamePart(theirPart, was)) merged.push(ourPart);
    else if (isSamePart(ourPart, was) || isSamePart(ourPart, theirPart)) merged.push(theirPart);
    else return undefined;
  }
  return withParts(patchTraits(ours, base, theirs), merged);
}

/** An edit to a name or address of which the side holds only a part, applied to the whole. */
export function patchParts(whole: Item, before: Item, after: DatedItem): DatedItem {
  const [ours = [], old = [], now = []] = [whole, before, after].map(partsOf);
  const isKept = (index: number) => isSamePart(old[index], now[index]);
  const indexes = Array.from({ length: Math.max(ours.length, now.length) }, (_, index) => index);
  // With its first part replaced, an ORG is another employer; with none left, an ADR is another place.
  const isRelated = after.property.name === 'ORG' ? isKept(0) : indexes.some((index) => isKept(index) && now[index]);
  if (!isRelated) return after;
  return withParts(
    after,
    indexes.map((index) => (isKept(index) ? ours[index] : now[index]) ?? ''),
  );
}
