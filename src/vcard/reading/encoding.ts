import { Buffer, isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';
import { TempodexError } from '../../base/errors.js';
import { checkFileSize, LIMITS } from '../limits.js';

export interface DecodeOptions {
  /** Takes the place of any guess. A byte order mark or a property's CHARSET is no guess, and stands. */
  readonly encoding?: string;
  /** Hears, once for each, of an encoding that had to be assumed for bytes that are not UTF-8. */
  onGuess?(encoding: string): void;
}

/** The usual encoding of undeclared text. It gives every byte a character, so a wrong guess can be undone. */
export const DEFAULT_GUESS = 'windows-1252';

const UTF8_SEQUENCE = /([\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3})/;

/** Excel's "CSV (MS-DOS)" is in this code page in Western Europe. Node has no decoder for it. */
const DOS = 'ibm850';
const DOS_UPPER_HALF =
  'ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐' +
  '└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u00ad±‗¾¶§÷¸°¨·¹³²■\u00a0';

/** Names in common use that the WHATWG list lacks. */
const ALIASES: ReadonlyMap<string, string> = new Map([
  ['ansi', 'windows-1252'],
  ['latin-1', 'windows-1252'],
  ['cp874', 'windows-874'],
  ['cp932', 'shift_jis'],
  ['cp936', 'gbk'],
  ['cp949', 'euc-kr'],
  ['cp950', 'big5'],
  ['macroman', 'macintosh'],
  ['mac-roman', 'macintosh'],
  ['utf-8-sig', 'utf-8'],
  ['utf16', 'utf-16le'],
  ['utf16le', 'utf-16le'],
  ['utf16be', 'utf-16be'],
]);

/**
 * A whole file as text, without its byte order mark.
 *
 * @example decodeText(bytes, { onGuess: (encoding) => warn(`Read as ${encoding}`) })
 */
export function decodeText(input: Uint8Array | string, options: DecodeOptions = {}): string {
  const chosen = chosenEncoding(options);
  checkFileSize(input.length, LIMITS.textBytes);
  const text = typeof input === 'string' ? input : decodeFile(asBuffer(input), chosen, options);
  return text.startsWith('\uFEFF') ? text.slice(1) : text;
}

function decodeFile(bytes: Buffer, chosen: string | undefined, options: DecodeOptions): string {
  const encoding = fileEncoding(bytes, chosen);
  if (encoding !== undefined && encoding !== 'utf-8') return decodeAs(bytes, encoding);
  if (isUtf8(bytes)) return bytes.toString('utf8');
  options.onGuess?.(DEFAULT_GUESS);
  // Line by line, so that one stray byte does not garble a file that is otherwise UTF-8.
  return bytes.toString('latin1', hasUtf8Mark(bytes) ? 3 : 0).replace(/[\x80-\xff][^\r\n]*/g, (rest) => {
    const part = Buffer.from(rest, 'latin1');
    return isUtf8(part) ? part.toString('utf8') : decodeGuessing(part);
  });
}

/** Bytes that are not UTF-8, as Windows-1252, unless most of them are: then only the strays are read that way. */
export function decodeGuessing(bytes: Buffer): string {
  const pieces = bytes
    .toString('latin1')
    .split(UTF8_SEQUENCE)
    .map((piece) => Buffer.from(piece, 'latin1'));
  const strays = pieces.reduce(
    (sum, piece) => sum + (isUtf8(piece) ? 0 : piece.filter((byte) => byte > 0x7f).length),
    0,
  );
  // German „Gruß“ is a tie by chance. The Ã that begins an accented letter in UTF-8 is no chance.
  const sequences = (pieces.length - 1) / 2;
  if (sequences < strays || (sequences === strays && !bytes.includes(0xc3))) return decodeAs(bytes, DEFAULT_GUESS);
  return pieces.map((piece) => (isUtf8(piece) ? piece.toString('utf8') : decodeAs(piece, DEFAULT_GUESS))).join('');
}

/** The standard name of the encoding that the user asked for, if any. */
export function chosenEncoding({ encoding }: DecodeOptions): string | undefined {
  if (encoding === undefined) return undefined;
  const name = standardName(encoding);
  if (name !== undefined) return name;
  throw new TempodexError('usage', `"${encoding}" is not an encoding that tempodex knows.`, {
    hint: 'Give --encoding a name such as utf-8, utf-16le, windows-1252, windows-1251 or shift_jis.',
  });
}

export function standardName(label: string): string | undefined {
  if (/^(?:ibm|cp)-?850$/i.test(label.trim())) return DOS;
  try {
    return new TextDecoder(ALIASES.get(label.trim().toLowerCase()) ?? label).encoding;
  } catch {
    return undefined;
  }
}

/** What the byte order mark says, else the user's choice, else UTF-16 where its zero bytes show. */
export function fileEncoding(bytes: Uint8Array, chosen: string | undefined): string | undefined {
  if (hasUtf8Mark(bytes)) return 'utf-8';
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // "utf-16" names no byte order, so the bytes still settle that.
  if (chosen?.startsWith('utf-16')) return unmarkedUtf16(bytes) ?? chosen;
  return chosen ?? unmarkedUtf16(bytes);
}

export function decodeAs(bytes: Uint8Array, encoding: string): string {
  if (encoding === DOS)
    return asBuffer(bytes)
      .toString('latin1')
      .replace(/[\x80-\xff]/g, (byte) => DOS_UPPER_HALF.charAt(byte.charCodeAt(0) - 0x80));
  const decoder = new TextDecoder(encoding);
  // Unless it is streaming, Node 20 reads Windows-1252 as Latin-1, which has no euro sign or curly quotes.
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

function hasUtf8Mark(bytes: Uint8Array): boolean {
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
}

/** Every format we read is mostly ASCII, which in UTF-16 puts a zero in every other byte. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  if (bytes.subarray(0, 8).every((byte) => byte >= 0x0a && byte < 0x7f)) return undefined;
  const sample = bytes.subarray(0, 1024);
  const zeros = (parity: number) => sample.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.max(even, odd) < sample.length / 10) return undefined;
  if (odd > even * 4) return 'utf-16le';
  return even > odd * 4 ? 'utf-16be' : undefined;
}
