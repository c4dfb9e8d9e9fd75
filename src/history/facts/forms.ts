import { unescapeText } from '../../vcard/text.js';
import type { Item } from './item.js';
import { keyOf, nameOf } from './key.js';
import type { Context } from './properties.js';

// Two items with different keys may still be one value, of which one side has a fuller form than the other.

const valueIn = (item: Item, context: Context) => keyOf(item, context).slice(nameOf(item).length + 1);

/** Whether an international number ends in a national one. Both are given as they are dialled. */
function isNationalFormOf(national: string, international: string): boolean {
  if (national.startsWith('+') || !international.startsWith('+')) return false;
  // No number in North America is dialled with a 0.
  if (international.startsWith('+1') && national.startsWith('0')) return false;
  const significant = national.replace(/^0+/, '');
  const prefixLength = international.length - significant.length;
  return significant.length >= 7 && international.endsWith(significant) && prefixLength <= 4;
}

/** Whether `lesser` is `fuller` without its country code, or without its year. */
export function isLesserFormOf(lesser: Item, fuller: Item, context: Context): boolean {
  const name = nameOf(lesser);
  if (name !== nameOf(fuller) || !['TEL', 'BDAY', 'ANNIVERSARY'].includes(name)) return false;
  const [short, long] = [valueIn(lesser, context), valueIn(fuller, context)];
  if (name === 'TEL') return isNationalFormOf(short, long);
  // A key gives a date with no year as Apple does.
  return short !== long && short.startsWith('1604-') && short.slice(4) === long.slice(4);
}

export function isSameValue(a: Item, b: Item, context: Context): boolean {
  return keyOf(a, context) === keyOf(b, context) || isLesserFormOf(a, b, context) || isLesserFormOf(b, a, context);
}

function wordsInAnyOrder({ property }: Item): string {
  const words =
    unescapeText(property.value)
      .normalize()
      .match(/[^\s,;]+/g) ?? [];
  return words.sort().join(' ');
}

/** Whether two names, addresses or organisations have the same words, however they are divided and ordered. */
export function hasSameWords(a: Item, b: Item): boolean {
  return nameOf(a) === nameOf(b) && wordsInAnyOrder(a) === wordsInAnyOrder(b);
}
