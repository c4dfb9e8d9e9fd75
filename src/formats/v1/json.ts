import { messageOf } from '../../base/errors.js';
import { LIMITS, mebibytes } from '../../vcard/limits.js';
import type { Document } from './read.js';

/** The offset after the string that opens at `start`. JSON has no line break in a string, so one ends it too. */
function endOfString(text: string, start: number): number {
  let at = start + 1;
  for (; at < text.length && text[at] !== '"' && text[at] !== '\n'; at++) if (text[at] === '\\') at++;
  return text[at] === '"' ? at + 1 : at;
}

export function parseJson(text: string, line: number): Document {
  if (text.length > LIMITS.cardBytes)
    return { line, error: `The contact is larger than the limit of ${mebibytes(LIMITS.cardBytes)}.` };
  try {
    return { line, value: JSON.parse(text) };
  } catch (error) {
    const [, reason, position = 0] =
      /^(.*?)(?: in JSON at position (\d+).*|, (?:\.\.\.)?".*)?$/s.exec(messageOf(error)) ?? [];
    const below = text.slice(0, Number(position)).match(/\r\n?|\n/g)?.length ?? 0;
    return { line: line + below, error: `The contact is not valid JSON: ${reason}.` };
  }
}

/** The objects of an array, or one or more bare ones. Each is parsed alone, so that it has a line and fails alone. */
export function* readJson(text: string): Generator<Document> {
  let line = 1;
  let depth = 0;
  let start = { at: 0, line };
  let isStray = false;
  for (let at = 0; at < text.length; at++) {
    const character = text.charAt(at);
    if (character === '\n' || (character === '\r' && text[at + 1] !== '\n')) line++;
    else if (character === '{' && depth++ === 0) {
      start = { at, line };
      isStray = false;
    } else if (depth === 0 && !isStray && /[^\s,[\]\p{Cc}]/u.test(character)) {
      isStray = true;
      yield { line, error: 'This is not a V1 contact, which is an object in braces.' };
    } else if (character === '}' && depth > 0 && --depth === 0)
      yield parseJson(text.slice(start.at, at + 1), start.line);
    if (character === '"') at = endOfString(text, at) - 1;
  }
  if (depth > 0) yield { line: start.line, error: 'The contact has no closing brace, so nothing after it was read.' };
}
