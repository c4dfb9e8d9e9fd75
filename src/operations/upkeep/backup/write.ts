import { createHash } from 'node:crypto';
import { dirname } from 'node:path';
import { promisify } from 'node:util';
import { constants, gzip } from 'node:zlib';
import { replaceFile, syncFolder } from '../../../base/durable.js';
import { systemCode, TempodexError } from '../../../base/errors.js';
import { loadBlob } from '../../../books/records/blobs.js';
import { BLOB_HOLDERS } from '../../../books/records/release-blobs.js';
import { blobNamesIn } from '../../../books/records/stored.js';
import { joinLines, linesOf } from '../../../store/json-lines.js';
import type { Snapshot } from '../../../store/store.js';
import { rulesOf } from '../catalogue.js';
import { FORMAT_NAME, FORMAT_VERSION, type Header, LONGEST_LINE, MOST_EXPANSION } from './format.js';
import { Tally } from './tally.js';

const PIECE = 1 << 20;

const lineOf = (value: unknown) => Buffer.from(`${JSON.stringify(value)}\n`);

function checkLength(length: number, what: string): void {
  if (length > LONGEST_LINE) throw new TempodexError('store', `${what} is too large for a backup, at over 64 MiB.`);
}

async function* backupLinesOf(data: Snapshot, header: Header, tally: Tally): AsyncGenerator<Buffer> {
  yield lineOf({ format: FORMAT_NAME, version: FORMAT_VERSION, ...header });
  const blobs = new Set<string>();
  for (const table of (await data.tableNames()).sort()) {
    if (!rulesOf(table))
      throw new TempodexError('store', `The store has a table ${table}, which this tempodex does not know.`, {
        hint: 'Upgrade tempodex.',
      });
    const holdsBlobs = BLOB_HOLDERS.some(({ name }) => name === table);
    for await (const batch of data.dump(table)) {
      const lines = joinLines(
        '',
        batch.map(([key, json]) => [`["${table}",${JSON.stringify(key)},`, json]),
        ']\n',
      );
      if (lines.length > LONGEST_LINE)
        for (const line of linesOf(lines)) checkLength(line.length, `An entry of the table ${table}`);
      if (holdsBlobs) for (const name of blobNamesIn(lines.toString('latin1'))) blobs.add(name);
      tally.addEntries(table, batch.length);
      yield lines;
    }
  }
  for (const blob of blobs) {
    const line = lineOf({ blob, base64: Buffer.from(await loadBlob(data, blob)).toString('base64') });
    checkLength(line.length, `The photo ${blob}`);
    tally.photos++;
    yield line;
  }
}

/** The lines and their checksum, gathered into pieces. */
async function* sealed(lines: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const hash = createHash('sha256');
  let [waiting, size]: [Buffer[], number] = [[], 0];
  for await (const line of lines) {
    hash.update(line);
    waiting.push(line);
    size += line.length;
    if (size < PIECE) continue;
    yield Buffer.concat(waiting);
    [waiting, size] = [[], 0];
  }
  yield Buffer.concat([...waiting, lineOf({ sha256: hash.digest('hex') })]);
}

/** One gzip member. What compresses so well that the reader would refuse it is compressed less. */
async function compress(piece: Buffer): Promise<Buffer> {
  const pack = (strategy: number) => promisify(gzip)(piece, { level: 1, chunkSize: PIECE / 2, strategy });
  const packed = await pack(constants.Z_DEFAULT_STRATEGY);
  return packed.length * (MOST_EXPANSION / 2) >= piece.length ? packed : pack(constants.Z_HUFFMAN_ONLY);
}

/** Each piece is compressed on another thread while the next is read. */
async function* compressed(pieces: AsyncIterable<Buffer>, signal: AbortSignal | undefined): AsyncGenerator<Buffer> {
  let previous: Promise<Buffer> | undefined;
  for await (const piece of pieces) {
    signal?.throwIfAborted();
    const packed = await previous;
    previous = compress(piece);
    if (packed) yield packed;
  }
  if (previous) yield previous;
}

/** The file appears whole or not at all, for its owner's eyes only. A damaged store is refused. */
export async function writeBackup(file: string, data: Snapshot, header: Header, signal?: AbortSignal): Promise<Tally> {
  const tally = new Tally();
  try {
    await replaceFile(file, compressed(sealed(backupLinesOf(data, header, tally)), signal));
    await syncFolder(dirname(file));
  } catch (error) {
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    throw new TempodexError('store', `Cannot write the backup ${file}: ${systemCode(error)}.`, {
      hint: 'Check that its folder exists, that you may write there, and that the disk has room.',
      cause: error,
    });
  }
  return tally;
}
