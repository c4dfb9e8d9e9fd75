import { unescapeText } from '../../vcard/text.js';
import type { Item } from '../facts/item.js';

/** Nobody shortens these to their first comma by hand, as they may a title or a note. */
export const isNeverShortened = ({ property }: Item) =>
  /^(?:URL|GEO|IMPP|PHOTO|LOGO|KEY|(?:X-)?SOCIALPROFILE)$/.test(property.name);

/** Whether `cut` is `whole` up to its first comma, which is what Radicale keeps of a value whose commas are bare. */
export function isCutOf(cut: Item, whole: Item): boolean {
  const { name, value } = whole.property;
  if (name !== cut.property.name || !value.includes(',')) return false;
  return unescapeText(value).split(',')[0] === unescapeText(cut.property.value);
}

/** Whether a line that changed from `whole` to `cut` was damaged rather than edited. */
export function isDamage(cut: Item, whole: Item): boolean {
  return isNeverShortened(whole) && isCutOf(cut, whole);
}
