import * as z from 'zod';
import { dryRun, nothing } from '../input-parts.js';

const file = z.string().min(1).describe('The path of the backup.');

export const UPKEEP_INPUTS = {
  backups: nothing,
  createBackup: z.strictObject({
    file,
    withSecrets: z.boolean().optional().describe("Include the remotes' saved passwords and tokens."),
  }),
  verifyBackup: z.strictObject({ file }),
  restoreBackup: z.strictObject({
    file,
    replace: z.boolean().optional().describe('Restore over an installation in use, after backing that up.'),
  }),
  repair: z.strictObject({ dryRun, backup: file.optional().describe('The backup to draw on, instead of the newest.') }),
};
