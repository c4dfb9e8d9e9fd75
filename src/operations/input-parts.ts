// What the inputs of several operations have in common. Books and days are text here: the operation reads them, so that
// every face refuses a wrong one in the same words.

import * as z from 'zod';
import { GROUP_STYLES } from '../schema/side-choices.js';

export const who = z.string().describe('A handle, UID, email, phone or unique name.');
export const book = z.string().describe('A path such as work/clients, or / for the root.');
export const day = z.string().describe('YYYY-MM-DD. A month or a year stands for its first day.');
export const dryRun = z.boolean().optional().describe('Say what would happen, and change nothing.');
export const isolated = z.boolean().optional().describe('Leave out the books below that one.');
export const groups = z.enum(GROUP_STYLES).optional().describe('How it is shown groups.');
export const wholeNumber = z.int().min(1);
export const nothing = z.strictObject({});

/** A book, by default the root, with those below it unless it is isolated. */
export const scope = { book: book.optional(), isolated };
