import { Buffer } from 'node:buffer';
import type { Card, Property, Version } from './card.js';
import { escapeLineBreaks } from './escaping.js';
import { TRANSFERS } from './head.js';

const LINE_OCTETS = 75;
const FRAME_NAMES: ReadonlySet<string> = new Set(['BEGIN', 'VERSION', 'END']);
const CARET_ESCAPES: Readonly<Record<string, string>> = { '^': '^^', '"': "^'" };

/** Names have no case, but Apple's clients overlook their own in any other spelling. */
const APPLE_SPELLINGS: ReadonlyMap<string, string> = new Map(
  ['X-ABLabel', 'X-ABShowAs'].map((name) => [name.toUpperCase(), name]),
);

/** The card as text, with CRLF line ends and folded lines. Its properties must already be those of its version. */
export function writeCard(card: Card & { readonly version: Version }): string {
  const lines = card.properties.map((property) => foldLine(contentLine(property)));
  return ['BEGIN:VCARD', `VERSION:${card.version}`, ...lines, 'END:VCARD', ''].join('\r\n');
}

/** One property, unfolded. Whatever it holds, the result is one line, and neither begins nor ends a card. */
export function contentLine({ group, name, params, value }: Property): string {
  const upper = token(name);
  let line = FRAME_NAMES.has(upper) ? `X-${upper}` : (APPLE_SPELLINGS.get(upper) ?? upper);
  if (group) line = `${group.replace(/[^\w.-]/g, '-')}.${line}`;
  for (const parameter in params) line += parameterText(parameter, params[parameter] ?? []);
  return `${line}:${escapeLineBreaks(value)}`;
}

function parameterText(name: string, values: readonly string[]): string {
  const upper = token(name);
  const kept = values.filter((value) => !misdescribesValue(upper, value));
  if (kept.length === 0) return '';
  const written = kept.map(parameterValue);
  // sabre/dav 1.8 refuses a list with a quoted value in it. The parameter once for each value means the same.
  return `;${upper}=${written.join(written.some((value) => value.startsWith('"')) ? `;${upper}=` : ',')}`;
}

/** We write plain UTF-8. A reader told otherwise would garble the value, or join the next line to it. */
function misdescribesValue(name: string, value: string): boolean {
  return (
    name === 'CHARSET' || (name === 'ENCODING' && TRANSFERS.get(value.trim().toUpperCase()) === 'quoted-printable')
  );
}

function parameterValue(value: string): string {
  if (/^[\w-]*$/.test(value)) return value;
  // A caret that starts no escape stays single, for the readers that predate RFC 6868.
  const escaped = value.replace(/\^(?=[nN'^"\r\n])|"|\r\n|[\r\n]/g, (found) => CARET_ESCAPES[found] ?? '^n');
  // sabre/dav 1.8 refuses a caret outside quotes.
  return /[,;:^]/.test(escaped) ? `"${escaped}"` : escaped;
}

function token(name: string): string {
  if (/^[A-Z\d-]+$/.test(name)) return name;
  return name.replace(/[^\w-]/g, '-').toUpperCase() || 'X-';
}

/** Breaks a content line into lines of at most 75 bytes, as vCard and iCalendar both ask. */
export function foldLine(line: string): string {
  // No character takes more than three bytes for each of its units.
  if (line.length * 3 <= LINE_OCTETS) return line;
  const length = Buffer.byteLength(line);
  if (length <= LINE_OCTETS) return line;
  const bytes = Buffer.from(line);
  const parts: string[] = [];
  for (let start = 0, room = LINE_OCTETS; start < length; room = LINE_OCTETS - 1) {
    let end = Math.min(start + room, length);
    while (isContinuationByte(bytes[end])) end--;
    parts.push(bytes.toString('utf8', start, end));
    start = end;
  }
  return parts.join('\r\n ');
}

function isContinuationByte(byte: number | undefined): boolean {
  return byte !== undefined && (byte & 0xc0) === 0x80;
}
