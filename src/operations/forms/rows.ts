import { createHash } from 'node:crypto';
import { TempodexError } from '../../base/errors.js';
import { type Fact, itemOf } from '../../history/facts/fact.js';
import type { Item } from '../../history/facts/item.js';
import { keyOf } from '../../history/facts/key.js';
import { carried } from '../../history/v1/lines.js';
import { read } from '../../history/v1/members.js';
import { type Details, withDetails } from '../../osid/details.js';
import { isPreferred, typesOf } from '../../vcard/card.js';
import { componentsOf, joinComponents } from '../../vcard/text.js';
import { datedValueOf } from '../describe.js';
import { inPost } from '../editing/employment.js';
import { parseField, parseValue, type Reading } from '../editing/fields.js';
import { uploadedPhotoItem } from '../editing/photo.js';
import { checkedTypes } from '../editing/values.js';
import type { FormChange } from './inputs.js';
import type { FormRow } from './results.js';

/** The properties of the fields that a form takes in parts. A card may lack any part, so none is required. */
const IN_PARTS: ReadonlyMap<string, string> = new Map([
  ['address', 'ADR'],
  ['org', 'ORG'],
]);

const TYPED_FIELDS = ['phone', 'email', 'address', 'url'];

export function rowKeyOf({ id, property, companions, blob, from, until }: Fact): string {
  const content = JSON.stringify([property, companions, blob, from?.day, until?.day]);
  return `${id}-${createHash('sha256').update(content).digest('hex').slice(0, 12)}`;
}

export function rowOf(fact: Fact): FormRow {
  const value = datedValueOf(fact);
  return { ...value, key: rowKeyOf(fact), parts: IN_PARTS.has(value.field) ? componentsOf(fact.property.value) : null };
}

function partsItem(field: string, parts: readonly string[]): Item {
  const name = IN_PARTS.get(field);
  const tidied = parts.map((part) => carried(part).trim());
  if (!name) throw new TempodexError('usage', `A ${field} has no parts.`, { hint: 'Give its value.' });
  if (!tidied.some(Boolean)) throw new TempodexError('usage', `The ${field} is empty.`, { hint: 'Fill in a part.' });
  const kept = name === 'ORG' ? tidied.slice(0, tidied.findLastIndex(Boolean) + 1) : tidied;
  return { property: { name, value: joinComponents(kept) } };
}

function typedItem({ field, value, parts }: FormChange, reading: Reading): Item | undefined {
  if (parts) return partsItem(field, parts);
  if (value === undefined) return undefined;
  const known = parseField(field);
  return known === 'photo' ? uploadedPhotoItem(value, reading.blobs) : parseValue(known, value, reading);
}

/** A new number is still the mobile one. What else was said of the old value, such as its place on a map, ends with it. */
function detailsOf(old: Fact): Details {
  return { types: typesOf(old.property), preferred: isPreferred(old.property), label: read(old, 'label') };
}

function successorOf(old: Fact, typed: Item, field: string, { context }: Reading): Item {
  const isRespelled = keyOf(old, context) === keyOf(typed, context);
  if (isRespelled && TYPED_FIELDS.includes(field))
    return { ...itemOf(old), property: { ...old.property, value: typed.property.value } };
  return inPost(TYPED_FIELDS.includes(field) ? withDetails(typed, detailsOf(old)) : typed, old);
}

/** The item that a row holds after a change. */
export function itemAfter(old: Fact | undefined, change: FormChange, reading: Reading): Item {
  const typed = typedItem(change, reading);
  const item = old && typed ? successorOf(old, typed, change.field, reading) : (typed ?? (old && itemOf(old)));
  if (!item) throw new TempodexError('usage', `The new ${change.field} has no value.`);
  return change.types ? withDetails(item, { types: checkedTypes(change.types), label: null }) : item;
}
