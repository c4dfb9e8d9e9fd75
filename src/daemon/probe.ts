import { ACCOUNTS, addressOf, mountsOf } from '../operations/remotes/accounts.js';
import { connectionOptions, settingsOf } from '../operations/remotes/connections.js';
import type { Workspace } from '../operations/workspace.js';
import type { Connection } from '../remotes/connection.js';
import { connect } from '../remotes/kinds.js';
import type { Failure } from '../sync/report.js';
import { MOUNTS } from '../sync/state.js';
import { failureOf } from './events.js';

async function listBooks(workspace: Workspace, name: string, connection: Connection): Promise<void> {
  const settings = settingsOf(workspace, name);
  const account = await workspace.tree.read(({ data }) => data.get(ACCOUNTS, name));
  if (account?.address !== addressOf(settings)) return;
  for (const mount of mountsOf(name, settings, account, connection)) {
    const state = await workspace.tree.read(({ data }) => data.get(MOUNTS, mount.name));
    await mount.remote.list(state?.token);
  }
}

/**
 * Finds out, holding no lock, whether a remote answers, and returns what is wrong if not. One that failed or hung last
 * time must also list its books, since a server can answer small requests and hang on that one.
 */
export async function probe(
  workspace: Workspace,
  name: string,
  isSuspect: boolean,
  signal: AbortSignal,
): Promise<Failure | undefined> {
  let connection: Connection | undefined;
  try {
    connection = await connect({ ...connectionOptions(workspace, name, settingsOf(workspace, name)), signal });
    await connection.probe();
    if (isSuspect) await listBooks(workspace, name, connection);
    return undefined;
  } catch (error) {
    const failure = failureOf(error);
    // An odd answer is an answer. The sync, which can look for the books again, judges it.
    return failure.code === 'remote' ? undefined : failure;
  } finally {
    connection?.close();
  }
}
