import { isInScope } from '../../books/records/record.js';
import { readFeed } from '../../books/tree/feed.js';
import type { Reader } from '../../books/tree/transaction.js';
import type { RemoteSettings } from '../../config/settings.js';
import type { Workspace } from '../../operations/workspace.js';
import { getLink } from '../../sides/links.js';
import { statesOf } from '../../sync/state.js';

/** Edits that keep coming are not waited out for longer than this. */
const LONGEST_BURST_MILLISECONDS = 10_000;
/** Past this many entries of the feed, a sync is the cheaper way to learn whether they matter. */
const MOST_ENTRIES = 500;

/** Whether the feed holds, from `start` on, something of the remote's book that no sync has told it yet. */
async function hasNews(reader: Reader, name: string, settings: RemoteSettings, start: number): Promise<boolean> {
  const mounts = [...(await statesOf(reader, name)).values()];
  const from = Math.max(start, ...mounts.map(({ cursor }) => cursor));
  if (reader.head.position - from > MOST_ENTRIES) return true;
  for (const record of await reader.records(new Set(await readFeed(reader.data, from, reader.head.position)))) {
    if (isInScope(record, settings)) return true;
    for (const mount of mounts) if (await getLink(reader, mount, record.id)) return true;
  }
  return false;
}

/** Follows the feed, which every edit by any process moves, as does a range that starts or ends. */
export class ChangeWatch {
  private position: number | undefined;
  private burstBegan: number | undefined;
  /** By remote, how much of the feed has been looked at. No entry is looked at twice, so none can cause two runs. */
  private readonly examined = new Map<string, number>();

  /** Which of these remotes have something to be told. It waits for a burst of edits to end. */
  async poll({ tree, config }: Workspace, names: readonly string[], now: number): Promise<string[]> {
    await tree.followCalendar();
    return tree.read(async (reader) => {
      const { position } = reader.head;
      const hasMoved = position !== (this.position ?? position);
      this.position = position;
      this.burstBegan ??= now;
      if (hasMoved && Math.abs(now - this.burstBegan) < LONGEST_BURST_MILLISECONDS) return [];
      this.burstBegan = undefined;

      const behind: string[] = [];
      for (const name of names) {
        const [settings, examined] = [config.remotes.get(name), this.examined.get(name) ?? 0];
        if (!settings || settings.mode === 'pull' || examined === position) continue;
        if (await hasNews(reader, name, settings, examined)) behind.push(name);
        this.examined.set(name, position);
      }
      return behind;
    });
  }
}
