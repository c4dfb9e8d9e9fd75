import { openWorkspace } from '../../src/operations/local/open.js';
import { temporaryFolder } from './folders.js';

/** A workspace around a test's tree, with an empty home of its own. */
export async function workspaceOn(tree) {
  return { ...(await openWorkspace({ env: { TEMPODEX_HOME: temporaryFolder() } })), tree };
}
