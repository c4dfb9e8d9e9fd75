import { createHash } from 'node:crypto';
import { DamageError } from '../damage.js';
import { joinLines, type Line, linesOf, storedJson } from '../json-lines.js';
import { Changes } from '../overlay.js';
import type { Disk } from './disk.js';
import { lineSums } from './lines.js';
import { journalFile, journalsOn, MANIFEST_FILE, type Manifest } from './manifest.js';

// A journal opens with the checksum of its manifest. Each entry after that is one transaction: a line for each change,
//   ["table"]  empties a table     ["table","key"]  deletes     ["table","key",value]  puts
// and then a line that commits them. Its checksum covers the one before, so that no entry fits another moment.
// Format 1 has no opening, no sums of lines, and checksums that stand alone.
const CHANGE = /^\["([^"]+)"(?:,("(?:[^"\\]|\\.)*"))?/;
export const COMMIT_START = '{"commit":"';
const COMMIT = /^\{"commit":"([0-9a-f]{40})"(?:,"lines":"([\w-]*)")?\}\n$/;
const LINES_A_WRITE = 500;
const NEWLINE = 0x0a;

export const openingOf = ({ format, sha1 }: Manifest) => (format === 1 ? '' : `{"follows":"${sha1}"}\n`);

export function parseCommit(line: Buffer): { checksum: string; sums: string | undefined } | undefined {
  const [, checksum, sums] = COMMIT.exec(line.toString('latin1')) ?? [];
  return checksum === undefined ? undefined : { checksum, sums };
}

export function addChange(changes: Changes, bytes: Buffer): void {
  const line = bytes.toString();
  const [head = '', table = '', key] = CHANGE.exec(line) ?? [];
  const json = line.slice(head.length + 1, -2);
  if (key === undefined) changes.clear(table);
  else changes.set(table, JSON.parse(key), json ? storedJson(json) : null);
}

/** The lines of one entry, in pieces of a size that suits a write. */
function* piecesOf(changes: Changes): Generator<Buffer> {
  const lines = Array.from(changes.cleared, (table): Line => [`["${table}"`, null]);
  for (const [table, entries] of changes.tables) {
    for (const [key, json] of entries) {
      if (lines.length === LINES_A_WRITE) yield joinLines('', lines.splice(0), ']\n');
      lines.push([`["${table}",${JSON.stringify(key)}${json ? ',' : ''}`, json]);
    }
  }
  yield joinLines('', lines, ']\n');
}

/** Whether `tail` is what an interrupted append leaves: the start of one entry, or one with holes after a power cut. */
function isTorn(tail: Buffer): boolean {
  const lines = Array.from(linesOf(tail), String);
  const commit = lines.findIndex((line) => line.startsWith(COMMIT_START) && line.endsWith('\n'));
  if (tail.includes(0)) return commit < 0 || commit === lines.length - 1;
  const begins = (line: string, start: string) => line.startsWith(start) || start.startsWith(line);
  return lines.every((line) => {
    if (line.endsWith('\n')) return line.startsWith('["') && line.endsWith(']\n');
    return begins(line, '["') || (begins(line, COMMIT_START) && !/\}./s.test(line));
  });
}

/** The transactions since one checkpoint, as far as this process has read or written them. */
export class Journal {
  readonly changes = new Changes();
  /** The checksum of each entry. A checkpoint's documents name the last. */
  readonly commits = new Set<string>();
  lastCommit: string;
  length = 0;
  private readonly file: string;

  constructor(
    private readonly disk: Disk,
    private readonly manifest: Manifest,
  ) {
    this.file = journalFile(manifest.generation);
    this.lastCommit = manifest.sha1;
  }

  /**
   * Takes in the entries that were added since it last looked. An entry cut short at the end was never acknowledged and
   * is left out; anything else that is wrong is damage.
   */
  catchUp(): void {
    let bytes = this.disk.read(this.file, this.length);
    if (bytes === undefined) throw this.absence();
    if (this.length === 0) bytes = this.afterOpening(bytes);
    while (bytes.length > 0) {
      const length = this.takeEntry(bytes);
      if (length === 0 && isTorn(bytes)) return;
      if (length === 0) throw this.damage('holds an entry that does not match its checksum');
      this.length += length;
      bytes = bytes.subarray(length);
    }
  }

  /** Whether the file ends where this process last saw it end. */
  isCaughtUp(): boolean {
    return this.disk.read(this.file, this.length)?.length === 0;
  }

  /** Resolves once the entry is on disk. The changes must not be used again. */
  async append(changes: Changes): Promise<void> {
    const hash = this.startChecksum();
    let checksum = '';
    function* entry(): Generator<Buffer> {
      let sums = '';
      for (const piece of piecesOf(changes)) {
        hash.update(piece);
        sums += lineSums(piece);
        yield piece;
      }
      checksum = hash.update(sums).digest('hex');
      yield Buffer.from(`${COMMIT_START}${checksum}","lines":"${sums}"}\n`);
    }
    this.length = await this.disk.append(this.file, this.length, entry());
    this.accept(changes, checksum);
  }

  private afterOpening(bytes: Buffer): Buffer {
    const opening = openingOf(this.manifest);
    if (bytes.length < opening.length) throw this.damage('is cut short');
    if (bytes.toString('latin1', 0, opening.length) !== opening)
      throw this.damage(`is from another moment than ${MANIFEST_FILE}, or was altered`);
    this.length = opening.length;
    return bytes.subarray(opening.length);
  }

  /** Returns the length of the entry with which `bytes` start, or 0 if they start with no good one. */
  private takeEntry(bytes: Buffer): number {
    const bodyEnd = bytes.indexOf(`\n${COMMIT_START}`) + 1;
    const end = bytes.indexOf(NEWLINE, bodyEnd) + 1;
    const body = bytes.subarray(0, bodyEnd);
    const commit = parseCommit(bytes.subarray(bodyEnd, end));
    const hash = this.startChecksum().update(body);
    if (!commit || commit.checksum !== hash.update(commit.sums ?? '').digest('hex')) return 0;
    const changes = new Changes();
    for (const line of linesOf(body)) addChange(changes, line);
    this.accept(changes, commit.checksum);
    return end;
  }

  private startChecksum() {
    return createHash('sha1').update(this.manifest.format === 1 ? '' : this.lastCommit);
  }

  private accept(changes: Changes, checksum: string): void {
    this.changes.absorb(changes);
    this.commits.add(checksum);
    this.lastCommit = checksum;
  }

  private absence(): DamageError {
    const generations = journalsOn(this.disk);
    const other = generations.at(-1);
    if (other === undefined || generations.includes(this.manifest.generation))
      return this.damage('is missing or cut short');
    return new DamageError(
      this.disk.locate(MANIFEST_FILE),
      `is from another moment than ${journalFile(other)}, or its own ${this.file} is missing`,
    );
  }

  private damage(problem: string): DamageError {
    return new DamageError(this.disk.locate(this.file), problem);
  }
}
