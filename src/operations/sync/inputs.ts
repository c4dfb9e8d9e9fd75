import * as z from 'zod';
import { dryRun, nothing } from '../input-parts.js';

export const SYNC_INPUTS = {
  sync: z.strictObject({
    remotes: z.array(z.string()).readonly().optional().describe('By default, all that are not paused.'),
    dryRun,
    decision: z
      .enum(['allow-deletes', 'restore-missing'])
      .optional()
      .describe('What to do with the changes that the guard holds.'),
    devices: z
      .array(z.string())
      .readonly()
      .optional()
      .describe('The devices that the decision is for. By default all, unless remotes are named.'),
    full: z.boolean().optional().describe('List every card afresh, and try again those that were set aside.'),
    evenPaused: z.boolean().optional().describe('In a dry run, take a remote that is named although it is paused.'),
    steps: z.boolean().optional().describe('Tell what changed, by person and field.'),
  }),
  status: nothing,
};
