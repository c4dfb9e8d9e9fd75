import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import * as z from 'zod';
import { systemCode, TempodexError } from '../../../base/errors.js';
import { REMOTE_NAME } from '../../../config/remote-name.js';
import { blobNameOf } from '../../../history/cards/from-card.js';
import type { Instant } from '../../../schema/day.js';
import { isReadable } from '../readable.js';
import type { BackupSummary } from '../results.js';
import {
  FORMAT_NAME,
  FORMAT_VERSION,
  FREE_EXPANSION,
  type Header,
  LONGEST_LINE,
  MOST_EXPANSION,
  type Part,
  SERVER_FILE_NAME,
  unusable,
} from './format.js';
import { Tally } from './tally.js';

const NEWLINE = 0x0a;
const NOT_A_BACKUP = 'is not a tempodex backup';

const KIND = z.object({ format: z.literal(FORMAT_NAME), version: z.int().min(1) });
const HEADER = z.object({
  createdAt: z.iso.datetime().transform((text) => text as Instant),
  settings: z.string().optional(),
  secrets: z.array(
    z.object({ remote: z.string().regex(REMOTE_NAME), kind: z.enum(['password', 'oauth']), secret: z.string() }),
  ),
  serverFiles: z.array(z.object({ name: z.string().regex(SERVER_FILE_NAME), text: z.string() })).max(16),
});
const BLOB = z.object({ blob: z.string(), base64: z.string() });

function readFailure(file: string, error: unknown, isAtStart: boolean): unknown {
  const code = systemCode(error);
  if (error instanceof TempodexError || code === undefined) return error;
  if (code === 'ENOENT') return unusable(file, 'does not exist', error);
  if (!code.startsWith('Z_')) return unusable(file, `cannot be read (${code})`, error);
  if (code === 'Z_BUF_ERROR') return unusable(file, 'is cut short', error);
  return unusable(file, isAtStart ? `${NOT_A_BACKUP}, or is damaged at its start` : 'is damaged', error);
}

async function* expanded(file: string): AsyncGenerator<Buffer> {
  const gunzip = createGunzip({ chunkSize: 256 << 10 });
  // A failure of either stream comes out of the loop.
  pipeline(createReadStream(file), gunzip, () => {});
  let size = 0;
  try {
    for await (const chunk of gunzip) {
      size += chunk.length;
      if (size > FREE_EXPANSION + MOST_EXPANSION * gunzip.bytesWritten)
        throw unusable(file, `expands to over ${MOST_EXPANSION} times its size, which no backup does`);
      yield chunk;
    }
  } catch (error) {
    throw readFailure(file, error, size === 0);
  }
}

async function* linesOf(file: string): AsyncGenerator<Buffer> {
  let [begun, length]: [Buffer[], number] = [[], 0];
  for await (const chunk of expanded(file)) {
    for (let start = 0; start < chunk.length; ) {
      const end = chunk.indexOf(NEWLINE, start) + 1;
      const piece = chunk.subarray(start, end || chunk.length);
      start += piece.length;
      length += piece.length;
      if (length > LONGEST_LINE) throw unusable(file, 'has a line of over 64 MiB, which no backup does');
      begun.push(piece);
      if (end === 0) continue;
      yield begun.length === 1 ? piece : Buffer.concat(begun);
      [begun, length] = [[], 0];
    }
  }
  if (length > 0) yield Buffer.concat(begun);
}

function jsonIn(line: Buffer): unknown {
  try {
    return JSON.parse(line.toString());
  } catch {
    return undefined;
  }
}

function headerIn(file: string, line: Buffer): Header {
  const json = jsonIn(line);
  const version = KIND.safeParse(json).data?.version;
  if (version === undefined) throw unusable(file, NOT_A_BACKUP);
  if (version > FORMAT_VERSION) {
    const message = `${file} is a backup of version ${version}, from a newer tempodex; this one reads version ${FORMAT_VERSION}. Nothing was changed.`;
    throw new TempodexError('invalid-input', message, { hint: 'Upgrade tempodex.' });
  }
  const header = HEADER.safeParse(json).data;
  if (!header) throw unusable(file, 'is damaged at line 1');
  return header;
}

function partIn(line: Buffer): Part | undefined {
  const json = jsonIn(line);
  if (Array.isArray(json)) {
    const [table, key, stored]: unknown[] = json;
    if (json.length !== 3 || typeof table !== 'string' || typeof key !== 'string') return undefined;
    return isReadable(table, key, stored) ? { table, key, stored } : undefined;
  }
  const { blob, base64 = '' } = BLOB.safeParse(json).data ?? {};
  const bytes = Buffer.from(base64, 'base64');
  return blob === blobNameOf(bytes) ? { blob, bytes } : undefined;
}

/** Reads no further than the header, and so does not say that the rest is good. */
export async function readHeader(file: string): Promise<Header> {
  for await (const line of linesOf(file)) return headerIn(file, line);
  throw unusable(file, 'is empty');
}

/**
 * Reads a backup to its end, and gives `take` each part with its size. The checksum comes last, so what `take` was
 * given counts only if this resolves.
 */
export async function readBackup(
  file: string,
  take: (part: Part, size: number) => Promise<void> | void = () => {},
): Promise<{ header: Header; summary: BackupSummary }> {
  const [hash, tally] = [createHash('sha256'), new Tally()];
  let header: Header | undefined;
  let [number, isSealed] = [0, false];
  for await (const line of linesOf(file)) {
    number++;
    if (isSealed) throw unusable(file, 'goes on after its checksum');
    if (header && line.toString('latin1', 0, 10) === '{"sha256":') {
      if (line.toString() !== `{"sha256":"${hash.digest('hex')}"}\n`)
        throw unusable(file, 'does not match its checksum');
      isSealed = true;
      continue;
    }
    hash.update(line);
    if (!header) {
      header = headerIn(file, line);
      continue;
    }
    const part = partIn(line);
    if (!part) throw unusable(file, `is damaged at line ${number}`);
    if ('blob' in part) tally.photos++;
    else tally.addEntries(part.table, 1);
    await take(part, line.length);
  }
  if (!header || !isSealed) throw unusable(file, header ? 'is cut short' : 'is empty');
  return { header, summary: tally.summary(file, header) };
}
