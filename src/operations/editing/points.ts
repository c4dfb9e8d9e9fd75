import type { ContactRecord } from '../../books/records/record.js';
import type { Writer } from '../../books/tree/transaction.js';
import type { Bound } from '../../history/facts/fact.js';
import type { Item } from '../../history/facts/item.js';
import { type Dates, type Span, spanOf, spellOf } from '../../history/merge/set.js';
import { within } from '../../osid/access.js';
import { addressIdOf, addressKindOf, normalFormOf, parseAddress } from '../../osid/address.js';
import { openAdminSession } from '../../osid/admin-session.js';
import { type Point, pointIdOf, pointsOf } from '../../osid/points.js';
import type { AddressKind, ContactFormValues } from '../../osid/types.js';
import { ROOT } from '../../schema/book-path.js';
import { addDays } from '../../schema/day.js';
import { checkedTypes, type TypedValue } from './values.js';

const sessionIn = (writer: Writer) => openAdminSession(within(writer), ROOT);

/** The bounds that differ, as a form takes them. */
function formDates(old: Span | undefined, span: Span): ContactFormValues {
  const input = (bound: Bound | undefined, daysEarlier: number) =>
    bound ? (bound.basis === 'stated' ? addDays(bound.day, -daysEarlier) : 'now') : null;
  return {
    ...((!old || span.from !== old.from) && { startDate: input(span.from, 0) }),
    ...((!old || span.until !== old.until) && { endDate: input(span.until, 1) }),
  };
}

async function update(writer: Writer, point: Point, values: ContactFormValues): Promise<void> {
  const session = sessionIn(writer);
  await session.updateContact((await session.getContactFormForUpdate(pointIdOf(point))).set(values));
}

/** Gives the contact an address, or re-dates or re-labels the one that it has. */
export async function setPoint(
  writer: Writer,
  record: ContactRecord,
  kind: AddressKind,
  value: TypedValue,
  dates: Dates,
): Promise<void> {
  const { context, today } = writer;
  const { text, types, label, preferred, username } = value;
  const item = parseAddress(kind, text, context);
  const spells = pointsOf(record).filter(({ fact }) => normalFormOf(fact, context) === normalFormOf(item, context));
  const known = spellOf(
    spells.map(({ fact }) => fact),
    dates,
    today,
  );
  const genusOf = (some: Item) => types && [addressKindOf(some), ...checkedTypes(types)].join('/');
  const values = {
    genusType: genusOf(known ?? item),
    label,
    preferred,
    username,
    ...formDates(known, spanOf(item, known, dates, today)),
  };
  if (known) return update(writer, { record, fact: known }, values);
  const session = sessionIn(writer);
  // An id has lost a URL's closing slash, which the card should keep.
  const addressId = kind === 'url' || kind === 'service' ? `${kind}:${text.trim()}` : addressIdOf(item, context);
  await session.createContact((await session.getContactFormForCreate(addressId, record.id, [])).set(values));
}

export function removePoint(writer: Writer, point: Point): Promise<void> {
  return sessionIn(writer).deleteContact(pointIdOf(point));
}

/** One that is ended on the day it began was a mistake, which only the log remembers. */
export function endPoint(writer: Writer, point: Point, until: Bound): Promise<void> {
  const { fact } = point;
  if (fact.from?.day === until.day) return removePoint(writer, point);
  return update(writer, point, formDates(fact, spanOf(fact, fact, { until }, writer.today)));
}
