import { TempodexError } from '../base/errors.js';
import { Tree } from '../books/tree/tree.js';
import { loadConfig } from '../config/file.js';
import { type Environment, findHome, type Home } from '../config/home.js';
import type { Config } from '../config/settings.js';
import { folderDisk } from '../store/lowdb/disk.js';
import { LowdbStore } from '../store/lowdb/lowdb-store.js';
import { finishRemounts } from './books/remounts.js';

/** One installation: its folders, its configuration as it was when read, and its tree of address books. */
export interface Workspace {
  readonly home: Home;
  readonly env: Environment;
  readonly config: Config;
  readonly tree: Tree;
  /** By `passwordCommand`, what it printed. While this is set, each command is run once. */
  readonly passwords?: Map<string, string> | undefined;
}

interface WorkspaceOptions {
  /** Gives `TEMPODEX_HOME` and the variables that hold passwords. By default the process's. */
  readonly env?: Environment;
  readonly clock?: () => Date;
  /** Called when another process has held a lock for a while. */
  readonly onWait?: (lock: string) => void;
}

/** The caller closes `workspace.tree.store`. */
export async function openWorkspace({ env = process.env, clock, onWait }: WorkspaceOptions = {}): Promise<Workspace> {
  const home = findHome(env, process.platform);
  const config = await loadConfig(home);
  const store = new LowdbStore(folderDisk(home.storeFolder, onWait));
  return { home, env, config, tree: new Tree(store, { timeZone: config.timeZone, region: config.region, clock }) };
}

/** The same installation with its configuration as it is now. */
export async function reloaded(workspace: Workspace): Promise<Workspace> {
  const config = await loadConfig(workspace.home);
  const { store, settings } = workspace.tree;
  return {
    ...workspace,
    config,
    tree: new Tree(store, { ...settings, timeZone: config.timeZone, region: config.region }),
  };
}

/**
 * Runs work that must not overlap a sync, in this process or another: a sync, or a change to the remotes. It is given
 * the configuration as it is once its turn has come.
 */
export function betweenSyncs<Result>(
  workspace: Workspace,
  work: (workspace: Workspace) => Promise<Result>,
  { keepsGoodConfig = false } = {},
): Promise<Result> {
  const orAsItWas = (error: unknown) =>
    keepsGoodConfig && error instanceof TempodexError && error.code === 'config' ? workspace : Promise.reject(error);
  return workspace.tree.store.exclusive('sync', async () => {
    const current = await reloaded(workspace).catch(orAsItWas);
    return work((await finishRemounts(current)) ? await reloaded(current) : current);
  });
}
