import { Buffer } from 'node:buffer';
import type { Parameters } from './card.js';
import { decodeQuotedPrintable } from './reading/charset.js';

/** What stands before a content line's colon. */
export interface Head {
  readonly group: string | undefined;
  readonly name: string;
  /** Without CHARSET and the transfer encoding. */
  readonly params: Parameters | undefined;
  readonly charset: string | undefined;
  readonly transfer: Transfer;
}

type Transfer = 'plain' | 'quoted-printable' | 'base64';

export const TRANSFERS: ReadonlyMap<string, Transfer> = new Map([
  ['7BIT', 'plain'],
  ['8BIT', 'plain'],
  ['QUOTED-PRINTABLE', 'quoted-printable'],
  ['BASE64', 'base64'],
  ['B', 'base64'],
]);

const BARE_VALUES: ReadonlySet<string> = new Set(['INLINE', 'URL', 'URI', 'CONTENT-ID', 'CID']);
const CARET_ESCAPES: Readonly<Record<string, string>> = { '^n': '\n', "^'": '"', '^^': '^' };
const NAME = /[\w.-]*[\w-](?=[;:])/y;
/** Samsung phones write a custom label as a bare parameter with an encoding of its own. */
const SAMSUNG_LABEL = /^X-CUSTOM\(CHARSET=UTF-8,ENCODING=QUOTED-PRINTABLE,([!-~]*)\)$/i;

/** The index of the colon before the value, or -1 if the line is no property. */
export function colonOf(line: string): number {
  NAME.lastIndex = 0;
  if (!NAME.test(line)) return -1;
  const start = NAME.lastIndex;
  if (line[start] === ':') return line[start + 1] === '/' && /^https?:\/\//i.test(line) ? -1 : start;
  const colon = nextUnquoted(line, start, ':');
  // A quote that is never closed would hide the colon.
  return colon < line.length ? colon : line.indexOf(':');
}

/** `carets` says whether RFC 6868 applies, which it does not in 2.1. */
export function parseHead(text: string, carets: boolean): Head {
  const [fullName = '', ...written] = splitUnquoted(text, ';');
  const params: Record<string, string[]> = {};
  let charset: string | undefined;
  let transfer: Transfer = 'plain';
  for (const parameter of written) {
    const [name, values] = parseParameter(parameter);
    for (const value of values) {
      const encoding = name === 'ENCODING' ? TRANSFERS.get(value.trim().toUpperCase()) : undefined;
      if (name === 'CHARSET') charset = value;
      else if (encoding !== undefined) transfer = encoding;
      else {
        params[name] ??= [];
        params[name].push(carets ? value.replace(/\^[n'^]/g, (pair) => CARET_ESCAPES[pair] ?? pair) : value);
      }
    }
  }
  const dot = fullName.lastIndexOf('.');
  return {
    group: dot > 0 ? fullName.slice(0, dot) : undefined,
    name: fullName.slice(dot + 1).toUpperCase(),
    params: Object.keys(params).length > 0 ? params : undefined,
    charset,
    transfer,
  };
}

function parseParameter(text: string): [name: string, values: string[]] {
  const named = /^[ \t]*([\w-]+)[ \t]*=/.exec(text);
  if (named?.[1] === undefined) return parseBare(text.trim());
  const name = named[1].toUpperCase();
  const values = splitUnquoted(text.slice(named[0].length), ',').map(unquote);
  return [name, name === 'TYPE' ? values.flatMap(splitTypes) : values];
}

function parseBare(text: string): [name: string, values: string[]] {
  const upper = text.toUpperCase();
  if (TRANSFERS.has(upper)) return ['ENCODING', [text]];
  if (BARE_VALUES.has(upper)) return ['VALUE', [text]];
  const label = SAMSUNG_LABEL.exec(text)?.[1];
  const types = label === undefined ? unquote(text) : `X-${Buffer.from(decodeQuotedPrintable(label), 'latin1')}`;
  return ['TYPE', splitTypes(types).filter((type) => type !== '')];
}

function splitTypes(text: string): string[] {
  return text.split(',').map((type) => type.trim());
}

function unquote(text: string): string {
  return text.length > 1 && text.startsWith('"') && text.endsWith('"') ? text.slice(1, -1) : text;
}

function splitUnquoted(text: string, separator: string): string[] {
  const parts: string[] = [];
  for (let start = 0; start <= text.length; ) {
    const end = nextUnquoted(text, start, separator);
    parts.push(text.slice(start, end));
    start = end + 1;
  }
  return parts;
}

/** Gives the length of `text` if there is none. A quote counts only where a value starts, so `5" disk` is plain. */
function nextUnquoted(text: string, start: number, wanted: string): number {
  for (let index = start; index < text.length; index++) {
    const character = text[index];
    if (character === wanted) return index;
    if (character === '"' && (index === start || '=,;'.includes(text.charAt(index - 1)))) {
      index = Math.max(index, text.indexOf('"', index + 1));
    }
  }
  return text.length;
}
