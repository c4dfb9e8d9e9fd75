import { Buffer } from 'node:buffer';
import { TempodexError } from '../../base/errors.js';
import { decodeText } from '../../vcard/encoding.js';
import type { ReadResult } from '../../vcard/read.js';
import { splitCell } from './columns.js';
import { type DateOrder, dateReader, inferDateOrder } from './dates.js';
import { holdsDate } from './entry.js';
import { plainCell } from './formulas.js';
import { findHeader, type Header } from './header.js';
import { type Row, rowsOf } from './rows.js';
import { cardOf } from './to-card.js';

export type { DateOrder };

/** Whether the text has, near its top, the header row of a list of contacts. */
export function looksLikeCsv(text: string): boolean {
  return findHeader(text) !== undefined;
}

/**
 * Reads Google's CSV, current and old, and Outlook's, as 3.0 cards. A broken row is a result like the others. Before
 * the first result, it throws if there is no header, or if a date is unclear and `dateOrder` is not given.
 */
export function* readCsv(text: string, options: { readonly dateOrder?: DateOrder } = {}): Generator<ReadResult> {
  const unmarked = decodeText(text);
  const header = findHeader(unmarked);
  if (header === undefined) {
    throw new TempodexError('invalid-input', 'No row near the top of the file names the columns of a contact list.', {
      hint: 'Give it a header row with English names such as First Name, Last Name, E-mail Address and Mobile Phone.',
    });
  }
  const bytes = Buffer.from(unmarked);
  const readDate = dateReader();
  const dateOrder = options.dateOrder ?? inferDateOrder(dateCells(bytes, header), readDate);

  for (const row of dataRows(bytes, header)) {
    if ('error' in row) {
      yield row;
      continue;
    }
    const { line, cells } = row;
    const warnings: string[] = [];
    const warn = (message: string) => warnings.push(`Line ${line}: ${message}`);
    if (cells.length !== header.names.length)
      warn(`${cellCount(cells, header)}; check that its values are in their columns.`);
    const card = cardOf(cells, { header, dateOrder, readDate, warn });
    if (card.properties.length > 0) yield warnings.length > 0 ? { card, line, warnings } : { card, line };
  }
}

function* dataRows(bytes: Buffer, header: Header): Generator<Row> {
  const { names } = header;
  for (const row of rowsOf(bytes, header.delimiter)) {
    if (row.line <= header.line) continue;
    if ('error' in row) yield row;
    else if (isMisshapen(row.cells, names.length)) yield { line: row.line, error: `${cellCount(row.cells, header)}.` };
    // Two exports joined into one file repeat the header.
    else if (!names.every((name, index) => row.cells[index] === name)) yield row;
  }
}

/** Cells beyond the header mean that values have shifted. A lone cell is a footer, or the rest of a broken row. */
function isMisshapen(cells: readonly string[], width: number): boolean {
  return cells.slice(width).some((cell) => cell !== '') || (cells.length === 1 && width > 2);
}

function cellCount({ length }: readonly string[], header: Header): string {
  return `The row has ${length} ${length === 1 ? 'cell' : 'cells'} where the header has ${header.names.length}`;
}

/** All date columns count together, as one program wrote them. */
function* dateCells(bytes: Buffer, header: Header): Generator<{ line: number; cell: string }> {
  const dated = [...header.columns.entries()].filter(
    ([, column]) => column?.part === 'value' && holdsDate(column.name),
  );
  if (dated.length === 0) return;
  for (const row of dataRows(bytes, header)) {
    if ('error' in row) continue;
    for (const [index, column] of dated) {
      const cells = splitCell(plainCell(row.cells[index] ?? ''), column?.separator);
      for (const cell of cells) if (cell !== '') yield { line: row.line, cell };
    }
  }
}
