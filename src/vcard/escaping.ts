import type { Head } from './head.js';

/** How a value is laid out, which decides what its commas and semicolons mean. */
type Shape = 'text' | 'list' | 'components' | 'uri';

const NAMES_BY_SHAPE: Readonly<Record<Shape, readonly string[]>> = {
  text: ['FN', 'NOTE', 'TITLE', 'ROLE', 'LABEL', 'MAILER', 'EMAIL', 'NAME', 'SORT-STRING', 'X-ABLABEL'],
  list: ['NICKNAME', 'CATEGORIES'],
  components: ['N', 'ADR', 'ORG'],
  uri: ['URL', 'UID', 'SOURCE', 'FBURL', 'IMPP', 'PHOTO', 'LOGO'],
};

const SHAPES: ReadonlyMap<string, Shape> = new Map(
  Object.entries(NAMES_BY_SHAPE).flatMap(([shape, names]) => names.map((name) => [name, shape as Shape] as const)),
);

const BINARY_NAMES: ReadonlySet<string> = new Set(['PHOTO', 'LOGO', 'SOUND', 'KEY']);

export function holdsUri(head: Head): boolean {
  return SHAPES.get(head.name) === 'uri';
}

/** Whether base64 in this property only wraps text. */
export function holdsText(head: Head): boolean {
  return !BINARY_NAMES.has(head.name) && (SHAPES.has(head.name) || head.name === 'TEL' || head.charset !== undefined);
}

/** Escapes the real line breaks in a 3.0 or 4.0 value. A backslash before one was meant to escape it. */
export function escapeLineBreaks(value: string): string {
  if (!value.includes('\n') && !value.includes('\r')) return value;
  return value.replace(/\\\\|\\?(?:\r\n|[\r\n])/g, (found) => (found === '\\\\' ? found : '\\n'));
}

/**
 * Respells a 2.1 value with the escapes of 3.0. In 2.1 a comma is only a comma, and a backslash escapes nothing but a
 * separator, so `C:\new` has no line break in it.
 */
export function escapeLegacy(name: string, value: string): string {
  const shape = SHAPES.get(name);
  return value.replace(/(\\*)([,;]|\r\n|[\r\n])|\\+/g, (found, slashes: string | undefined, mark: string) => {
    if (slashes === undefined) return found + found;
    if (mark !== ',' && mark !== ';') return `${slashes}${slashes}\\n`;
    if (slashes.length % 2 === 1) return found;
    const literal = shape === 'text' || shape === (mark === ',' ? 'components' : 'list');
    return literal ? `${slashes}\\${mark}` : found;
  });
}
