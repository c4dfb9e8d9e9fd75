import { randomBytes } from 'node:crypto';
import { DEFAULT_WORKSPACE, type Workspace } from '../workspace.js';

/** A token, session or link. It names its workspace, so that a server with many knows where to look it up. */
export function newSecret({ name = DEFAULT_WORKSPACE }: Workspace): string {
  return `tdx_${name}_${randomBytes(24).toString('hex')}`;
}

/** Nothing for a text that cannot be a secret of ours. */
export function workspaceNameIn(secret: string): string | undefined {
  return /^tdx_([\w.-]{1,100})_[\da-f]{48}$/.exec(secret)?.[1];
}
