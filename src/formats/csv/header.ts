import { Buffer } from 'node:buffer';
import { type Column, columnNamed, slotKey } from './columns.js';
import { plainCell } from './formulas.js';
import { rowsOf } from './rows.js';

export interface Header {
  readonly line: number;
  readonly delimiter: string;
  /** As the file spells them. */
  readonly names: readonly string[];
  /** What each holds, where we know. */
  readonly columns: readonly (Column | undefined)[];
}

const SEARCHED_CHARACTERS = 64 * 1024;
const SEARCHED_ROWS = 20;
const IDENTIFYING: ReadonlySet<string> = new Set(['FN', 'N', 'EMAIL', 'TEL']);
const REPEATABLE: ReadonlySet<string> = new Set(['EMAIL', 'TEL', 'URL', 'NOTE']);

/** Finds the delimiter and the row, below any title, that together give the most columns we know. */
export function findHeader(text: string): Header | undefined {
  const start = text.slice(0, SEARCHED_CHARACTERS);
  if (/^\s*(?:BEGIN:VCARD|\{\s*"|\[\s*\{)/i.test(start)) return undefined;
  const stated = /^\s*"?sep=([^\s"]|\t)/i.exec(start)?.[1];
  const bytes = Buffer.from(start);
  let best: Header | undefined;
  // A spreadsheet may have saved the file again with another delimiter, and left the `sep=` line.
  for (const delimiter of new Set([stated ?? ',', ',', ';', '\t'])) {
    let rank = stated === undefined ? 0 : -1;
    for (const row of rowsOf(bytes, delimiter)) {
      if (++rank > SEARCHED_ROWS) break;
      if ('error' in row) continue;
      const names = row.cells.map((cell) => plainCell(cell).trim());
      const header = { line: row.line, delimiter, names, columns: columnsOf(names) };
      if (isPlausible(header, rank) && (best === undefined || outranks(header, best))) best = header;
    }
  }
  return best;
}

function knownColumns({ columns }: Header): Column[] {
  return columns.filter((column) => column !== undefined);
}

function outranks(header: Header, other: Header): boolean {
  return knownColumns(header).length > knownColumns(other).length;
}

/** One known column is weak evidence: any list may have a "Name" or a "Title", and any text the word "email". */
function isPlausible(header: Header, rank: number): boolean {
  const known = knownColumns(header);
  const identifying = known.filter(({ name, part }) => IDENTIFYING.has(name) && part !== 'prefix');
  if (known.length > 1) return identifying.length > 0;
  return rank === 1 && identifying.some(({ name }) => name !== 'FN');
}

/** A second column for the same thing is another property where a card may have several, and else unknown. */
function columnsOf(names: readonly string[]): (Column | undefined)[] {
  const taken = new Set<string>();
  return names.map((name, index) => {
    const column = columnNamed(name);
    if (column === undefined) return undefined;
    const key = `${slotKey(column)}|${column.part}`;
    if (!taken.has(key)) {
      taken.add(key);
      return column;
    }
    return REPEATABLE.has(column.name) && column.part === 'value' ? { ...column, slot: -index } : undefined;
  });
}
