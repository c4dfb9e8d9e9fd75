import * as z from 'zod';
import { nothing } from '../input-parts.js';

const name = z.string().describe("The token's name.");
const email = z.string().describe('The email with which they sign in.');
const role = z.enum(['reader', 'editor', 'owner']);

export const ACCESS_INPUTS = {
  tokens: nothing,
  addToken: z.strictObject({ name, readOnly: z.boolean().optional().describe('Refuse its changes.') }),
  removeToken: z.strictObject({ name }),
  members: nothing,
  addMember: z.strictObject({ email, role: role.optional().describe('By default editor.') }),
  changeMember: z.strictObject({ email, role }),
  removeMember: z.strictObject({ email }),
  sessions: nothing,
  endSessions: z.strictObject({ ids: z.array(z.string()).readonly().optional(), all: z.boolean().optional() }),
};
