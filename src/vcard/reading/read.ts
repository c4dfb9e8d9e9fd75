import { Buffer } from 'node:buffer';
import { checkFileSize } from '../limits.js';
import { valueDecoder } from './charset.js';
import { asBuffer, chosenEncoding, type DecodeOptions, decodeText, fileEncoding } from './encoding.js';
import { framesOf } from './frames.js';
import { cardParser, type HeadCache, type ReadCard, type ReadResult } from './parse.js';

export type { HeadCache, ReadCard, ReadResult };

/**
 * Reads vCard 2.1, 3.0 and 4.0, a card at a time. A broken card is a result like the others; only an unknown
 * `encoding` or a file over the size limit throws. A blank input gives nothing. Many small inputs are read faster
 * with one `heads` between them.
 *
 * @example
 * for (const result of readCards(bytes)) {
 *   if ('card' in result) cards.push(result.card);
 * }
 */
export function* readCards(
  input: Uint8Array | string,
  options: DecodeOptions = {},
  heads: HeadCache = new Map(),
): Generator<ReadResult> {
  const { bytes, encoding } = asciiCompatible(input, options);
  const parse = cardParser(valueDecoder(encoding, options), heads);
  // Text between cards is told as a warning on a neighbour, so each card waits for what follows it.
  let held: ReadCard | undefined;
  let outside: number | undefined;
  for (const found of framesOf(bytes)) {
    if (found.kind === 'outside') {
      if (held === undefined) outside ??= found.line;
      else held = withOutsideText(held, found.line);
      continue;
    }
    if (held !== undefined) yield held;
    held = undefined;
    const result = found.kind === 'card' ? parse(found.frame) : { error: found.reason, line: found.line };
    if ('error' in result) yield result;
    else {
      held = outside === undefined ? result : withOutsideText(result, outside);
      outside = undefined;
    }
  }
  if (held !== undefined) yield held;
  if (outside !== undefined) yield { error: 'This is not a vCard: no BEGIN:VCARD comes before it.', line: outside };
}

/** Bytes in which the syntax is ASCII, and the encoding of their undeclared values if it is known. */
function asciiCompatible(input: Uint8Array | string, options: DecodeOptions): { bytes: Buffer; encoding?: string } {
  const chosen = chosenEncoding(options);
  checkFileSize(input.length);
  if (typeof input === 'string') return { bytes: Buffer.from(input) };
  const encoding = fileEncoding(input, chosen);
  if (encoding?.startsWith('utf-16')) return { bytes: Buffer.from(decodeText(input, options)) };
  return { bytes: asBuffer(input), encoding };
}

function withOutsideText(result: ReadCard, line: number): ReadCard {
  return { ...result, warnings: [...(result.warnings ?? []), `Line ${line}: Text outside any card was left out.`] };
}
