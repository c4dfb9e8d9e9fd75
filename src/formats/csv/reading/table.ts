import { TempodexError } from '../../../base/errors.js';
import type { Day } from '../../../schema/day.js';
import type { Card } from '../../../vcard/card.js';
import { LIMITS } from '../../../vcard/limits.js';
import type { ReadCard } from '../../../vcard/reading/read.js';
import type { ReadOptions, TableMapping } from '../../types.js';
import { splitCell } from '../columns.js';
import { holdsDate, KEPT_COLUMN } from '../entry.js';
import { plainCell } from '../formulas.js';
import { chosenHeaders } from '../mapping/choices.js';
import { findStart, headersIn, holdsAddress, type Start } from '../mapping/header.js';
import { type MappedColumn, type Mapping, mapColumns } from '../mapping/mapping.js';
import { remarksOn } from '../mapping/remarks.js';
import type { RowContext } from './cells.js';
import { type DateCell, dateReader, inferDateOrder } from './dates.js';
import { refuseOtherLayouts } from './layouts.js';
import type { CellRow, Row } from './rows.js';
import { cardOfCells } from './to-card.js';

export interface TableOptions extends Pick<ReadOptions, 'dateOrder' | 'map'> {
  readonly today: Day;
  /** Hears how the columns were read, before any refusal. */
  onMapping?(mapping: Omit<TableMapping, 'file' | 'sheet'>): void;
  /** Hears of what concerns no one contact. */
  onWarning?(message: string, line: number | null): void;
}

export interface ReadRow extends ReadCard {
  /** Where columns follow those of our export: the row, with the cells that a contact keeps as text left as text. */
  readonly keeping?: (isKept: (header: string, cell: string) => boolean) => Card;
}

export type TableResult = ReadRow | { readonly line: number; readonly error: string };

/** The list has nothing that looks like contacts, as opposed to contacts that cannot be read. */
export class NoContactsError extends TempodexError {
  constructor(reason: string) {
    super('invalid-input', `It holds no contacts: ${reason}.`, {
      hint: 'If it is a list of people, see its columns with --dry-run, and name them with --map "COLUMN=FIELD".',
    });
  }
}

const isCellRow = (row: Row): row is CellRow => 'cells' in row;
const isFilled = (cell: string | undefined) => cell !== undefined && cell.trim() !== '';

function cellCount({ length }: readonly string[], width: number): string {
  return `The row has ${length} ${length === 1 ? 'cell' : 'cells'} where the header has ${width}`;
}

/** Cells beyond the header mean that values have shifted. A lone cell is a footer, or the rest of a broken row. */
function isMisshapen(cells: readonly string[], width: number): boolean {
  return cells.slice(width).some(isFilled) || (cells.length === 1 && width > 2);
}

/** A line drawn across the list, or the fence that Markdown puts around it. */
const isRule = ({ cells }: CellRow) => /^(?:[\s:=_+*|-]*|```\w*)$/.test(cells.join(''));

function rowsBelow(header: CellRow, rows: readonly Row[]): Row[] {
  const names = headersIn(header);
  return rows.flatMap((row): Row | [] => {
    if (row.line <= header.line) return [];
    if (!isCellRow(row)) return row;
    if (isRule(row)) return [];
    if (isMisshapen(row.cells, names.length))
      return { line: row.line, error: `${cellCount(row.cells, names.length)}.` };
    // Two exports joined into one file repeat the header.
    return names.every((name, index) => row.cells[index]?.replace('\ufeff', '') === name) ? [] : row;
  });
}

function rowsAfterTitles({ titles = [] }: Start, rows: readonly Row[], { onWarning }: TableOptions): Row[] {
  for (const { line, cells } of titles)
    onWarning?.(`The row was taken for a title, and left out: ${cells.join(' ').trim().slice(0, 200)}`, line);
  const isMarkup = ({ cells }: CellRow) => /^sep=/i.test(cells[0] ?? '') || !/[\p{L}\p{N}]/u.test(cells.join(''));
  return rows.filter((row) => !isCellRow(row) || !(titles.includes(row) || isMarkup(row)));
}

/** A title above the header is no loss. A phone or an email there is. */
function* rowsAbove(header: CellRow, rows: readonly Row[]): Generator<TableResult> {
  for (const row of rows) {
    if (row.line >= header.line) return;
    if (isCellRow(row) && row.cells.some(holdsAddress))
      yield { line: row.line, error: `The row is above the header on line ${header.line}, and was left out.` };
  }
}

function namesOf({ header }: Start, rows: readonly CellRow[]): string[] {
  const width = header?.cells.length ?? rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  if (width > LIMITS.columns) {
    throw new TempodexError('invalid-input', `It has ${width} columns; the limit is ${LIMITS.columns}.`, {
      hint: 'A list has a row for each contact. Delete the columns that you do not need.',
    });
  }
  return header ? headersIn(header) : Array(width).fill('');
}

/** All date columns count together, as one program wrote them. */
function* dateCells(rows: readonly CellRow[], columns: readonly MappedColumn[]): Generator<DateCell> {
  const dated = [...columns.entries()].filter(([, { column }]) => column?.part === 'value' && holdsDate(column.name));
  for (const { line, cells } of dated.length > 0 ? rows : []) {
    for (const [index, { column }] of dated) {
      for (const cell of splitCell(plainCell(cells[index] ?? ''), column?.separator))
        if (cell !== '') yield { line, cell };
    }
  }
}

function isIdentifying({ column }: MappedColumn): boolean {
  if (column?.name === 'N') return column.part !== 'prefix' && column.part !== 'suffix';
  if (column?.name === 'FN') return true;
  return column?.part === 'value' && /^(?:NICKNAME|ORG|EMAIL|TEL)$/.test(column.name);
}

/** A program's own export is read rightly, however little its rows say. */
function refuseIfNameless(rows: readonly CellRow[], { columns, program }: Mapping): void {
  const identifying = [...columns.keys()].filter((index) => columns[index] && isIdentifying(columns[index]));
  const nameless = rows.filter(({ cells }) => !identifying.some((index) => isFilled(cells[index]))).length;
  const isWholeExport = program !== undefined && columns.some(({ column }) => column?.part === 'family');
  if (isWholeExport || nameless * 2 <= rows.length) return;
  const message = `Nothing was imported: ${nameless} of its ${rows.length} rows would have no name, email or phone.`;
  throw new TempodexError('invalid-input', message, {
    hint: 'See how its columns were read with --dry-run, and name the right ones with --map "COLUMN=FIELD".',
  });
}

function* resultsOf(
  rows: readonly Row[],
  width: number | undefined,
  base: Omit<RowContext, 'warn'>,
  options: TableOptions,
) {
  const hasAppended = base.columns.some(({ isAppended, column }) => isAppended && column);
  for (const row of rows) {
    if (!isCellRow(row)) {
      yield row;
      continue;
    }
    const { line, cells } = row;
    const warnings: string[] = [];
    const warn = (message: string) => warnings.push(`Line ${line}: ${message}`);
    if (width !== undefined && cells.length < width)
      warn(`${cellCount(cells, width)}; check that its values are in their columns.`);
    const card = cardOfCells(cells, { ...base, warn });
    if (card.properties.every(({ name }) => name === KEPT_COLUMN)) {
      const text = cells.filter(isFilled).join(', ').slice(0, 200);
      if (card.properties.length > 0) options.onWarning?.(`The row names nobody, and was left out: ${text}`, line);
      continue;
    }
    const keeping: ReadRow['keeping'] = (isKept) => {
      const columns = base.columns.map((mapped, index) =>
        mapped.isAppended && isKept(mapped.header, plainCell(cells[index] ?? ''))
          ? { ...mapped, column: undefined }
          : mapped,
      );
      return cardOfCells(cells, { ...base, columns, warn() {} });
    };
    yield { card, line, ...(warnings.length > 0 && { warnings }), ...(hasAppended && { keeping }) };
  }
}

/**
 * Reads the rows of a list as 3.0 cards. A broken row is a result like the others. Before the first result, it throws if
 * the list is not one of contacts, or if a date is unclear and `dateOrder` is not given.
 */
export function* readTable(all: readonly Row[], options: TableOptions): Generator<TableResult> {
  const { today, map, onWarning } = options;
  const start = findStart(all, chosenHeaders(map));
  const { header } = start;
  const rows = header ? rowsBelow(header, all) : rowsAfterTitles(start, all, options);
  const readable = rows.filter(isCellRow);
  const mapping = mapColumns(namesOf(start, readable), readable, map);
  const { columns, report, program } = mapping;
  const isList = start.evidence > 0 || report.some(({ by }) => by === 'option');
  if (isList || columns.length > 1)
    options.onMapping?.({ program: program ?? null, headerLine: header?.line ?? null, columns: report });
  refuseOtherLayouts(all.filter(isCellRow), mapping);
  if (!isList) throw new NoContactsError('no header names a phone or an email, and no column holds them');

  for (const remark of remarksOn(mapping, readable)) onWarning?.(remark, null);
  refuseIfNameless(readable, mapping);
  const readDate = dateReader(today);
  const { order, assumedFor } = options.dateOrder
    ? { order: options.dateOrder, assumedFor: undefined }
    : inferDateOrder(dateCells(readable, columns), readDate, mapping.isDayFirst);
  if (assumedFor) {
    const reading = `Dates such as "${assumedFor.cell}" were read with the day first, as the headers' language has it.`;
    onWarning?.(`${reading} If that is wrong, undo and give --date-order mdy.`, assumedFor.line);
  }

  if (header) yield* rowsAbove(header, all);
  yield* resultsOf(
    rows,
    header && header.cells.findLastIndex(isFilled) + 1,
    { columns, dateOrder: order, readDate, today },
    options,
  );
}
