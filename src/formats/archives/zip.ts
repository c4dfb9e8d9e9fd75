import { configure, type Entry, type FileEntry, Uint8ArrayReader, ZipReader } from '@zip.js/zip.js';
import { messageOf, TempodexError } from '../../base/errors.js';
import { LIMITS, mebibytes } from '../../vcard/limits.js';

// Nothing is unpacked to disk, so a name in an archive is only a name. Each file is checked against its checksum.

configure({ useWebWorkers: false });

export interface ArchivedFile {
  readonly path: string;
  /** What the archive says that it expands to. It is never expanded further than that. */
  readonly size: number;
  read(): Promise<Uint8Array>;
}

function refusal(message: string, hint: string, cause?: unknown): TempodexError {
  return new TempodexError('invalid-input', message, { hint, cause });
}

async function contentOf(entry: FileEntry): Promise<Uint8Array> {
  if (entry.encrypted) throw refusal('It is locked with a password.', 'Unpack the zip archive, and import the folder.');
  const bytes = new Uint8Array(entry.uncompressedSize);
  let length = 0;
  // Past the stated size, `set` throws, which stops the expansion.
  const write = (chunk: Uint8Array) => {
    bytes.set(chunk, length);
    length += chunk.length;
  };
  try {
    await entry.getData(new WritableStream({ write }), { checkSignature: true });
    return bytes.subarray(0, length);
  } catch (cause) {
    const hint = 'Download the zip archive again, or unpack it with another program and import the folder.';
    throw refusal(`It cannot be unpacked (${messageOf(cause)}).`, hint, cause);
  }
}

export async function filesInZip(bytes: Uint8Array): Promise<ArchivedFile[]> {
  const entries: Entry[] = [];
  try {
    for await (const entry of new ZipReader(new Uint8ArrayReader(bytes)).getEntriesGenerator()) {
      entries.push(entry);
      if (entries.length > LIMITS.archiveEntries) break;
    }
  } catch (cause) {
    const message = `It is a zip archive or workbook that is damaged or cut off (${messageOf(cause)}).`;
    throw refusal(message, 'Download or copy it again.', cause);
  }
  if (entries.length > LIMITS.archiveEntries) {
    const message = `The zip archive has more entries than the limit of ${LIMITS.archiveEntries.toLocaleString('en')}.`;
    throw refusal(message, 'Unpack it, and import the folder.');
  }
  return entries.flatMap((entry) =>
    entry.directory
      ? []
      : { path: entry.filename.replaceAll('\\', '/'), size: entry.uncompressedSize, read: () => contentOf(entry) },
  );
}

export const expandedSizeOf = (files: readonly ArchivedFile[]) => files.reduce((sum, { size }) => sum + size, 0);

/** Refuses by the stated sizes, before anything is expanded. */
export function checkExpandedSize(size: number, limit: number, what: string, hint: string): void {
  if (size > limit) throw refusal(`The ${what} expands to ${mebibytes(size)}; the limit is ${mebibytes(limit)}.`, hint);
}
