import { pathToFileURL } from 'node:url';
import { openWorkspace } from '../../../src/operations/local/open.js';
import { syncRemotes } from '../../../src/operations/sync/sync.js';
import { configure } from '../../daemon/stage.js';
import { exported, folderOf } from '../../formats/support.js';
import { filesIn, temporaryFolder } from '../../support/folders.js';

export const folderRemote = (folder, more = {}) => ({ url: pathToFileURL(folder).href, book: 'shared', ...more });

export const namesIn = (text) => Array.from(text.matchAll(/^FN:(.*)/gm), ([, name]) => name).sort();

/** A folder, or a new one with these files, as the remote `local`, and an empty one that mirrors its book, synced once. */
export async function mirroredFolder(files, settings = {}) {
  const [home, mirror] = [temporaryFolder(), temporaryFolder()];
  const folder = typeof files === 'string' ? files : folderOf(files);
  configure(home, { local: folderRemote(folder, settings), mirror: folderRemote(mirror) });
  const workspace = await openWorkspace({ env: { TEMPODEX_HOME: home } });
  const world = {
    home,
    folder,
    mirror,
    workspace,
    tree: workspace.tree,
    /** Syncs, and gives what the reports of the folder's books say, all together. */
    async sync(request = {}) {
      const reports = (await syncRemotes(workspace, request)).remotes.filter(({ remote }) => remote !== 'mirror');
      const all = (member) => reports.flatMap((report) => report[member] ?? []);
      return { errors: all('error'), held: all('held'), problems: all('problems'), warnings: all('warnings') };
    },
    mirrored: () => Object.values(filesIn(mirror)).join(''),
    namesInBook: async (book) => namesIn(await exported(workspace.tree, { book, isolated: true })),
  };
  return { ...world, first: await world.sync() };
}

export const ALL_WELL = { errors: [], held: [], problems: [], warnings: [] };
