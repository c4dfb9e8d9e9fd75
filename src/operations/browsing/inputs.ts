import * as z from 'zod';
import { book, day, who } from '../input-parts.js';

const MOST_LISTED = 500;

const membership = z.strictObject({
  who: z.array(who).min(1).readonly(),
  group: z.string().trim().min(1).describe("The group's name."),
});

export const BROWSING_INPUTS = {
  browse: z.strictObject({
    query: z.string().optional().describe('Words to find in names, emails, phones and organisations.'),
    book: book.optional(),
    group: z.string().optional().describe("A group's name."),
    at: day.optional(),
    start: z.int().min(0).optional().describe('How many to skip.'),
    count: z.int().min(0).max(MOST_LISTED).optional().describe('How many to give. By default 100.'),
    ids: z.boolean().optional().describe('Also give the ids of all who match.'),
  }),
  overview: z.strictObject({ at: day.optional(), who: who.optional().describe('Count only this contact.') }),
  joinGroup: membership,
  leaveGroup: membership,
};
