import { hashOfBytes } from './documents/line-index.js';

const NEWLINE = 0x0a;
const SUM_BYTES = 3;

/**
 * A sum of each whole line (24 bits of FNV-1a), as four letters a line. A file's checksum says that something in it is
 * wrong; these let `repair` tell which lines are not.
 */
export function lineSums(bytes: Buffer): string {
  const sums: number[] = [];
  for (let start = 0, end = bytes.indexOf(NEWLINE); end >= 0; start = end + 1, end = bytes.indexOf(NEWLINE, start)) {
    const hash = hashOfBytes(bytes, start, end);
    sums.push(hash ^ (hash >>> 24));
  }
  const packed = Buffer.allocUnsafe(sums.length * SUM_BYTES);
  for (const [index, sum] of sums.entries()) packed.writeUIntBE(sum & 0xffffff, index * SUM_BYTES, SUM_BYTES);
  return packed.toString('base64url');
}

/** Tells whether a line is among those that `sums` was made of. */
export function amongSums(sums: string): (line: Buffer) => boolean {
  const known = new Set(sums.match(/.{4}/g));
  return (line) => known.has(lineSums(line));
}
