import { survivorOf } from '../books/records/aliases.js';
import { type ContactRecord, isGroupRecord, nameOn, type RecordId } from '../books/records/record.js';
import type { Reader } from '../books/tree/transaction.js';
import { describe } from '../history/facts/describe.js';
import { datedItemOf, type Fact, neverHeld } from '../history/facts/fact.js';
import { isMark } from '../history/facts/traits.js';
import { read } from '../history/v1/members.js';
import { toContact } from '../history/v1/to-contact.js';
import { formatBookPath } from '../schema/book-path.js';
import { addDays } from '../schema/day.js';
import { overlaps, type Range, validAt } from '../schema/temporal.js';
import { AS_IS } from '../store/codec.js';
import { defineTable } from '../store/table.js';
import { isPreferred } from '../vcard/card.js';
import { convertProperty } from '../vcard/versions.js';
import { contentLine } from '../vcard/write.js';
import { addressIdOf, addressKindOf } from './address.js';
import { genusOf } from './details.js';
import type { ContactPoint } from './types.js';

/** A contact point as the tree holds it. */
export interface Point {
  readonly record: ContactRecord;
  readonly fact: Fact;
}

/** The id of a contact point, by each of its aliases. The point may be gone since. */
export const POINT_ALIASES = defineTable<string>('point-aliases', AS_IS);

export const pointIdOf = ({ record, fact }: Point) => `${record.id}.${fact.id}`;

/** The days on which the fact held while its record existed. */
export function effectiveRange({ record: { effective }, fact }: Point): Range {
  const days = (...some: (Range['from'] | undefined)[]) => some.filter((day) => day !== undefined).sort();
  return { from: days(fact.from?.day, effective.from).at(-1), until: days(fact.until?.day, effective.until)[0] };
}

/** A merged record's points live on in the record that took them. */
export function pointsOf(record: ContactRecord, facts = record.facts): Point[] {
  if (record.mergedInto || isGroupRecord(record)) return [];
  return facts
    .filter((fact) => addressKindOf(fact) && !neverHeld(fact) && overlaps(datedItemOf(fact), record.effective))
    .map((fact) => ({ record, fact }));
}

async function factOf(reader: Reader, id: string): Promise<Point | undefined> {
  const record = await reader.record(id.split('.')[0] as RecordId);
  const fact = record?.facts.find((other) => pointIdOf({ record, fact: other }) === id);
  return record && fact && { record, fact };
}

export async function exactPoint(reader: Reader, id: string): Promise<Point | undefined> {
  const found = await factOf(reader, id);
  return found && pointsOf(found.record, [found.fact])[0];
}

/** The point that has this id, has it as an alias, or took its place in a merge. */
export async function resolvePoint(reader: Reader, id: string): Promise<Point | undefined> {
  const found = (await factOf(reader, id)) ?? (await factOf(reader, (await reader.data.get(POINT_ALIASES, id)) ?? ''));
  if (!found?.record.mergedInto) return found && pointsOf(found.record, [found.fact])[0];
  const survivor = await survivorOf(reader, found.record.id);
  const address = addressIdOf(found.fact, reader.context);
  return (survivor ? pointsOf(survivor) : []).find(
    ({ fact }) => addressIdOf(fact, reader.context) === address && overlaps(datedItemOf(fact), datedItemOf(found.fact)),
  );
}

function recordsOf({ fact }: Point, { today }: Reader): ContactPoint['records'] {
  const { group: _, params = {}, ...line } = convertProperty(fact.property, '4.0');
  const shown = Object.fromEntries(Object.entries(params).filter(([name]) => !isMark(name)));
  const { emails, urls, services } = toContact('', [{ ...datedItemOf(fact), property: { ...line, params } }], today);
  return { v1: emails[0] ?? urls[0] ?? services[0] ?? null, vcard: contentLine({ ...line, params: shown }) };
}

export function contactPointOf(point: Point, reader: Reader): ContactPoint {
  const { record, fact } = point;
  const range = effectiveRange(point);
  return {
    id: pointIdOf(point),
    referenceId: record.id,
    handle: record.handle,
    name: nameOn(record, reader.today),
    addressId: addressIdOf(fact, reader.context),
    address: describe(fact).value,
    genusType: genusOf(fact),
    label: read(fact, 'label') ?? null,
    preferred: isPreferred(fact.property),
    startDate: range.from ?? null,
    endDate: range.until ? addDays(range.until, -1) : null,
    isEffective: validAt(range, reader.today),
    addressBookIds: record.books.map(formatBookPath),
    records: recordsOf(point, reader),
  };
}
