import type StringWidth from 'string-width';
import { safe } from '../terminal.js';

/** One very long cell does not push the rest of its column off the screen. */
const WIDEST_COLUMN = 40;

/** Loaded only when it is needed, as that takes longer than a search does. */
const stringWidth: typeof StringWidth = (text) => require('string-width').default(text);

/** How many cells of a terminal the text takes. */
export function widthOf(text: string): number {
  // Latin letters take one each, and measuring them properly would slow a long list down.
  return /^[ -~À-ɏ]*$/.test(text) ? text.length : stringWidth(text);
}

export function pad(text: string, width: number): string {
  return text + ' '.repeat(Math.max(width - widthOf(text), 0));
}

/** Breaks text into lines of at most `width` cells at its spaces. A longer word stays whole, so it can be copied. */
export function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const last = lines.at(-1);
    if (last !== undefined && widthOf(last) + 1 + widthOf(word) <= width) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}

/** Lines rows up in columns, with every cell made safe. A column that is empty in every row is left out. */
export function table(rows: readonly (readonly string[])[], indent = ''): string[] {
  const cells = rows.map((row) => row.map(safe));
  const widths: number[] = [];
  for (const row of cells) {
    for (const [index, cell] of row.entries())
      widths[index] = Math.max(widths[index] ?? 0, Math.min(widthOf(cell), WIDEST_COLUMN));
  }
  return cells.map(
    (row) =>
      indent +
      row
        .flatMap((cell, index) => (widths[index] ? pad(cell, widths[index]) : []))
        .join('  ')
        .trimEnd(),
  );
}
