import { type DecodeOptions, decodeText } from '../../vcard/encoding.js';

export type InputFormat = 'vcard' | 'json' | 'yaml' | 'csv';

/** How much of a file is looked at to tell its format. */
export const SAMPLE_BYTES = 128 * 1024;

const V1_KEY = /^[ -]*"?(?:version|handle|names|emails)"?[ \t]*:/gm;

/** The format of a file that begins with these bytes, if it may hold contacts. */
export async function detectFormat(bytes: Uint8Array, { encoding }: DecodeOptions): Promise<InputFormat | undefined> {
  const text = decodeText(bytes.subarray(0, SAMPLE_BYTES), { encoding });
  if (/^\s*BEGIN\s*:\s*VCARD/i.test(text)) return 'vcard';
  if (/^[ \t[]*\{/m.test(text) && /"(?:handle|names)"\s*:/.test(text)) return 'json';
  const keys = text.match(V1_KEY) ?? [];
  if (keys.length > 1 && keys.some((key) => /handle|names/.test(key))) return 'yaml';
  // A note in a CSV file may hold a whole card, and a card may come after other text.
  const { looksLikeCsv } = await import('../csv/read.js');
  if (looksLikeCsv(text)) return 'csv';
  return /BEGIN[ \t]*:[ \t]*VCARD/i.test(text) ? 'vcard' : undefined;
}
