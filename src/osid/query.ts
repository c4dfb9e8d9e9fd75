import { survivorOf } from '../books/records/aliases.js';
import { type ContactRecord, isInScope, type Scope } from '../books/records/record.js';
import { holdersOf, isSameAddress } from '../books/search/search.js';
import type { Reader } from '../books/tree/transaction.js';
import { validAt } from '../schema/temporal.js';
import { addressKindOf, normalFormOf, splitAddressId } from './address.js';
import { DATE_FORMS, dayFrom } from './dates.js';
import { genusOf, splitGenus } from './details.js';
import { OsidError } from './errors.js';
import { contactPointOf, effectiveRange, type Point, pointsOf } from './points.js';
import type { AddressKind, ContactPoint, DateInput } from './types.js';

interface View extends Scope {
  readonly effectiveOnly?: boolean;
}

/** A contact point must meet every criterion that is set. */
export interface Criteria {
  readonly referenceId?: string;
  readonly addressId?: string;
  readonly genusType?: string;
  readonly parentGenusType?: string;
  readonly recordType?: string;
  readonly from?: DateInput;
  readonly to?: DateInput;
}

export function isInView(point: Point, view: View, { today }: Reader): boolean {
  return isInScope(point.record, view) && (!view.effectiveOnly || validAt(effectiveRange(point), today));
}

/** One page may be a URL on one card and a service on another. */
const familyOf = (kind: AddressKind | undefined) => (kind === 'service' ? 'url' : kind);

async function* recordsFor(reader: Reader, { referenceId, addressId }: Criteria): AsyncGenerator<ContactRecord> {
  const address = addressId === undefined ? undefined : splitAddressId(addressId);
  if (referenceId !== undefined) {
    const record = await survivorOf(reader, referenceId);
    if (record) yield record;
  } else if (addressId === undefined || /^(?:postal:|phone:\D*$)/.test(addressId)) {
    // The search text holds no postal addresses, and of a phone only its digits.
    for await (const record of reader.allRecords()) yield record;
  } else if (address) {
    for (const { record } of await holdersOf(reader, address.text, address.kind === 'phone')) yield record;
  }
}

function hasAddress({ fact }: Point, addressId: string, { context }: Reader): boolean {
  const address = splitAddressId(addressId);
  if (!address || familyOf(address.kind) !== familyOf(addressKindOf(fact))) return false;
  if (address.kind === 'phone' || familyOf(address.kind) === 'url') return isSameAddress(fact, address.text, context);
  return normalFormOf(fact, context).toLowerCase() === address.text.toLowerCase();
}

function hasGenus({ fact }: Point, genusType: string, orDerived: boolean): boolean {
  const [[kind, ...types], [ownKind, ...own]] = [splitGenus(genusType), genusOf(fact).split('/')];
  return kind === ownKind && types.every((type) => own.includes(type)) && (orDerived || types.length === own.length);
}

function daysOf({ from, to }: Criteria, { moment }: Reader) {
  const days = (from === undefined || to === undefined ? [] : [from, to]).map((input) => {
    const day = dayFrom(input, moment);
    if (!day) throw new OsidError('INVALID_ARGUMENT', `${JSON.stringify(input)} is not ${DATE_FORMS}.`);
    return day;
  });
  const [first = '', last = ''] = days;
  if (first > last) throw new OsidError('INVALID_ARGUMENT', `The period from ${first} to ${last} runs backwards.`);
  return days;
}

/** The one query behind every `getContacts…` method. Its results are by handle, each holder's in their card's order. */
export async function findPoints(reader: Reader, view: View, criteria: Criteria): Promise<ContactPoint[]> {
  const { addressId, genusType, parentGenusType, recordType } = criteria;
  const days = daysOf(criteria, reader);
  const meets = (point: Point) =>
    isInView(point, view, reader) &&
    days.every((day) => validAt(effectiveRange(point), day)) &&
    (addressId === undefined || hasAddress(point, addressId, reader)) &&
    (genusType === undefined || hasGenus(point, genusType, false)) &&
    (parentGenusType === undefined || hasGenus(point, parentGenusType, true));
  const found: ContactPoint[] = [];
  for await (const record of recordsFor(reader, criteria)) {
    for (const point of pointsOf(record)) if (meets(point)) found.push(contactPointOf(point, reader));
  }
  return found
    .filter(
      ({ records }) =>
        recordType === undefined || Object.entries(records).some(([type, own]) => own && type === recordType),
    )
    .sort((a, b) => Number(a.handle > b.handle) - Number(a.handle < b.handle));
}
