import { TempodexError } from '../../base/errors.js';
import { advise, step } from '../../base/next-step.js';
import { describe, FIELDS } from '../../history/facts/describe.js';
import { holdsOn, itemOf } from '../../history/facts/fact.js';
import type { Item } from '../../history/facts/item.js';
import { nameOf } from '../../history/facts/key.js';
import { isMark } from '../../history/facts/traits.js';
import { amend } from '../../history/merge/amend.js';
import type { Day } from '../../schema/day.js';
import type { Reader, Writer } from '../tree/transaction.js';
import { changeRecord } from './change.js';
import { type ContactRecord, existsOn, nameOn, reopened } from './record.js';

/** Whether a word, such as `phone` or `TEL`, names the item's field. A name goes with its parts. */
export function isInField(item: Item, word: string): boolean {
  const { field } = describe(item);
  const wanted = FIELDS[word.toUpperCase()] ?? word.toLowerCase();
  return field === wanted || (wanted === 'name' && nameOf(item) === 'N');
}

/** A slip in a field's name must not look like a field that never changed. */
export function checkFields(items: readonly Item[], fields: readonly string[]): void {
  const unknown = fields.find((field) => !items.some((item) => isInField(item, field)));
  if (unknown === undefined) return;
  const known = new Set(items.filter(({ property }) => !isMark(property.name)).map((item) => describe(item).field));
  throw new TempodexError('usage', `This contact never had a field ${JSON.stringify(unknown)}.`, {
    hint: `Its fields are: ${[...known].join(', ')}.`,
  });
}

/** The values of a day. With no `fields`, all of them. */
interface Past {
  readonly day: Day;
  readonly fields: readonly string[];
}

export function withValuesOf(writer: Writer, record: ContactRecord, { day, fields }: Past): ContactRecord {
  const { today, moment, context } = writer;
  if (day > today) {
    throw new TempodexError('usage', `${day} is in the future.`, {
      hint: 'Give a day on which the values were right.',
    });
  }
  checkFields(record.facts, fields);
  if (!record.facts.some((fact) => holdsOn(fact, day))) {
    throw new TempodexError('usage', `Nothing is known of ${nameOn(record, today)} on ${day}.`, {
      hint: advise`${step('person', { who: record.handle })} shows when each value held.`,
    });
  }
  const chosen = record.facts.filter(
    (fact) => !isMark(fact.property.name) && (fields.length === 0 || fields.some((field) => isInField(fact, field))),
  );
  const valuesOn = (date: Day) => chosen.filter((fact) => holdsOn(fact, date)).map(itemOf);
  return amend(record, { add: valuesOn(day), remove: valuesOn(today) }, { source: 'edit', moment }, context);
}

/** Brings a deleted record back, and with `past` its earlier values, as a revision made today. */
export function restoreRecord(writer: Writer, record: ContactRecord, past?: Past): Promise<ContactRecord> {
  return changeRecord(writer, record, reopened(past ? withValuesOf(writer, record, past) : record), 'edit');
}

/** The deleted contacts, the latest first. Those that were merged, or whose creation was undone, are not among them. */
export async function deletedRecords(reader: Reader): Promise<ContactRecord[]> {
  const deleted: ContactRecord[] = [];
  for await (const record of reader.allRecords()) {
    const { from, until } = record.effective;
    if (!existsOn(record, reader.today) && !record.mergedInto && from !== until) deleted.push(record);
  }
  const dayOf = ({ effective }: ContactRecord) => effective.until ?? '';
  return deleted.sort((a, b) => dayOf(b).localeCompare(dayOf(a)) || (a.handle < b.handle ? -1 : 1));
}
