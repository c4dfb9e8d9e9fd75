import * as z from 'zod';
import { book, day, dryRun, scope, who } from '../input-parts.js';

const field = z.string().describe('A word such as phone, email or org, or the name of a vCard property in capitals.');

const value = z.strictObject({
  field,
  value: z.string().describe('For a photo, its URL or the path of its file.'),
  types: z.array(z.string()).readonly().optional().describe("Such as work or cell; a service's kind; a feed's type."),
  label: z.string().nullish(),
  preferred: z.boolean().optional(),
  username: z.string().nullish().describe("The account's name on a service."),
});

const selector = z.strictObject({ field, value: z.string().optional().describe('Which one, if there are several.') });

const newValues = {
  values: z.array(value).readonly().optional(),
  from: day.nullish().describe('The first day on which the values hold, or null if it is not known.'),
  until: day.nullish().describe('The first day on which they no longer hold, or null for no end.'),
  did: z.string().optional().describe("The AT Protocol identity's DID."),
  resolveDid: z.boolean().optional().describe('Look that DID up.'),
};

export const CONTACT_INPUTS = {
  people: z.strictObject({
    query: z.string().optional().describe('Words to find in names, emails, phones and organisations.'),
    ...scope,
    at: day.optional(),
    from: day.optional(),
    until: day.optional(),
  }),
  person: z.strictObject({ who, at: day.optional() }),
  whoHad: z.strictObject({
    address: z.string().describe('An email, a phone number or a URL, however it is spelled.'),
    at: day.optional(),
    all: z.boolean().optional().describe('Everyone who ever had it, or will.'),
    ...scope,
  }),
  check: z.strictObject(scope),
  duplicates: z.strictObject(scope),
  deletedContacts: z.strictObject({}),
  addContact: z.strictObject({
    name: z.string(),
    book: book.optional(),
    organization: z.boolean().optional().describe('It is an organisation, not a person.'),
    ...newValues,
  }),
  editContact: z.strictObject({
    who,
    ...newValues,
    end: z.array(selector).readonly().optional().describe('Values that stop holding, and stay in the history.'),
    remove: z.array(selector).readonly().optional().describe('Mistakes to take out of the history.'),
  }),
  deleteContacts: z.strictObject({ who: z.array(who).min(1).readonly() }),
  restoreContact: z.strictObject({
    who,
    at: day.optional().describe("Make that day's values the current ones. Without it, undo a deletion."),
    fields: z.array(field).readonly().optional(),
    dryRun,
  }),
  mergeContacts: z.strictObject({ who, other: who.describe('The contact to merge into the first.'), dryRun }),
  dismissDuplicate: z.strictObject({ who, other: who, undo: z.boolean().optional().describe('Suggest them again.') }),
  splitContact: z.strictObject({ who }),
  forgetContact: z.strictObject({ who, dryRun }),
};

/** Any photo that is not a web address is read as the path of a file. */
export function withoutPhotoFiles<Input extends { readonly values?: readonly z.infer<typeof value>[] | undefined }>(
  input: z.ZodType<Input>,
): z.ZodType<Input> {
  const namesFile = (one: z.infer<typeof value>) => /^\s*photo\s*$/i.test(one.field) && !/^https?:/i.test(one.value);
  return input.refine(({ values = [] }) => !values.some(namesFile), {
    path: ['values'],
    error: 'a photo must be given by its URL',
  });
}
