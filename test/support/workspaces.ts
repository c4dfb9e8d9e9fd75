import { loadConfig } from '../../src/config/file.js';
import { findHome } from '../../src/config/home.js';
import { temporaryFolder } from './folders.js';

/** An app around a test's tree, with an empty home of its own. */
export async function workspaceOn(tree) {
  const env = { TEMPODEX_HOME: temporaryFolder() };
  const home = findHome(env, process.platform);
  return { home, env, config: await loadConfig(home), tree };
}
