import type { ColumnMapping, TableMapping } from '../../formats/types.js';
import { count, safe } from '../terminal.js';
import { table } from './columns.js';

const SAMPLE_LENGTH = 40;

function readingOf({ field, by }: ColumnMapping): string {
  if (field === null) return 'not understood';
  return by === 'content' ? `${field} (by its cells)` : field;
}

function rowOf(column: ColumnMapping): string[] {
  const sample = [...(column.sample ?? '')];
  const shown = sample.length > SAMPLE_LENGTH ? [...sample.slice(0, SAMPLE_LENGTH - 1), '…'] : sample;
  return [`${column.number}`, column.header ?? '', readingOf(column), shown.join('')];
}

/** How the columns of a list were read. A program's export has dozens of empty ones, which are only counted. */
export function mappingLines({ file, sheet, program, headerLine, columns }: TableMapping): string[] {
  const shown =
    program === null
      ? columns.filter(({ header, sample }) => header ?? sample)
      : columns.filter(({ sample }) => sample);
  const empty = program === null ? 0 : columns.length - shown.length;
  const place = sheet === null ? file : `${file}, sheet ${sheet}`;
  const header = headerLine === null ? 'no header' : `header on line ${headerLine}`;
  return [
    `${safe(place)} (${program === null ? header : `${program}, ${header}`}):`,
    ...table([['', 'Column', 'Field', 'Sample'], ...shown.map(rowOf)], '  '),
    ...(empty > 0 ? [`  and ${count(empty, 'empty column')}`] : []),
    '',
  ];
}
