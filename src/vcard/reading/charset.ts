import { Buffer, isUtf8 } from 'node:buffer';
import { DEFAULT_GUESS, type DecodeOptions, decodeAs, decodeGuessing, standardName } from './encoding.js';

/** Bytes as a string of one character each, which is how a line is held until its charset is known. */
export type Octets = string;

export interface CharsetContext {
  /** The CHARSET of the property that the bytes belong to. */
  readonly declared?: string | undefined;
  /** The CHARSET parameters elsewhere in the card. */
  nearby(): Iterable<string>;
  warn(message: string): void;
}

export type Decode = (octets: Octets, context: CharsetContext) => string;

const ESCAPE = '\x1b';
const HIGH_BYTE = /[\x80-\xff]/;

/**
 * Decodes the values of one file, each on its own, as each may have a CHARSET of its own. `chosen` is the user's word
 * on undeclared bytes.
 */
export function valueDecoder(chosen: string | undefined, options: DecodeOptions): Decode {
  const guessed = new Set<string>();

  function guess(context: CharsetContext): string {
    // Outlook declares its code page on some lines of a card and uses it on all of them.
    const encoding = [...context.nearby()].map(standardName).find(isLegacy) ?? DEFAULT_GUESS;
    if (!guessed.has(encoding)) options.onGuess?.(encoding);
    guessed.add(encoding);
    return encoding;
  }

  return (octets, context) => {
    // ISO-2022-JP has no high bytes: it shifts with escape sequences.
    if (!HIGH_BYTE.test(octets) && !octets.includes(ESCAPE)) return octets;
    const bytes = Buffer.from(octets, 'latin1');
    const declared = context.declared === undefined ? undefined : standardName(context.declared);
    if ((declared ?? chosen) === 'iso-2022-jp' && !HIGH_BYTE.test(octets)) return decodeAs(bytes, 'iso-2022-jp');
    if (isUtf8(bytes) && (declared !== undefined || !isLegacy(chosen))) return bytes.toString('utf8');

    const stated = declared === 'utf-8' && !isCutUtf8(bytes) ? undefined : declared;
    const encoding = stated ?? (isLegacy(chosen) ? chosen : guess(context));
    if (context.declared !== undefined && stated === undefined) {
      const fault = declared === undefined ? 'is unknown' : 'does not fit the bytes';
      context.warn(`CHARSET=${context.declared} ${fault}; read as ${encoding}.`);
    }
    const isGuess = stated === undefined && !isLegacy(chosen);
    const text = isGuess && encoding === DEFAULT_GUESS ? decodeGuessing(bytes) : decodeAs(bytes, encoding);
    if (!text.includes('\uFFFD')) return text;
    if (isGuess) return decodeGuessing(bytes);
    context.warn(`Some bytes are not ${encoding}, and are shown as \uFFFD.`);
    return text;
  };
}

function isLegacy(encoding: string | undefined): encoding is string {
  return encoding !== undefined && !encoding.startsWith('utf-');
}

/** Phones cut long values at a byte count, which may fall inside the last character. */
function isCutUtf8(bytes: Buffer): boolean {
  const whole = bytes.subarray(
    0,
    Math.max(
      0,
      bytes.findLastIndex((byte) => byte >= 0xc0),
    ),
  );
  return bytes.length - whole.length <= 3 && isUtf8(whole) && whole.some((byte) => byte >= 0x80);
}

export function decodeQuotedPrintable(octets: Octets): Octets {
  return octets.replace(/=([0-9a-f]{2})/gi, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}
