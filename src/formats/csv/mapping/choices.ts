import { TempodexError } from '../../../base/errors.js';
import type { ReadOptions } from '../../types.js';
import { headerKey } from '../columns.js';
import { columnOfField, FIELD_NAMES, fieldOfColumn, IGNORE, KEEP } from './fields.js';
import { guessFromHeader } from './guess.js';

// The user's word on what a column holds, as given with `--map`.

type Choices = ReadOptions['map'];

const OTHER_SPELLINGS: ReadonlyMap<string, string> = new Map([
  ['skip', IGNORE],
  ['none', IGNORE],
  ['adr', 'address'],
]);

/** A field may also be given as any header that we would understand, such as "Mobile Phone". */
function fieldNamed(text: string): string {
  const word = text.trim().toLowerCase();
  if (word === KEEP || word === IGNORE) return word;
  const column = columnOfField(text, '') ?? guessFromHeader(text).column;
  const field = OTHER_SPELLINGS.get(word) ?? (column && fieldOfColumn(column));
  if (field !== undefined) return field;
  throw new TempodexError('usage', `There is no field "${text}" to map a column to.`, {
    hint: `Choose from ${FIELD_NAMES.join(', ')}. A phone, email, URL or address may have a label, as in phone:work.`,
  });
}

/** Throws if a field is unknown. */
export function checkChoices(choices: Choices = {}): void {
  for (const field of Object.values(choices)) fieldNamed(field);
}

/** The keys of the headers that the user named, as opposed to numbered. */
export function chosenHeaders(choices: Choices = {}): Set<string> {
  return new Set(
    Object.keys(choices)
      .map(headerKey)
      .filter((key) => !/^\d*$/.test(key)),
  );
}

/** Whether the user's name for a column is its header, or its number from 1. */
export function namesColumn(name: string, header: string, number: number): boolean {
  const key = headerKey(name);
  if (key === '') return name.trim() !== '' && name.trim() === header;
  return key === headerKey(header) || key === `${number}` || key === `column${number}`;
}

/** A number goes before a header, which two columns may share. */
export function chosenField(choices: Choices = {}, header: string, number: number): string | undefined {
  const fitting = Object.entries(choices).filter(([name]) => namesColumn(name, header, number));
  const [, field] = fitting.find(([name]) => namesColumn(name, '', number)) ?? fitting[0] ?? [];
  return field === undefined ? undefined : fieldNamed(field);
}
