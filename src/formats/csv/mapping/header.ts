import { Buffer } from 'node:buffer';
import { headerKey } from '../columns.js';
import { plainCell } from '../formulas.js';
import { type CellRow, type Row, rowsOf } from '../reading/rows.js';
import { holdsEmail, holdsLabel, holdsPhone, mostly } from './content.js';
import { guessFromHeader } from './guess.js';

/** Where a list begins. */
export interface Start {
  /** Nothing, if the first row is already a contact. */
  readonly header: CellRow | undefined;
  /** Where there is no header, the rows at the top that are a title and no contact. */
  readonly titles?: readonly CellRow[];
  /** Whether the header alone shows that this is a list of contacts. */
  readonly isSure: boolean;
  /** How much speaks for this reading of the file. It is 0 if nothing looks like a contact. */
  readonly evidence: number;
}

const SEARCHED_CHARACTERS = 64 * 1024;
const SEARCHED_ROWS = 40;
const MOST_COLUMNS_READ = 300;
const DELIMITERS = [',', ';', '\t', '|'];
const IDENTIFYING: ReadonlySet<string> = new Set(['FN', 'N', 'EMAIL', 'TEL']);

export const headersIn = (row: CellRow) => row.cells.map((cell) => plainCell(cell).trim());
export const holdsAddress = (cell: string) => holdsEmail(cell) || holdsPhone(cell);

/** A row with a phone or an email in it is somebody, even if another of its cells says "Mobile". */
function startAt(
  row: CellRow,
  rank: number,
  next: CellRow | undefined,
  mapped: ReadonlySet<string>,
): Start | undefined {
  const names = headersIn(row).slice(0, MOST_COLUMNS_READ);
  const known = names.flatMap((name) => guessFromHeader(name).column ?? []);
  const addresses = names.filter(holdsAddress).length;
  if (addresses > 0 && known.length < addresses + 3) return undefined;
  // Someone with no phone yet may have "Mobile" in a column of labels.
  if (known.length === 1 && names.some((name, at) => holdsLabel(name) && holdsLabel(next?.cells[at] ?? '')))
    return undefined;
  const chosen = names.filter((name) => mapped.has(headerKey(name))).length;
  const identifying = known.filter(({ name, part }) => IDENTIFYING.has(name) && part !== 'prefix' && part !== 'label');
  // One known column is weak evidence: any list may have a "Name" or a "Title", and any text the word "email".
  const isSure =
    known.length > 1 ? identifying.length > 0 : rank === 0 && identifying.some(({ name }) => name !== 'FN');
  return isSure || chosen > 0 ? { header: row, isSure: true, evidence: 2 + known.length + chosen } : undefined;
}

/** The start of a list whose header, if it has one, is in words that we do not know. */
function startByContent(rows: readonly CellRow[]): Start {
  const first = rows.findIndex((row) => headersIn(row).some(holdsAddress));
  const filled = (row: CellRow) => row.cells.filter((cell) => cell.trim() !== '').length;
  if (first < 0) {
    const header = rows.find((row) => filled(row) > 1 && !row.cells.some((cell) => /^\d/.test(cell)));
    return { header, isSure: false, evidence: 0 };
  }
  const below = rows.slice(first).map(headersIn);
  const addressed = [...(below[0] ?? []).slice(0, MOST_COLUMNS_READ).keys()].filter((index) =>
    mostly(
      below.flatMap((cells) => cells[index] || []),
      holdsAddress,
    ),
  );
  // A header has words above the phones and emails. Someone who has neither has empty cells there.
  const isHeader = (row: CellRow) => addressed.every((index) => /\p{L}/u.test(row.cells[index] ?? ''));
  const above = rows.slice(0, first).filter(isHeader);
  const header = above.find((row) => filled(row) > 1) ?? above.at(-1);
  const width = below[0]?.length ?? 1;
  const isTitle = (row: CellRow, at: number) =>
    filled(row) === 1 && (row.cells.length < width || (rows[at + 1]?.line ?? 0) > row.line + 1);
  const titles = header ? [] : rows.slice(0, first).filter(isTitle);
  // It stays below the evidence of any known header, and grows with the number of columns.
  return { header, titles, isSure: false, evidence: addressed.length > 0 ? 2 - 1 / width : 0 };
}

/** Finds the row, below any title, that has the most columns we know. `mapped` holds the keys of the user's headers. */
export function findStart(rows: Iterable<Row>, mapped: ReadonlySet<string>): Start {
  const top: CellRow[] = [];
  for (const row of rows) {
    if ('cells' in row && !/^"?sep=/i.test(row.cells[0] ?? '')) top.push(row);
    if (top.length === SEARCHED_ROWS) break;
  }
  const starts = top.flatMap((row, rank) => startAt(row, rank, top[rank + 1], mapped) ?? []);
  return starts.sort((a, b) => b.evidence - a.evidence)[0] ?? startByContent(top);
}

/** Finds the delimiter with which the text makes most sense. */
export function findDelimiter(text: string, mapped: ReadonlySet<string>): { delimiter: string; start: Start } {
  const top = text.slice(0, SEARCHED_CHARACTERS);
  const stated = /^\s*"?sep=([^\s"]|\t)/i.exec(top)?.[1] ?? ',';
  const bytes = Buffer.from(top);
  const read = (delimiter: string) => ({ delimiter, start: findStart(rowsOf(bytes, delimiter), mapped) });
  const widthOf = ({ header }: Start) => header?.cells.length ?? 0;
  let best = read(stated);
  // A spreadsheet may have saved the file again with another delimiter, and left the `sep=` line.
  for (const other of DELIMITERS.filter((delimiter) => delimiter !== stated && top.includes(delimiter)).map(read)) {
    const gain = other.start.evidence - best.start.evidence || widthOf(other.start) - widthOf(best.start);
    if (gain > 0) best = other;
  }
  return best;
}
