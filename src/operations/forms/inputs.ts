import * as z from 'zod';
import { book, day, who } from '../input-parts.js';

const MOST_CHANGES = 500;

const change = z.strictObject({
  row: z.string().optional().describe("The key of the form's row that changes. Without it, the value is a new one."),
  field: z.string().describe('A word such as phone, email or org.'),
  remove: z.boolean().optional().describe('End the value today. One of the past or the future is taken out.'),
  value: z.string().optional().describe('The new value. For a photo, a JPEG, PNG or GIF in Base64.'),
  parts: z.array(z.string()).max(20).readonly().optional().describe('The new parts of an address or organisation.'),
  types: z.array(z.string()).max(20).readonly().optional().describe('Such as work or cell. They replace its label.'),
  from: day.nullish().describe('The first day on which it holds, or null if that is not known.'),
  until: day.nullish().describe('The first day on which it no longer holds, or null for no end.'),
});

export type FormChange = z.infer<typeof change>;

export const FORM_INPUTS = {
  openForm: z.strictObject({ who }),
  saveForm: z.strictObject({
    who: who.optional().describe('Without it, the form makes a new contact.'),
    version: z.int().min(0).optional().describe('As openForm gave it.'),
    book: book.optional().describe("A new contact's book."),
    changes: z.array(change).max(MOST_CHANGES).readonly(),
  }),
  restoreValue: z.strictObject({
    who,
    field: z.string(),
    value: z.string().describe("As the contact's facts spell it."),
  }),
};
