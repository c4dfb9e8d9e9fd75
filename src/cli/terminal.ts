import { clearLine, cursorTo } from 'node:readline';

const STYLES = {
  bold: [1, 22],
  dim: [2, 22],
  red: [31, 39],
  green: [32, 39],
  yellow: [33, 39],
  cyan: [36, 39],
  whiteOnBlack: ['97;40', '39;49'],
} as const;

/** Phones put these around a number that is copied. The one that reverses text is no such mark, and stays in sight. */
const DIRECTION_MARKS = /[\u061c\u200e\u200f\u202a-\u202d\u2066-\u2069]/g;

/** Text from a card or a server on one line, unable to move the cursor or turn the line around. */
export function safe(text: string): string {
  return text
    .replace(/\r?\n/g, ' ⏎ ')
    .replace(DIRECTION_MARKS, '')
    .replace(/[\p{Cc}\u2028\u2029\u202e]/gu, (character) => (character === '\t' ? ' ' : '\ufffd'));
}

/** Colours text for standard output, if that is a terminal that wants it. */
export function paint(style: keyof typeof STYLES, text: string): string {
  if (!process.stdout.isTTY || !process.stdout.hasColors() || process.env.NO_COLOR) return text;
  const [on, off] = STYLES[style];
  return `\x1b[${on}m${text}\x1b[${off}m`;
}

function eraseProgress(): void {
  if (!process.stderr.isTTY) return;
  cursorTo(process.stderr, 0);
  clearLine(process.stderr, 1);
}

/** Prints results. What is not our own text must have been through `safe`. */
export function print(...lines: readonly (string | readonly string[])[]): void {
  const all = lines.flat();
  if (all.length === 0) return;
  eraseProgress();
  process.stdout.write(`${all.join('\n')}\n`);
}

export function printJson(value: unknown): void {
  const escaped = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  print(JSON.stringify(value, null, 2).replace(/[\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g, escaped));
}

/** Prints lines to standard error, each made safe. */
export function warn(...lines: readonly string[]): void {
  eraseProgress();
  process.stderr.write(lines.map((line) => `${safe(line)}\n`).join(''));
}

/** Shows how far long work has come, on a terminal only. The next output replaces it. */
export function showProgress(label: string, done: number, total?: number): void {
  if (!process.stderr.isTTY) return;
  const filled = Math.round((20 * done) / (total || 1));
  const state = total
    ? `${'█'.repeat(filled).padEnd(20, '░')} ${number(done)} of ${number(total)}`
    : done > 0
      ? number(done)
      : '…';
  eraseProgress();
  process.stderr.write(`${safe(label)} ${state}`.slice(0, (process.stderr.columns || 80) - 1));
}

export function number(value: number): string {
  return String(value).replace(/\B(?=(?:\d{3})+$)/g, ',');
}

/** @example count(2, 'contact') // '2 contacts' */
export function count(value: number, noun: string, plural = `${noun}s`): string {
  return `${number(value)} ${value === 1 ? noun : plural}`;
}
