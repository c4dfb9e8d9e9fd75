import { amendRecord, changeRecord } from '../../books/records/change.js';
import { backInScope, type ContactRecord } from '../../books/records/record.js';
import type { Writer } from '../../books/tree/transaction.js';
import { holdsOn, itemOf } from '../../history/facts/fact.js';
import type { Item } from '../../history/facts/item.js';
import { singleValueKey } from '../../history/facts/key.js';
import { matchByKey, without } from '../../history/facts/match.js';
import type { BookPath } from '../../schema/book-path.js';
import type { Side } from '../links.js';

/** Gives a record back values that it has lost. Where people have only one, what has been set since stays. */
export async function putValuesBack(
  writer: Writer,
  side: Side,
  record: ContactRecord,
  values: readonly Item[],
): Promise<{ record: ContactRecord; added: Item[] }> {
  const current = record.facts.filter((fact) => holdsOn(fact, writer.today));
  const taken = new Set(current.flatMap((fact) => singleValueKey(fact) ?? []));
  const added = without(values, matchByKey(values, current, writer.context).keys())
    .filter((item) => !taken.has(singleValueKey(item) ?? ''))
    .map(itemOf);
  return { record: added.length > 0 ? await amendRecord(writer, record, { add: added }, side.source) : record, added };
}

export function putContactBack(
  writer: Writer,
  side: Side,
  record: ContactRecord,
  formerBooks: readonly BookPath[] = [],
): Promise<ContactRecord> {
  return changeRecord(writer, record, backInScope(record, side, formerBooks), side.source);
}
