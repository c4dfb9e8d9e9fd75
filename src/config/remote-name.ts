import { TempodexError } from '../base/errors.js';

/** A name also names files and a book. `__proto__` is out because an object cannot hold it as a key. */
export const REMOTE_NAME = /^(?!__proto__$)\w[\w.-]{0,63}$/;

export const REMOTE_NAME_RULE = 'up to 64 letters, digits, ".", "_" and "-", not starting with "." or "-"';

export function checkRemoteName(name: string): void {
  if (REMOTE_NAME.test(name)) return;
  // Not quoted: what stands in a name's place by mistake is often a URL, which may hold a password.
  throw new TempodexError('usage', 'That cannot be the name of a remote.', { hint: `Use ${REMOTE_NAME_RULE}.` });
}

/** A device's or a token's name follows the same rule. */
export function checkLoginName(name: string, kind: 'device' | 'token'): void {
  if (REMOTE_NAME.test(name)) return;
  throw new TempodexError('usage', `${JSON.stringify(name)} cannot be the name of a ${kind}.`, {
    hint: `Use ${REMOTE_NAME_RULE}.`,
  });
}
