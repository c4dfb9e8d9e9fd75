import { readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { TempodexError } from '../../base/errors.js';

/** Whether a person typed a path, which no host's name begins like. */
export const isPath = (typed: string) => /^(?:(?:~|\.\.?)(?:[/\\]|$)|\/(?!\/)|[a-z]:[/\\])/i.test(typed);

function namesIn(folder: string): string[] | undefined {
  try {
    return readdirSync(folder);
  } catch {
    return undefined;
  }
}

/**
 * Whether text that reads as a host, such as `contacts`, more likely means a folder in the working directory. People also
 * name folders after their servers, so a name like `dav.example.org` counts only if the folder holds cards.
 */
export function isBareFolderName(typed: string): boolean {
  const names = namesIn(typed);
  if (!names) return false;
  const looksLikeDomain = /^[^./\\]+\./.test(typed);
  return !looksLikeDomain || names.some((name) => /\.vcf$/i.test(name));
}

/** The folder that a `file:` URL names. A `#`, `?` or stray `%` in it is part of a name, as its writer meant. */
export function folderAt(url: string): string {
  const escaped = url.trim().replace(/[#?]|%(?![\da-f]{2})/gi, encodeURIComponent);
  return resolve(fileURLToPath(escaped));
}

export const folderUrlOf = (folder: string) => pathToFileURL(folder).href;

export function isFolderUrl(url: string): boolean {
  try {
    return /^\s*file:\//i.test(url) && !folderAt(url).includes('\0');
  } catch {
    return false;
  }
}

export function resolveFolderAddress(typed: string): string {
  if (isPath(typed)) return folderUrlOf(resolve(typed.startsWith('~') ? join(homedir(), typed.slice(1)) : typed));
  if (isFolderUrl(typed)) return folderUrlOf(folderAt(typed));
  throw new TempodexError('usage', 'That is not the address of a folder on this machine.', {
    hint: 'Give its whole path after three slashes, as in file:///home/me/contacts, or a path such as ~/contacts.',
  });
}
