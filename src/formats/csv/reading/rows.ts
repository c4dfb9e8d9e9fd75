import type { Buffer } from 'node:buffer';
import { CsvError, parse } from 'csv-parse/sync';
import { LIMITS, mebibytes } from '../../../vcard/limits.js';

export interface CellRow {
  readonly line: number;
  readonly cells: readonly string[];
  /** The places of the cells that a workbook holds as numbers, which have no leading zero. */
  readonly numeric?: readonly number[];
}

export type Row = CellRow | { readonly line: number; readonly error: string };

interface Batch {
  /** Each with the offset just after it. */
  readonly records: { readonly cells: string[]; readonly end: number }[];
  /** Why the record after the last could not be read. */
  readonly fault?: CsvError['code'];
}

const BATCH_ROWS = 500;
const CR = 0x0d;
const LF = 0x0a;

/** The rows of UTF-8 text that are not empty. A broken one costs only its first line: reading goes on from the next. */
export function* rowsOf(bytes: Buffer, delimiter: string): Generator<Row> {
  let offset = 0;
  let line = 1;
  const advance = (end: number) => {
    for (; offset < end; offset++) if (endsLine(bytes, offset)) line++;
  };
  function* rowsIn({ records }: Batch): Generator<Row> {
    const start = offset;
    for (const { cells, end } of records) {
      if (cells.some((cell) => cell.trim() !== '')) yield { line, cells };
      advance(start + end);
    }
  }

  while (offset < bytes.length) {
    const batch = parseBatch(bytes.subarray(offset), delimiter, 'strict');
    yield* rowsIn(batch);
    if (batch.fault === undefined && batch.records.length < BATCH_ROWS) return;
    if (batch.fault === undefined) continue;

    // A quote inside a cell is harmless. One that opens a cell and is not closed must not swallow the rows below.
    const lineEnd = endOfLine(bytes, offset);
    const reach = batch.fault === 'INVALID_OPENING_QUOTE' ? bytes.length : lineEnd;
    const retry = parseBatch(bytes.subarray(offset, reach), delimiter, 'one lenient row');
    if (retry.records.length > 0) yield* rowsIn(retry);
    else {
      const tooLarge = `The row is larger than the limit of ${mebibytes(LIMITS.cardBytes)}.`;
      yield {
        line,
        error: retry.fault === 'CSV_MAX_RECORD_SIZE' ? tooLarge : 'The row has a quote that is not closed.',
      };
      advance(lineEnd);
    }
  }
}

function parseBatch(bytes: Buffer, delimiter: string, mode: 'strict' | 'one lenient row'): Batch {
  const records: Batch['records'] = [];
  try {
    parse(bytes, {
      delimiter,
      record_delimiter: ['\r\n', '\n', '\r'],
      trim: true,
      relax_column_count: true,
      relax_quotes: mode !== 'strict',
      max_record_size: LIMITS.cardBytes,
      to: mode === 'strict' ? BATCH_ROWS : 1,
      on_record: (cells: string[], { bytes: end }) => {
        records.push({ cells, end });
        return null;
      },
    });
    return { records };
  } catch (error) {
    if (error instanceof CsvError) return { records, fault: error.code };
    throw error;
  }
}

function endsLine(bytes: Buffer, at: number): boolean {
  return bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF);
}

function endOfLine(bytes: Buffer, start: number): number {
  let end = start;
  while (end < bytes.length - 1 && !endsLine(bytes, end)) end++;
  return end + 1;
}
