import type { Workspace } from '../workspace.js';
import type { Owned } from './tables.js';

/** Whether the caller may see and end a token, session or device. An owner may those of everyone. */
export function isCallers({ member: caller }: Workspace, { member }: Owned): boolean {
  return caller === undefined || caller.role === 'owner' || caller.email === member;
}
