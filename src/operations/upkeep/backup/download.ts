import type { Config } from '../../../config/settings.js';
import { kindOf } from '../../../remotes/kinds.js';
import { formatBookPath } from '../../../schema/book-path.js';
import type { Workspace } from '../../workspace.js';
import { headerOf } from './create.js';
import { writeBackup } from './write.js';

/**
 * The settings for a guest's backup, as JSON, which is also YAML. They hold what a guest could have set, and none of the
 * operator's comments, commands, variables or paths.
 */
function guestSettingsOf({ timeZone, region, remotes }: Config): string {
  const accounts = [...remotes].filter(([, { url }]) => !kindOf(url).isLocal);
  const entries = accounts.map(([name, remote]) => {
    const { url, book, isolated, user, mode, paused, groups, allowHttp, digestOnly, publicOnly } = remote;
    return [
      name,
      { url, book: formatBookPath(book), isolated, user, mode, paused, groups, allowHttp, digestOnly, publicOnly },
    ];
  });
  return `${JSON.stringify({ timeZone, region, remotes: Object.fromEntries(entries) }, null, 2)}\n`;
}

/** Writes a backup that is to leave this machine. It holds no remote's password, and not the key of the server's certificate. */
export async function writeBackupToDownload(workspace: Workspace, path: string, signal: AbortSignal): Promise<void> {
  const header = {
    ...(await headerOf(workspace)),
    serverFiles: [],
    ...(workspace.isGuest && { settings: guestSettingsOf(workspace.config) }),
  };
  await workspace.tree.store.snapshot((data) => writeBackup(path, data, header, signal));
}
