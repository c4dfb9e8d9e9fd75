import { splitValue, unescapeText } from '../../vcard/text.js';
import { preferredFirst, read, textOf } from '../v1/members.js';
import type { Item } from './item.js';

/** The FN of a card whose contact has nothing to be called by. */
export const NO_NAME = 'No name';

function spokenName({ property }: Item): string {
  const [family, given, middle, prefix, suffix] = splitValue(property.value, ';');
  const words = [prefix, given, middle, family, suffix].flatMap((component) => splitValue(component ?? '', ','));
  return words
    .map((word) => unescapeText(word).trim())
    .filter(Boolean)
    .join(' ');
}

/** The properties that can name a contact, best first. */
const NAMERS: readonly (readonly [property: string, nameOf: (item: Item) => string | undefined])[] = [
  ['FN', textOf],
  ['N', spokenName],
  ['ORG', (item) => read(item, 'name') || read(item, 'department')],
  ['EMAIL', textOf],
  ['TEL', (item) => textOf(item).replace(/^tel:/i, '')],
];

/** What to call the contact that has these items: its FN, else its N, ORG, email or phone, else ''. */
export function displayName(items: readonly Item[]): string {
  for (const [name, nameOf] of NAMERS) {
    for (const item of preferredFirst(items.filter(({ property }) => property.name === name))) {
      const text = nameOf(item);
      if (text?.trim()) return text;
    }
  }
  return '';
}

/** How a whole name is taken apart when nothing else says how. One word is a given name. */
export function splitAtLastSpace(name: string): { family: string | undefined; given: string } {
  const words = name.split(/\s+/);
  const family = words.length > 1 ? words.pop() : undefined;
  return { family, given: words.join(' ') };
}
