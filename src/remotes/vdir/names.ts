// Which files of a folder are cards, and the href of each. An href is the file's name, unless that is not UTF-8.
import { isUtf8 } from 'node:buffer';
import { readdir } from 'node:fs/promises';
import { sep } from 'node:path';
import type { Href } from '../../sync/remote.js';

/** No file's name holds a slash, so an href that starts with this is no other file's. */
const RAW_NAME = 'raw/';

/** What Syncthing, Dropbox, Nextcloud and `git mergetool` call the second copy of a file that two sides changed. */
const CONFLICT_COPY = /\.sync-conflict-\d{8}-|\([^()]*conflicted copy[^()]*\)|_(?:BACKUP|BASE|LOCAL|REMOTE)_\d+\.vcf$/;

/** Editors' backup, swap and lock files and macOS's `._` files are hidden, or have another ending. */
export const isCardName = (name: string) => /^[^.].*\.vcf$/is.test(name);

export const isConflictCopy = (href: Href) => CONFLICT_COPY.test(href);

function hrefOf(name: Buffer): Href {
  if (isUtf8(name)) return name.toString();
  const escaped = name.toString('latin1').replace(/[%\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`);
  return name[0] === '.'.charCodeAt(0) ? escaped : RAW_NAME + escaped;
}

/** The hrefs of all that the folder holds, cards or not, in a fixed order. */
export async function hrefsInFolder(folder: string): Promise<Href[]> {
  const names = await readdir(folder);
  if (!names.some((name) => name.includes('\uFFFD'))) return names.sort();
  return (await readdir(folder, 'buffer')).map(hrefOf).sort();
}

export function filePathOf(folder: string, href: Href): string | Buffer {
  if (!href.startsWith(RAW_NAME)) return folder + sep + href;
  const name = href
    .slice(RAW_NAME.length)
    .replace(/%([\da-f]{2})/g, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
  return Buffer.concat([Buffer.from(folder + sep), Buffer.from(name, 'latin1')]);
}
