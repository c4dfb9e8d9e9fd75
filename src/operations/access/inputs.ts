import * as z from 'zod';
import { nothing } from '../input-parts.js';

const name = z.string().describe("The token's name.");

export const ACCESS_INPUTS = {
  tokens: nothing,
  addToken: z.strictObject({ name, readOnly: z.boolean().optional().describe('Refuse its changes.') }),
  removeToken: z.strictObject({ name }),
  sessions: nothing,
  endSessions: z.strictObject({ ids: z.array(z.string()).readonly().optional(), all: z.boolean().optional() }),
};
