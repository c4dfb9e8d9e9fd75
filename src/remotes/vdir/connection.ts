import { TempodexError } from '../../base/errors.js';
import type { Connection } from '../connection.js';
import type { ConnectionOptions } from '../options.js';
import { folderAt } from './address.js';
import { FolderBook } from './book.js';
import { type FoundFolder, findFolders } from './discovery.js';
import { statFolder } from './scan.js';
import { FolderWatch } from './watch.js';

/** A vdir folder and those below it. It reads nothing yet. */
export function connect(options: Pick<ConnectionOptions, 'name' | 'url' | 'user' | 'oauth' | 'isolated'>): Connection {
  const { name, url, user, oauth, isolated } = options;
  if (user !== undefined || oauth) {
    throw new TempodexError('usage', `Remote "${name}" is a folder, which takes no login.`, {
      hint: 'Leave out the user, the password and the OAuth client.',
    });
  }
  const root = folderAt(url);
  let found: readonly FoundFolder[] = [];
  return {
    async discover(known = []) {
      found = await findFolders(root, !isolated, known);
      return [...found];
    },
    open: (bookUrl) => new FolderBook(folderAt(bookUrl), found.find((folder) => folder.url === bookUrl)?.identity),
    probe: async () => void (await statFolder(root)),
    watch: () => new FolderWatch(root, !isolated),
    close() {},
  };
}
