import type { Day } from '../../schema/day.js';
import { withParameters } from '../../vcard/card.js';
import { escapeText, joinComponents } from '../../vcard/text.js';
import { type History, holdsOn, itemOf } from '../facts/fact.js';
import type { Item } from '../facts/item.js';
import { digestOf, distinct, nameOf } from '../facts/key.js';
import { displayName, NO_NAME, splitAtLastSpace } from '../facts/name.js';
import { type Context, KIND } from '../facts/properties.js';
import { isMark } from '../facts/traits.js';

const KIND_NAMES = new Set(['KIND', KIND, 'X-ABSHOWAS']);

/** What `kind` says the record is, if it says: `group`, `company` and so on. */
function kindOf(items: readonly Item[]): string | undefined {
  const kinds = items.filter(({ property }) => KIND_NAMES.has(property.name));
  const item = kinds.find((other) => nameOf(other) === KIND) ?? kinds.find((other) => nameOf(other) === 'X-ABSHOWAS');
  return item?.property.value.trim().toLowerCase();
}

export function isGroup(items: readonly Item[]): boolean {
  return kindOf(items) === 'group';
}

function structuredName(items: readonly Item[]): string {
  const name = items.some(({ property }) => property.name === 'FN') ? displayName(items) : '';
  const kind = kindOf(items);
  if (kind === 'group') return joinComponents([name, '', '', '', '']);
  if (kind === 'company' || kind === 'org') return ';;;;';
  const { family = '', given } = splitAtLastSpace(name.trim());
  return joinComponents([family, given, '', '', '']);
}

/** The FN and N that a card must have (Radicale, Cyrus and Google refuse it otherwise) and these items lack. */
export function fillersFor(items: readonly Item[]): Item[] {
  const lacks = (name: string) => !items.some(({ property }) => property.name === name);
  return [
    ...(lacks('FN') ? [{ property: { name: 'FN', value: escapeText(displayName(items) || NO_NAME) } }] : []),
    ...(lacks('N') ? [{ property: { name: 'N', value: structuredName(items) } }] : []),
  ];
}

function unmarked(item: Item): Item {
  if (!item.property.params) return item;
  const marks = Object.keys(item.property.params).filter(isMark);
  if (marks.length === 0) return item;
  return {
    ...item,
    property: withParameters(item.property, Object.fromEntries(marks.map((name) => [name, undefined]))),
  };
}

/** What is true of a record on one day, as a card would say it. */
export function project(history: Pick<History, 'facts'>, day: Day, context: Context): Item[] {
  const facts = history.facts.filter((fact) => holdsOn(fact, day) && !isMark(fact.property.name));
  const items = distinct(facts, context).map((fact) => unmarked(itemOf(fact)));
  return [...fillersFor(items), ...items];
}

/** The same for a card with and without the fillers that we would give it. */
export const digestOfCard = (items: readonly Item[]) => digestOf([...fillersFor(items), ...items]);
