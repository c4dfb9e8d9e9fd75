import { randomBytes } from 'node:crypto';
import { open, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';

/** Ends the name of a file that is still being written. One that a crash left behind can be removed. */
export const TEMPORARY_SUFFIX = '.tmp';

type Content = string | Uint8Array | Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

/** Writes `content` to disk under a hidden name of its own in `folder`, and returns that file's path. */
export async function writeTemporary(folder: string, content: Content, mode = 0o600): Promise<string> {
  const temporary = join(folder, `.${randomBytes(6).toString('hex')}${TEMPORARY_SUFFIX}`);
  const file = await open(temporary, 'wx', mode);
  try {
    try {
      const chunks = typeof content === 'string' || content instanceof Uint8Array ? [content] : content;
      for await (const chunk of chunks) await file.writeFile(chunk);
      await file.sync();
    } finally {
      await file.close();
    }
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
  return temporary;
}

/** Whether `writeTemporary` gives such names. In a folder that other programs use, no other file is ours to remove. */
export const isOwnTemporary = (name: string) => /^\.[\da-f]{12}\.tmp$/.test(name);

/**
 * Replaces a file so that a reader, or a crash, sees the old content or the new and never a part. The new content is
 * on disk when this returns; its name is once the folder has been through `syncFolder`.
 */
export async function replaceFile(path: string, content: Content, mode = 0o600): Promise<void> {
  const temporary = await writeTemporary(dirname(path), content, mode);
  try {
    await rename(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
}

export async function syncFolder(path: string): Promise<void> {
  // Windows cannot open a folder, and journals its renames itself.
  if (process.platform === 'win32') return;
  const folder = await open(path, 'r');
  try {
    await folder.sync();
  } finally {
    await folder.close();
  }
}
