import { Buffer } from 'node:buffer';
import { Uint8ArrayReader, Uint8ArrayWriter, ZipWriter } from '@zip.js/zip.js';
import readExcelFile from 'read-excel-file/universal';
import { messageOf, TempodexError } from '../../base/errors.js';
import { LIMITS } from '../../vcard/limits.js';
import { defuse } from '../csv/formulas.js';
import type { CellRow } from '../csv/reading/rows.js';
import { formatsIn, withNumbersAsShown } from './number-formats.js';
import { takeUnread, type Unread, warningsOf } from './unread.js';
import { type ArchivedFile, checkExpandedSize, expandedSizeOf } from './zip.js';

// read-excel-file unpacks whatever it is given, and fills a sheet out to its furthest cell. So it is given a copy of
// the workbook that has passed our limits.

export interface Sheet {
  readonly name: string;
  readonly rows: readonly CellRow[];
}

const SAVE_AS_CSV = 'Open it in a spreadsheet program, save it as CSV, and import that.';
const PART = /^xl\/.*\.(?:xml|rels)$/;
const MOST_ROWS = 1_048_576;
const ROW_OR_CELL = /<(?:\w{1,20}:)?(row|c)(\s[^<>]{0,1000})>/g;

/** The parts of a workbook that are read. */
export const workbookParts = (files: readonly ArchivedFile[]) => files.filter(({ path }) => PART.test(path));

const columnNumber = (letters: string) => [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0);

/** Rows times columns, up to the furthest cell that holds something. Formatting alone often reaches much further. */
function extentOf(xml: string): number {
  let [rows, columns, lastRow] = [0, 0, 0];
  for (const [, tag, attributes = ''] of xml.matchAll(ROW_OR_CELL)) {
    const [, letters = '', row = '0'] = /\sr\s*=\s*["']([A-Z]*)([^"']*)/.exec(attributes) ?? [];
    lastRow = Math.max(lastRow, Number(row));
    if (tag === 'row' || attributes.endsWith('/')) continue;
    [rows, columns] = [Math.max(rows, lastRow), Math.max(columns, columnNumber(letters))];
  }
  return lastRow <= MOST_ROWS ? Math.max(rows * columns, lastRow) : Infinity;
}

/** The library would read a cell with an error such as #NAME? as empty. As text, it can be pointed out. */
const withErrorsAsText = (xml: string) => xml.replace(ROW_OR_CELL, (tag) => tag.replace(/\st="e"/, ' t="str"'));

const xmlOf = async ({ read }: ArchivedFile) => Buffer.from(await read()).toString('latin1');

async function checkedCopy(files: readonly ArchivedFile[], unread: Unread): Promise<ArrayBuffer> {
  const parts = workbookParts(files);
  checkExpandedSize(expandedSizeOf(parts), LIMITS.workbookBytes, 'workbook', SAVE_AS_CSV);
  const copy = new ZipWriter(new Uint8ArrayWriter(), { level: 0, dataDescriptor: false });
  let cells = 0;
  const styles = parts.find(({ path }) => path === 'xl/styles.xml');
  const formats = styles ? formatsIn(await xmlOf(styles)) : [];
  for (const part of parts) {
    const xml = takeUnread(await xmlOf(part), unread);
    const isSheet = /<(?:\w{1,20}:)?sheetData/.test(xml);
    cells += isSheet ? extentOf(xml) : 0;
    if (cells > LIMITS.workbookCells) {
      const message = `The workbook has more cells than the limit of ${LIMITS.workbookCells.toLocaleString('en')}.`;
      throw new TempodexError('invalid-input', message, { hint: SAVE_AS_CSV });
    }
    const readable = isSheet ? withNumbersAsShown(withErrorsAsText(xml), formats) : xml;
    await copy.add(part.path, new Uint8ArrayReader(Buffer.from(readable, 'latin1')));
  }
  return Uint8Array.from(await copy.close()).buffer;
}

/** A cell as a CSV file of ours would have it. */
function textOf(cell: unknown): string {
  if (cell instanceof Date) return Number.isNaN(cell.getTime()) ? '#VALUE!' : cell.toISOString().slice(0, 10);
  return cell === null ? '' : defuse(`${cell}`).replace(/^'(?=[+-]\d)/, '');
}

function rowsOf(data: readonly (readonly unknown[])[]): CellRow[] {
  return data.flatMap((values, index) => {
    if (values.every((value) => value === null)) return [];
    const numeric = [...values.keys()].filter((at) => typeof values[at] === 'number');
    return { line: index + 1, cells: values.map(textOf), numeric };
  });
}

function* cellsIn(sheets: readonly Sheet[]): Generator<string> {
  for (const { rows } of sheets) for (const { cells } of rows) yield* cells;
}

/** The sheets of an xlsx workbook that hold anything. */
export async function sheetsOf(files: readonly ArchivedFile[], warn: (message: string) => void): Promise<Sheet[]> {
  try {
    const unread: Unread = { comments: [], formulas: [], links: [] };
    const read = await readExcelFile(await checkedCopy(files, unread));
    const sheets = read.map(({ sheet, data }) => ({ name: sheet, rows: rowsOf(data) }));
    for (const warning of warningsOf(unread, cellsIn(sheets))) warn(warning);
    return sheets.filter(({ rows }) => rows.length > 0);
  } catch (cause) {
    if (cause instanceof TempodexError) throw cause;
    const message = `It is an Excel workbook that cannot be read (${messageOf(cause).slice(0, 200)}).`;
    throw new TempodexError('invalid-input', message, { hint: SAVE_AS_CSV, cause });
  }
}
