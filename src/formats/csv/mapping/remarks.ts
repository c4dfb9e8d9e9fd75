import type { ColumnMapping } from '../../types.js';
import type { CellRow } from '../reading/rows.js';
import type { Mapping } from './mapping.js';

const nameOf = ({ header, number }: ColumnMapping) => (header === null ? `column ${number}` : `"${header}"`);
const optionFor = ({ header, number }: ColumnMapping) =>
  `--map "${header?.match(/^[^"$`\\!]+$/)?.[0] ?? number}=FIELD"`;

/** The columns of phones and postal codes in which a workbook holds a number. */
function numericColumns({ columns, report }: Mapping, rows: readonly CellRow[]): ColumnMapping[] {
  const numeric = new Set(rows.flatMap((row) => row.numeric ?? []));
  return report.filter((_, index) => {
    const column = columns[index]?.column;
    return numeric.has(index) && (column?.name === 'TEL' || column?.part === 'code');
  });
}

/** What the user has to be told of a mapping. A column with nothing in it does not matter. */
export function* remarksOn(mapping: Mapping, rows: readonly CellRow[]): Generator<string> {
  const filled = mapping.report.filter(({ sample }) => sample !== null);
  const unknown = filled.filter(({ field }) => field === null);
  if (unknown[0]) {
    const names = unknown.map(nameOf).join(', ');
    yield `Not understood, and kept only as text: ${names}. To choose a field, give ${optionFor(unknown[0])}.`;
  }
  const guessed = filled.filter(({ by }) => by === 'content');
  if (guessed[0]) {
    const readings = guessed.map((column) => `${nameOf(column)} as ${column.field?.split(':')[0]}`).join(', ');
    yield `Going by the cells, read ${readings}. To choose another field, give ${optionFor(guessed[0])}.`;
  }
  const numeric = numericColumns(mapping, rows);
  if (numeric.length > 0)
    yield `Some cells of ${numeric.map(nameOf).join(', ')} are stored as numbers, so a leading 0 or + may be missing.`;
}
