/** What a spreadsheet would run. Leading apostrophes count, so that adding one can always be undone. */
const FORMULA = /^['\s]*[=+\-@]|^'*[\t\r]/;
const PHONE_OR_YEARLESS_DATE = /^(?:\+\d[\w ()./,;#*-]*|--\d\d-\d\d)$/;

/** Makes a spreadsheet take the cell as text. */
export function defuse(cell: string): string {
  return FORMULA.test(cell) ? `'${cell}` : cell;
}

/** Like `defuse`, but with a space where it can: an apostrophe would become part of the number at Google or Outlook. */
export function defuseNumber(cell: string): string {
  return PHONE_OR_YEARLESS_DATE.test(cell) ? ` ${cell}` : defuse(cell);
}

/** The text of a cell that we defused, or that someone wrote as `="0123"` to keep its leading zero. */
export function plainCell(cell: string): string {
  if (cell.startsWith("'")) return FORMULA.test(cell.slice(1)) ? cell.slice(1) : cell;
  return /^="([^"]*)"$/.exec(cell)?.[1] ?? cell;
}
