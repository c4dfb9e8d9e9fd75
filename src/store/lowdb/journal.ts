import { createHash } from 'node:crypto';
import { Changes } from '../overlay.js';
import { damaged } from './damage.js';
import { joinLines, type Line } from './lines.js';

// An entry is one transaction. It has a line for each change, then a line with their checksum, which commits it:
//   ["table"]  empties a table     ["table","key"]  deletes     ["table","key",value]  puts
const CHANGE = /^\["([^"]+)"(?:,("(?:[^"\\]|\\.)*"))?/;
const COMMIT_START = '{"commit":"';
const commitLine = (digest: string) => `${COMMIT_START}${digest}"}\n`;
const LINES_A_WRITE = 500;
const NEWLINE = 0x0a;

function* changeLines(changes: Changes): Generator<Line> {
  for (const table of changes.cleared) yield [`["${table}"`, null];
  for (const [table, entries] of changes.tables) {
    for (const [key, json] of entries) yield [`["${table}",${JSON.stringify(key)}${json ? ',' : ''}`, json];
  }
}

/** One journal entry, in pieces of a size that suits a write. */
export function* formatEntry(changes: Changes): Generator<Uint8Array> {
  const hash = createHash('sha1');
  let lines: Line[] = [];
  const flush = () => {
    const bytes = joinLines('', lines, ']\n');
    hash.update(bytes);
    lines = [];
    return bytes;
  };
  for (const line of changeLines(changes)) if (lines.push(line) >= LINES_A_WRITE) yield flush();
  yield Buffer.concat([flush(), Buffer.from(commitLine(hash.digest('hex')))]);
}

function* linesOf(bytes: Buffer): Generator<string> {
  for (let start = 0; start < bytes.length; ) {
    const end = bytes.indexOf(NEWLINE, start) + 1 || bytes.length;
    yield bytes.toString('utf8', start, end);
    start = end;
  }
}

function parseEntry(body: Buffer): Changes {
  const changes = new Changes();
  for (const line of linesOf(body)) {
    const [head = '', table = '', key] = CHANGE.exec(line) ?? [];
    const json = line.slice(head.length + 1, -2);
    if (key === undefined) changes.clear(table);
    else changes.set(table, JSON.parse(key), json ? Buffer.from(json) : null);
  }
  return changes;
}

/** Whether `tail` is what an interrupted append leaves: the start of one entry, or one with holes after a power cut. */
function isTorn(tail: Buffer): boolean {
  const lines = [...linesOf(tail)];
  const commit = lines.findIndex((line) => line.startsWith(COMMIT_START) && line.endsWith('\n'));
  if (tail.includes(0)) return commit < 0 || commit === lines.length - 1;
  const begins = (line: string, start: string) => line.startsWith(start) || start.startsWith(line);
  return lines.every((line) => begins(line, '["') || (begins(line, COMMIT_START) && !line.endsWith('\n')));
}

/**
 * Adds the committed entries in `bytes` to `into`, and returns their length. An entry cut short at the end was never
 * acknowledged and is left out; anything else that is wrong is damage.
 */
export function replay(bytes: Buffer, into: Changes, path: string): number {
  let start = 0;
  while (start < bytes.length) {
    const bodyEnd = bytes.indexOf(`\n${COMMIT_START}`, start) + 1;
    const body = bytes.subarray(start, bodyEnd);
    const expected = commitLine(createHash('sha1').update(body).digest('hex'));
    if (bodyEnd === 0 || bytes.toString('latin1', bodyEnd, bodyEnd + expected.length) !== expected) {
      if (isTorn(bytes.subarray(start))) break;
      throw damaged(path, 'holds an entry that does not match its checksum');
    }
    into.absorb(parseEntry(body));
    start = bodyEnd + expected.length;
  }
  return start;
}
