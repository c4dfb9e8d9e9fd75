// The results that the OpenAPI document spells out. The compiler holds each to the members of its type.
import * as z from 'zod';
import type { Person, PersonFact, PersonSummary } from '../../../operations/contacts/results.js';
import type { CallName } from '../types.js';

type Members<Result> = Record<keyof Result, z.ZodType>;

const [text, day] = [z.string(), z.iso.date()];
const texts = z.array(text);
const bound = z.object({ day, basis: z.enum(['stated', 'rev', 'observed']) }).nullable();

const summary = {
  id: text,
  handle: text,
  name: text,
  emails: texts,
  phones: texts,
  organizations: texts,
  books: texts,
} satisfies Members<PersonSummary>;

const fact = {
  field: text,
  value: text,
  label: text.nullish(),
  from: bound,
  until: bound,
  source: text,
  memberName: text.optional(),
} satisfies Members<PersonFact>;

const person = {
  ...summary,
  uid: text,
  aliases: texts,
  firstSeenOn: day.nullable(),
  deletedOn: day.nullable(),
  facts: z.array(z.object(fact)),
  contact: z.looseObject({}).nullable().describe('Its V1 contact. A group has none.'),
} satisfies Members<Person>;

/** For a list, the schema is that of one item. */
export const RESULT_SCHEMAS: Readonly<Partial<Record<CallName, z.ZodType>>> = {
  people: z.object(summary),
  person: z.object(person),
};
