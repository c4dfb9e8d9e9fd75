import { TempodexError } from '../base/errors.js';
import type { Environment } from './home.js';

/** The workspace that always exists, and the only one of a store on lowdb. */
export const DEFAULT_WORKSPACE = 'default';

/** It is part of logins, in which a phone's keyboard changes the case, and of tokens, whose parts `_` separates. */
export const WORKSPACE_NAME = /^[a-z0-9][a-z0-9.-]{0,62}$/;

export function checkWorkspaceName(name: string): void {
  if (WORKSPACE_NAME.test(name)) return;
  throw new TempodexError('usage', 'That cannot be the name of a workspace.', {
    hint: 'Use up to 63 small letters, digits, "." and "-", starting with a letter or a digit.',
  });
}

export const isHosted = (env: Environment) => Boolean(env.TEMPODEX_DATABASE_URL);

export function needsDatabase(): TempodexError {
  return new TempodexError(
    'config',
    'Workspaces other than "default" need PostgreSQL, and TEMPODEX_DATABASE_URL is not set.',
    {
      hint: 'Set it as docs/guide/hosting.md says. For a second set of contacts on this machine, set TEMPODEX_HOME instead.',
    },
  );
}

/** A device's user name: `phone@north`, and in the default workspace just `phone`. */
export function usernameOf(device: string, workspace = DEFAULT_WORKSPACE): string {
  return workspace === DEFAULT_WORKSPACE ? device : `${device}@${workspace}`;
}

export function splitUsername(username: string): { readonly device: string; readonly workspace: string } {
  const at = username.indexOf('@');
  if (at < 0) return { device: username, workspace: DEFAULT_WORKSPACE };
  return { device: username.slice(0, at), workspace: username.slice(at + 1).toLowerCase() };
}
