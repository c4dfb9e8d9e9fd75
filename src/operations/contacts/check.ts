import { verifyTree } from '../../books/tree/verify.js';
import { checkContacts } from '../../formats/vcard/check.js';
import { scopeIn } from '../arguments.js';
import type { InputOf } from '../inputs.js';
import type { Workspace } from '../workspace.js';
import type { CheckFinding } from './results.js';

interface CheckHooks {
  /** Told how many contacts were looked at. */
  readonly onChecked?: (contacts: number) => void;
}

/** The doubtful values and cards. It first reads the whole store, and throws if that is damaged. */
export async function check(
  { tree }: Workspace,
  input: InputOf<'check'>,
  { onChecked }: CheckHooks = {},
): Promise<CheckFinding[]> {
  await verifyTree(tree);
  const { contacts, findings } = await tree.snapshot((reader) => checkContacts(reader, scopeIn(reader, input)));
  onChecked?.(contacts);
  return findings;
}
