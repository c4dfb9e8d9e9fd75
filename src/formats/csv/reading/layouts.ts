import { TempodexError } from '../../../base/errors.js';
import { headerKey } from '../columns.js';
import { mostly } from '../mapping/content.js';
import { guessFromHeader } from '../mapping/guess.js';
import { holdsAddress } from '../mapping/header.js';
import type { Mapping } from '../mapping/mapping.js';
import type { CellRow } from './rows.js';

// Lists in which a row is not one contact. Read as if it were, they would give one person's phone to another.

const SEARCHED_ROWS = 40;
const MAILBOX =
  /\s*(?:(?:"[^"\r\n]{0,200}"|[^<>@"\d,;\t\r\n]{1,100}(?:, [^<>@"\d,;\t\r\n]{1,100})?) ?<[^\s<>@]+@[^\s<>@]+>|[^\s<>@",;]+@[^\s<>@",;]+)[ ,;]*/gy;

const namesSomeone = (header: string) => /^F?N$/.test(guessFromHeader(header).column?.name ?? '');

/** The recipients of a pasted "To:" line, a row each. Nothing, if the text is anything else. */
export function rowsOfRecipients(text: string): CellRow[] | undefined {
  if (!text.slice(0, 4096).includes('<')) return undefined;
  const rows: CellRow[] = [];
  for (const [index, written] of text.split(/\r\n?|\n/).entries()) {
    const line = written.replace(/^(?:to|b?cc):/i, '').trim();
    const recipients = line.match(MAILBOX) ?? [];
    if (recipients.join('') !== line) return undefined;
    for (const recipient of recipients)
      rows.push({ line: index + 1, cells: [recipient.replace(/[,;]? *$/, '').trim()] });
  }
  return rows;
}

/** Whether the headers run down the first column. */
function isOnItsSide(rows: readonly CellRow[]): boolean {
  const top = rows.slice(0, SEARCHED_ROWS).map(({ cells: [header = '', ...values] }) => ({
    header,
    values: values.filter(Boolean),
  }));
  const headsAddresses = ({ header, values }: (typeof top)[number]) =>
    /^(?:TEL|EMAIL)$/.test(guessFromHeader(header).column?.name ?? '') && mostly(values, holdsAddress);
  const headsNames = ({ header, values }: (typeof top)[number]) =>
    namesSomeone(header) &&
    values.length > 0 &&
    values.every((value) => !holdsAddress(value) && !guessFromHeader(value).column);
  return top.some(headsNames) && top.some(headsAddresses);
}

/** The column at which a second list begins: it repeats the header of the names, and the one after it. */
function secondListIn({ report }: Mapping) {
  const keys = report.map(({ header }) => headerKey(header ?? ''));
  return report.find(({ header, field, sample }, index) => {
    if (header === null || field !== null || sample === null || !namesSomeone(header)) return false;
    const first = keys.indexOf(headerKey(header));
    return first + 1 < index && keys[first + 1] !== '' && keys[first + 1] === keys[index + 1];
  });
}

/** `rows` includes the header. */
export function refuseOtherLayouts(rows: readonly CellRow[], mapping: Mapping): void {
  if (mapping.report.every(({ by }) => by !== 'option') && isOnItsSide(rows)) {
    throw new TempodexError('invalid-input', 'Nothing was imported: its headers run down the first column.', {
      hint: 'Give each contact a row, with the headers above. A spreadsheet does that with Paste Special and Transpose.',
    });
  }
  const second = secondListIn(mapping);
  if (second) {
    throw new TempodexError('invalid-input', `Nothing was imported: a second list begins at column ${second.number}.`, {
      hint: `Move it below the first. If each row is one contact after all, give --map "${second.number}=keep".`,
    });
  }
}
