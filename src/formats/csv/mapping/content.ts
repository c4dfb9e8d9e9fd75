import { headerKey } from '../columns.js';
import { keysInAnyLanguage } from './languages.js';
import { standardLabel } from './words.js';

// What a cell looks like, whatever its header says.

const LONGEST_VALUE = 400;
const MOST = 0.65;
const HONORIFICS = keysInAnyLanguage(({ honorifics }) => honorifics);
const FILLER_HEADERS = keysInAnyLanguage(({ filler }) => filler?.headers);
const FILLER_CELLS = keysInAnyLanguage(({ filler }) => filler?.cells);

const EMAIL = /^(?:mailto:)?[^\s@<>(),;:"/]+@[^\s@<>(),;:"/]+\.[^\s@<>(),;:"/]+$/i;
const PHONE = /^\(?\+?[\d\s()./\u2010-\u2015-]+(?:(?:x|ext\.?)\s?\d+)?$/i;
/** Dates, times, amounts, IP addresses, US postal codes and social security numbers. */
const OTHER_NUMBER =
  /^(?:\d{1,2}([./-]) ?\d{1,2}\1 ?\d{2,4}|\d{4}([./-])\d{1,2}\2\d{1,2}|-?\d+\.\d+|\d{1,3}(?:\.\d{1,3}){3}|\d{5}-\d{4}|\d{3}-\d\d-\d{4})$/;

/** Phones put these around a number that is copied, and they would not be dialled. */
export function withoutDirectionMarks(text: string): string {
  return text.replace(/[\u061c\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]/g, '');
}

export const digitsIn = (text: string) => text.replace(/\D/g, '').length;

export const isEmail = (text: string) => text.length < LONGEST_VALUE && EMAIL.test(text);

export function isPhone(text: string): boolean {
  const digits = digitsIn(text);
  return digits >= 7 && digits <= 17 && text.length < 40 && PHONE.test(text) && !OTHER_NUMBER.test(text);
}

/** The first of the values that a cell may hold. */
function firstValue(cell: string): string {
  const text = withoutDirectionMarks(cell.slice(0, LONGEST_VALUE)).trim();
  return (/<([^<>]+)>/.exec(text)?.[1] ?? text.split(/[;,\n|]| \/ | ::: /)[0] ?? '').trim();
}

export const holdsEmail = (cell: string) => isEmail(firstValue(cell));
export const holdsPhone = (cell: string) => isPhone(firstValue(cell));

/** A bare run of digits may as well be a customer's number. One that is written as people write phones is not. */
export function holdsEvidentPhone(cell: string): boolean {
  const text = firstValue(cell);
  return isPhone(text) && (text.startsWith('+') || (digitsIn(text) >= 9 && /^0[1-9]|\D/.test(text)));
}

export const holdsUrl = (cell: string) => /^(?:https?:\/\/|www\.)\S+$/i.test(cell);

export const holdsLabel = (cell: string) => standardLabel(cell) !== undefined;

export function holdsHonorific(cell: string): boolean {
  return HONORIFICS.has(headerKey(cell)) || HONORIFICS.has(headerKey(cell.split(/[\s.]/)[0] ?? ''));
}

/** People put emoji and remarks into names, so this only rules out what is plainly something else. */
export function holdsName(cell: string): boolean {
  const isWords =
    cell.length < 70 && /^\P{N}*\p{L}/u.test(cell) && !/@|\d{3}/.test(cell) && cell.split(/\s+/).length <= 6;
  return isWords && !HONORIFICS.has(headerKey(cell)) && !holdsLabel(cell);
}

/** A house number beside words. */
export const holdsStreet = (cell: string) => /\d/.test(cell) && /\p{L}{3}/u.test(cell) && /\s/.test(cell);

export function mostly(cells: readonly string[], holds: (cell: string) => boolean): boolean {
  return cells.length > 0 && cells.filter(holds).length >= MOST * cells.length;
}

/** Whether Outlook fills this column in by itself. */
export const takesFiller = (header: string) => FILLER_HEADERS.has(headerKey(header).replace(/\d/g, ''));

export const isFillerWord = (cell: string) => FILLER_CELLS.has(headerKey(cell));

const wordsOf = (text: string) => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];

/** Whether each word of the text is in one of the others. */
export function addsNothingTo(others: readonly string[], text: string): boolean {
  const known = new Set(wordsOf(others.join(' ')));
  return wordsOf(text).every((word) => known.has(word));
}

/** Whether the header is Outlook's "E-mail Display Name", in any language. */
export const takesMadeUpName = (header: string) =>
  /mail|messagerie|courrier|corre|posta/i.test(header) && /n(?:ame|aam|om)/i.test(header);

/** Whether Outlook made the cell up from the row's name and email, as it does "Ada Lovelace (ada@example.org)". */
export function isMadeUpName(cell: string, row: readonly string[], index: number): boolean {
  const others = row.filter((other, at) => at !== index && !other.endsWith(')'));
  return cell.length < LONGEST_VALUE && addsNothingTo(others, cell);
}
