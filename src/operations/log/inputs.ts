import * as z from 'zod';
import { dryRun, nothing, who, wholeNumber } from '../input-parts.js';

export const LOG_INPUTS = {
  log: z.strictObject({
    who: who.optional(),
    field: z.string().optional().describe('Only this field of that contact, such as phone.'),
    run: wholeNumber.optional().describe('One run, with all its contacts.'),
    before: wholeNumber.optional().describe('Only the runs before this one.'),
    limit: wholeNumber.optional().describe('At most this many runs. By default 10, or all of one contact.'),
  }),
  undo: z.strictObject({
    run: wholeNumber.optional().describe('By default the last that is no undo and has not been undone.'),
    dryRun,
    allowDeletes: z.boolean().optional().describe("Undo even a remote's first sync, which deletes its contacts there."),
  }),
  conflicts: nothing,
  chooseConflict: z.strictObject({
    id: wholeNumber,
    force: z.boolean().optional().describe('Also replace a value that is newer than the conflict.'),
  }),
  dismissConflicts: z.strictObject({ ids: z.array(wholeNumber).readonly().optional(), all: z.boolean().optional() }),
};
