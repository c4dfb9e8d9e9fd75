import { decodeText } from '../../vcard/reading/encoding.js';
import type { ReadOptions } from '../types.js';
import { isOtherBinary, isOtherText } from './other-kinds.js';

export type InputFormat = 'vcard' | 'jcard' | 'json' | 'yaml' | 'ldif' | 'csv';

/** How much of a file is looked at to tell its format. */
export const SAMPLE_BYTES = 128 * 1024;

const V1_KEY = /^[ -]*"?(?:version|handle|names|emails)"?[ \t]*:/gm;

export const sampleText = (bytes: Uint8Array, { encoding }: ReadOptions) =>
  decodeText(bytes.subarray(0, SAMPLE_BYTES), { encoding });

export function isZip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x50 && bytes[1] === 0x4b && (bytes[2] === 3 || bytes[2] === 5) && bytes[3] === bytes[2] + 1;
}

/** Thunderbird writes no `dn` for a contact that has neither a display name nor an email. */
function isLdif(text: string): boolean {
  const first = /^(?![#\s]|version:).+/im.exec(text)?.[0] ?? '';
  return /^(?:dn|objectclass):/i.test(first) || (/^dn::? /im.test(text) && /^objectclass: /im.test(text));
}

/** The format of a text file that begins with these bytes, if it shows that it holds contacts. */
export async function detectFormat(bytes: Uint8Array, options: ReadOptions): Promise<InputFormat | undefined> {
  if (isZip(bytes) || isOtherBinary(bytes)) return undefined;
  const text = sampleText(bytes, options);
  if (/^\s*BEGIN\s*:\s*VCARD/i.test(text)) return 'vcard';
  if (/^[ \t]*[[{]/m.test(text) && /\[\s*"vcard"\s*,\s*\[/i.test(text)) return 'jcard';
  if (/^[ \t[]*\{/m.test(text) && /"(?:handle|names)"\s*:/.test(text)) return 'json';
  if (isLdif(text)) return 'ldif';
  const keys = text.match(V1_KEY) ?? [];
  if (keys.length > 1 && keys.some((key) => /handle|names/.test(key))) return 'yaml';
  // A note in a CSV file may hold a whole card, and a card may come after other text.
  const { looksLikeCsv } = await import('../csv/read.js');
  if (!isOtherText(text) && looksLikeCsv(text, options)) return 'csv';
  return /BEGIN[ \t]*:[ \t]*VCARD/i.test(text) ? 'vcard' : undefined;
}
