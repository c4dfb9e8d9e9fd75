import { TempodexError } from '../base/errors.js';

const MEBIBYTE = 1024 * 1024;

/** What the readers take. Each is far above real use; below them, time and memory grow in step with the input. */
export const LIMITS = {
  /** A vCard file, which is read a card at a time. */
  fileBytes: 1024 * MEBIBYTE,
  /** A file that is decoded whole (CSV, JSON, YAML, anything in UTF-16), and so has to fit in one string. */
  textBytes: 500 * MEBIBYTE,
  /** One card, or one row of a CSV file. */
  cardBytes: 16 * MEBIBYTE,
  /** Lines of one card before unfolding. A photo that fills the card takes half as many. */
  cardLines: 500_000,
  /** Cards inside one another, the outermost included. */
  nesting: 8,
  /** Files and folders in a zip archive. */
  archiveEntries: 50_000,
  /** What the files that are read from one archive expand to. */
  archiveBytes: 500 * MEBIBYTE,
  /** What a workbook expands to. It is held in memory several times over. */
  workbookBytes: 200 * MEBIBYTE,
  /** Rows times columns in a workbook, up to the last cell of each sheet that holds something. */
  workbookCells: 20_000_000,
  /** Columns of a list. */
  columns: 2000,
} as const;

export function mebibytes(bytes: number): string {
  return `${Math.ceil(bytes / MEBIBYTE)} MiB`;
}

/** Refuses a file by its size alone, so that a caller can ask before reading it. */
export function checkFileSize(bytes: number, limit: number = LIMITS.fileBytes): void {
  if (bytes <= limit) return;
  throw new TempodexError('invalid-input', `The file holds ${mebibytes(bytes)}; the limit is ${mebibytes(limit)}.`, {
    hint: 'Split it into smaller files and import those.',
  });
}
