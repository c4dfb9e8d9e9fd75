import { type Property, parameter } from './card.js';
import type { Head } from './head.js';

/**
 * How a value is laid out, which decides what its commas and semicolons mean. Commas divide a `list`, semicolons divide
 * `components`, and `lists` are components of which each may be a list.
 */
export type Shape = 'text' | 'list' | 'components' | 'lists' | 'uri';

const NAMES_BY_SHAPE: Readonly<Record<Shape, readonly string[]>> = {
  text: ['FN', 'NOTE', 'TITLE', 'ROLE', 'LABEL', 'MAILER', 'EMAIL', 'NAME', 'SORT-STRING', 'X-ABLABEL'],
  list: ['NICKNAME', 'CATEGORIES'],
  components: ['ORG'],
  lists: ['N', 'ADR'],
  uri: ['URL', 'UID', 'SOURCE', 'FBURL', 'IMPP', 'PHOTO', 'LOGO'],
};

const SHAPES: ReadonlyMap<string, Shape> = new Map(
  Object.entries(NAMES_BY_SHAPE).flatMap(([shape, names]) => names.map((name) => [name, shape as Shape] as const)),
);

export const BINARY_NAMES: ReadonlySet<string> = new Set(['PHOTO', 'LOGO', 'SOUND', 'KEY']);

/** More properties that hold one text. They count only in writing, as a stored value must read as it always did. */
const ALSO_TEXT =
  /^(?:UID|TEL|TZ|BIRTHPLACE|DEATHPLACE|EXPERTISE|HOBBY|INTEREST|PRONOUNS|X-(?:VCARD3-(?:LABEL|MAILER|NAME|SORT-STRING)|ABRELATEDNAMES|PHONETIC-[\w-]+|MAIDENNAME|SPOUSE|MANAGER|ASSISTANT|EVOLUTION-(?:FILE-AS|SPOUSE|MANAGER|ASSISTANT)))$/;
const ALSO_URI = /^(?:(?:X-)?SOCIALPROFILE|CALURI|CALADRURI|RELATED|SOUND|KEY)$/;

/** The shape in which a property is written. Nothing if we do not know the property. */
export function shapeOf(property: Property): Shape | undefined {
  const { name, value } = property;
  const shape = SHAPES.get(name);
  if (shape !== undefined && shape !== 'uri') return shape;
  // No reader looks for an escape in a data: URI's head.
  if (BINARY_NAMES.has(name) && /^data\\?:/i.test(value)) return undefined;
  const type = parameter(property, 'VALUE')?.toLowerCase();
  if (type === 'text' || (type !== 'uri' && ALSO_TEXT.test(name))) return 'text';
  return shape ?? (type === 'uri' || ALSO_URI.test(name) ? 'uri' : undefined);
}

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
    const literal = shape === 'text' || (mark === ',' ? shape === 'components' || shape === 'lists' : shape === 'list');
    return literal ? `${slashes}\\${mark}` : found;
  });
}
