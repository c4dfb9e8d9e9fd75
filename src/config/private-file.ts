import { mkdir, readFile, realpath } from 'node:fs/promises';
import { dirname } from 'node:path';
import { replaceFile, syncFolder } from '../base/durable.js';
import { messageOf, systemCode, TempodexError } from '../base/errors.js';
import { decodeText } from '../vcard/reading/encoding.js';

export function fileError(action: string, path: string, cause: unknown): TempodexError {
  return new TempodexError('config', `Cannot ${action} ${path}: ${systemCode(cause) ?? messageOf(cause)}.`, {
    hint: 'Check that it is a file, that you own it and its folder, and that the disk has room.',
    cause,
  });
}

export async function readIfThere(path: string): Promise<string | undefined> {
  return (await readBytesIfThere(path))?.toString();
}

/** A file that a person has saved from an editor: it may be in UTF-16, and have any line ends. */
export async function readEditedIfThere(path: string): Promise<string | undefined> {
  const bytes = await readBytesIfThere(path);
  return bytes && decodeText(bytes).replace(/\r(?!\n)/g, '\n');
}

async function readBytesIfThere(path: string): Promise<Buffer | undefined> {
  try {
    return await readFile(path);
  } catch (error) {
    if (systemCode(error) === 'ENOENT') return undefined;
    throw fileError('read', path, error);
  }
}

/** Replaces a file atomically, for its owner's eyes only. */
export async function writePrivately(path: string, text: string): Promise<void> {
  try {
    await mkdir(dirname(path), { recursive: true, mode: 0o700 });
    // A link into someone's dotfiles stays a link.
    const target = await realpath(path).catch(() => path);
    await replaceFile(target, text, 0o600);
    await syncFolder(dirname(target));
  } catch (error) {
    throw fileError('write', path, error);
  }
}
