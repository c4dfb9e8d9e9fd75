import type { Entry } from '../entry.js';
import { digitsIn, isEmail, isPhone, withoutDirectionMarks } from '../mapping/content.js';
import { standardLabel } from '../mapping/words.js';

// Takes apart a cell of phones or emails as people fill one in: "07700 900101 (mob); 0113 496 0000". A cell is split
// only if every piece is a whole phone or email, since a slash or a comma may also be part of one number.

/** One phone or email of a cell. */
export interface Address {
  readonly name: 'TEL' | 'EMAIL';
  readonly value: string;
  readonly label?: string | undefined;
  /** The "Ida Voss" of `Ida Voss <ida@example.org>`. */
  readonly owner?: string | undefined;
}

const LONGEST_CELL = 2000;
const SEPARATOR = /\s*(?:[;|\r\n]|:::|,(?=\s|\+|0[1-9]|\S*@)| (?:or|and|oder|und|ou|of|o|e|y|&) )\s*/i;
const NAMED_EMAIL = /^(?:"([^"]*)"|([^<>@"]*))\s*<([^<>]+)>[\s;,]*/;
const LABEL_BEFORE = /^(\p{L}[\p{L} .]{0,20}):\s*(.+)$/u;
const LABEL_AFTER = /^(.+?)\s*\((\p{L}[\p{L} .'’]{0,30})\)$/u;
const INITIALS: Readonly<Record<string, string>> = { m: 'Mobile', c: 'Mobile', h: 'Home', w: 'Work', f: 'Fax' };

/** What people write where they have nothing to write. */
export const isPlaceholder = (cell: string) => /^(?:[-–—?./\s]+|n\/?a|none|null)$/i.test(cell);

function bare(text: string): Address | undefined {
  if (isEmail(text)) return { name: 'EMAIL', value: text.replace(/^mailto:/i, '') };
  // A program that held the number as a decimal wrote .0 after it, which would be dialled.
  const number = text.replace(/^(?:tel:|')/i, '').replace(/^([1-9]\d{8,})\.0$/, '$1');
  return isPhone(number) ? { name: 'TEL', value: number } : undefined;
}

function labelled(text: string): Address | undefined {
  const [before, after] = [LABEL_BEFORE.exec(text), LABEL_AFTER.exec(text)];
  const [word = '', value = ''] = before ? [before[1], before[2]] : [after?.[2], after?.[1]];
  const address = bare(value);
  if (!address || /^(?:tel|phone|e-?mail)\.?$/i.test(word)) return address;
  const initial = word.length === 1 ? INITIALS[word.toLowerCase()] : undefined;
  return { ...address, label: initial ?? standardLabel(word) ?? word };
}

/** In "030/1234567" the slash follows an area code, and in "0113 496 0000/1" it begins another ending. */
function splitFurther(piece: string): string[] {
  const words = piece.split(/[\s/]+/);
  if (words.every(isEmail)) return words;
  const numbers = piece.split(/\s*\/\s*|\s+(?=\+\d)/);
  const isShortPair = !/^(?:\+|00)/.test(piece) && numbers.every((number) => digitsIn(number) === 8);
  return isShortPair || numbers.every((number) => digitsIn(number) >= 9) ? numbers : [piece];
}

function namedEmails(cell: string): Address[] | undefined {
  const found: Address[] = [];
  for (let rest = cell; rest !== ''; ) {
    const [whole, quoted, plain, value = ''] = NAMED_EMAIL.exec(rest) ?? [];
    if (whole === undefined || !isEmail(value)) return undefined;
    found.push({ name: 'EMAIL', value, owner: (quoted ?? plain)?.trim() || undefined });
    rest = rest.slice(whole.length);
  }
  return found;
}

/** Nothing, if some part of the cell is neither a phone nor an email. */
export function addressesIn(cell: string): Address[] | undefined {
  if (cell.length > LONGEST_CELL) return undefined;
  const text = withoutDirectionMarks(cell).trim();
  const whole = text.includes('/') ? undefined : bare(text);
  if (whole && !/[\r\n]/.test(text)) return [whole];
  if (text.includes('<')) return namedEmails(text);
  const pieces = text.split(SEPARATOR).filter(Boolean).flatMap(splitFurther);
  const found = pieces.flatMap((piece) => bare(piece) ?? labelled(piece) ?? []);
  return found.length === pieces.length && found.length > 0 ? found : undefined;
}

/** Why a value that stays in its field may not be what the field should hold. */
export function doubtAbout({ name, parts: { value = '' } }: Entry): string | undefined {
  const shown = `"${value.slice(0, 60)}"`;
  if (name === 'EMAIL')
    return /^[^\s@]+@[^\s@]+$/.test(value) ? undefined : `${shown} does not look like one email address.`;
  if (name !== 'TEL') return undefined;
  if (/^\+?\d(?:[.,]\d+)?E\+\d+$/i.test(value))
    return `A spreadsheet has turned a phone number into ${value}, and its last digits may be lost.`;
  if (/^-\d+$/.test(value)) return `A spreadsheet may have worked out a phone number as a sum, which gave ${value}.`;
  const digits = digitsIn(value);
  return digits === 0 || (digits > 17 && !/,,|#/.test(value))
    ? `${shown} does not look like one phone number.`
    : undefined;
}
