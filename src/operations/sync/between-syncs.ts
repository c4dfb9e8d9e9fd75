import { finishRemounts } from '../books/remounts.js';
import { reloaded, reloadedUnlessBroken, type Workspace } from '../workspace.js';

/**
 * Runs work that must not overlap a sync, in this process or another: a sync, or a change to the remotes. It is given
 * the configuration as it is once its turn has come.
 */
export function betweenSyncs<Result>(
  workspace: Workspace,
  work: (workspace: Workspace) => Promise<Result>,
  { keepsGoodConfig = false } = {},
): Promise<Result> {
  const reload = keepsGoodConfig ? reloadedUnlessBroken : reloaded;
  return workspace.tree.store.exclusive('sync', async () => {
    const current = await reload(workspace);
    const hasRemounted = await finishRemounts(current);
    return work(hasRemounted ? await reloaded(current) : current);
  });
}
