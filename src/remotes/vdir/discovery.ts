// Which folders are books. The remote's own folder always is. One below it is if it holds cards, holds nothing else,
// or has been a book before, so that a folder of calendars or photos beside the contacts is left alone.
import { accessSync, type BigIntStats, constants, type Dirent } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import { basename, join, sep } from 'node:path';
import { TempodexError } from '../../base/errors.js';
import type { DiscoveredBook, KnownBook } from '../connection.js';
import { folderAt, folderUrlOf } from './address.js';
import { holdsSample, isCopyOfFolder } from './copies.js';
import { cannotRead } from './failures.js';
import { type FolderIdentity, folderIdentityOf, isSurelySameFolder, mayBeSameFolder } from './identity.js';
import { isCardName } from './names.js';
import { statFolder } from './scan.js';
import { type FolderMemory, readFolderToken } from './token.js';
import { isMarkedReadOnly } from './writing.js';

/** More than this is a home folder or a whole disk, given by mistake. */
const MOST_FOLDERS = 1000;

/** What file systems, archivers and NAS boxes put into any folder. */
const SYSTEM_NAMES = /^(?:\..*|lost\+found|__MACOSX|@eaDir|#recycle|\$RECYCLE\.BIN|System Volume Information)$/is;
/** The first three are vdirsyncer's. */
const METADATA_NAMES = /^(?:displayname|color|description|desktop\.ini|thumbs\.db)$/i;

export interface FoundFolder extends DiscoveredBook {
  readonly identity: FolderIdentity;
}

interface Folder {
  readonly path: string;
  readonly steps: readonly string[];
  readonly stats: BigIntStats;
  readonly cardNames: readonly string[];
  /** It holds no file and no folder that a person put there. */
  readonly isBare: boolean;
}

const isBelow = (path: string, folder: string) => path.startsWith(folder.endsWith(sep) ? folder : folder + sep);

function tooMany(root: string): TempodexError {
  return new TempodexError('remote', `The folder ${root} has more than ${MOST_FOLDERS} folders below it.`, {
    hint: 'Give the folder that holds the contacts, or make the remote isolated to leave out its subfolders.',
  });
}

/** A link counts if it leads out of the remote's folder, and not to above it: any other would show a folder twice. */
async function isSubfolder(entry: Dirent, path: string, realRoot: string): Promise<boolean> {
  if (!entry.isSymbolicLink()) return entry.isDirectory();
  const target = await realpath(path).catch(() => undefined);
  if (!target || target === realRoot || isBelow(target, realRoot) || isBelow(realRoot, target)) return false;
  return (await stat(target).catch(() => undefined))?.isDirectory() ?? false;
}

/** Parents come before their children. A subfolder that cannot be read counts as holding something else. */
async function walk(root: string, descends: boolean): Promise<Folder[]> {
  const queue = [{ path: root, steps: [] as string[], stats: await statFolder(root) }];
  const realRoot = await realpath(root).catch(() => root);
  const visited = new Set<string>();
  const folders: Folder[] = [];
  for (const { path, steps, stats } of queue) {
    const real = await realpath(path).catch(() => path);
    if (visited.has(real)) continue;
    visited.add(real);
    const all = await readdir(path, { withFileTypes: true }).catch((error) => {
      if (path === root) throw cannotRead(root, error);
    });
    const entries = (all ?? []).filter(({ name }) => !SYSTEM_NAMES.test(name) && !METADATA_NAMES.test(name));
    const cardNames = entries.filter((entry) => isCardName(entry.name) && !entry.isDirectory()).map(({ name }) => name);
    folders.push({ path, steps, stats, cardNames, isBare: all !== undefined && entries.length === 0 });
    const others = descends ? entries.filter((entry) => !entry.isFile()) : [];
    for (const entry of others.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const child = join(path, entry.name);
      if (!(await isSubfolder(entry, child, realRoot))) continue;
      const childStats = await stat(child, { bigint: true }).catch(() => undefined);
      if (childStats) queue.push({ path: child, steps: [...steps, entry.name], stats: childStats });
      if (queue.length > MOST_FOLDERS + 1) throw tooMany(root);
    }
  }
  return folders;
}

function isReadOnly({ path, stats }: Folder): boolean {
  try {
    accessSync(path, constants.W_OK);
    return isMarkedReadOnly(stats);
  } catch {
    return true;
  }
}

/** Whether cards were at or below this path, and it now holds another folder with none, as a bare mount point does. */
function isReplaced(folder: Folder, folders: readonly Folder[], known: readonly KnownBook[]): boolean {
  const isInside = (path: string) => path === folder.path || isBelow(path, folder.path);
  const last = readFolderToken(known.find(({ url }) => url === folderUrlOf(folder.path))?.token);
  if (!last || mayBeSameFolder(last.identity, folderIdentityOf(folder.stats))) return false;
  const hadCards = known.some(({ url, token }) => isInside(folderAt(url)) && readFolderToken(token)?.hadCards);
  return hadCards && !folders.some(({ path, cardNames }) => cardNames.length > 0 && isInside(path));
}

/** For each new folder that is a book which has gone, that book's URL. Git renames a folder by making a new one. */
function renamesAmong(newcomers: readonly Folder[], gone: readonly KnownBook[]): Map<Folder, string> {
  const formerUrls = new Map<Folder, string>();
  const successorOf = ({ identity, sample }: FolderMemory) => {
    const free = newcomers.filter((folder) => !formerUrls.has(folder));
    return (
      free.find(({ stats }) => isSurelySameFolder(identity, folderIdentityOf(stats))) ??
      free.find((folder) => holdsSample(folder, sample))
    );
  };
  for (const { url, token } of gone) {
    const memory = readFolderToken(token);
    const successor = memory && successorOf(memory);
    if (successor) formerUrls.set(successor, url);
  }
  return formerUrls;
}

/** The remote's own folder comes first. */
export async function findFolders(
  root: string,
  descends: boolean,
  known: readonly KnownBook[],
): Promise<FoundFolder[]> {
  const folders = await walk(root, descends);
  const knownUrls = new Set(known.map(({ url }) => url));
  const presentUrls = new Set(folders.map(({ path }) => folderUrlOf(path)));
  const gone = known.filter(({ url }) => !presentUrls.has(url));
  const formerUrls = renamesAmong(
    folders.filter(({ path }) => !knownUrls.has(folderUrlOf(path))),
    gone,
  );
  const books = folders.filter(({ path }) => knownUrls.has(folderUrlOf(path)));
  return folders.flatMap((folder) => {
    const { path, steps, isBare } = folder;
    const hasCards = folder.cardNames.length > 0;
    const [url, identity] = [folderUrlOf(path), folderIdentityOf(folder.stats)];
    if (path !== root && !hasCards && !isBare && !knownUrls.has(url)) return [];
    const formerUrl = formerUrls.get(folder);
    const original = knownUrls.has(url) ? undefined : books.find((book) => isCopyOfFolder(folder, book));
    const place = {
      steps,
      hasCards,
      formerUrl,
      copyOf: original && folderUrlOf(original.path),
      isReplaced: isReplaced(folder, folders, known),
    };
    return { url, name: basename(path), readOnly: isReadOnly(folder), identity, place };
  });
}
