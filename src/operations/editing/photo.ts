import { readFileSync, statSync } from 'node:fs';
import { messageOf, systemCode, TempodexError } from '../../base/errors.js';
import { blobNameOf } from '../../history/cards/from-card.js';
import type { Item } from '../../history/facts/item.js';
import { websiteOf } from '../../osid/address.js';
import { LIMITS, mebibytes } from '../../vcard/limits.js';
import { escapeUri } from '../../vcard/text.js';

/** Base64 adds a third, and the rest of the card needs room too. */
const MOST_BYTES = LIMITS.cardBytes / 2;

function refusal(path: string, reason: string): TempodexError {
  return new TempodexError('usage', `Cannot use ${JSON.stringify(path)} as a photo: ${reason}.`, {
    hint: `Give a JPEG, PNG or GIF file of at most ${mebibytes(MOST_BYTES)}, or an https:// address.`,
  });
}

function bytesOf(path: string): Uint8Array | string {
  try {
    const stats = statSync(path);
    if (!stats.isFile()) return 'it is not a file';
    return stats.size > MOST_BYTES ? `it holds ${mebibytes(stats.size)}` : readFileSync(path);
  } catch (error) {
    return systemCode(error) === 'ENOENT' ? 'there is no such file' : (systemCode(error) ?? messageOf(error));
  }
}

/** Nothing, if the bytes are no picture that address books show. */
function inlinePhoto(bytes: Uint8Array, blobs: Map<string, Uint8Array>): Item | undefined {
  const blob = blobNameOf(bytes);
  const [, format = 'bin'] = blob.split('.');
  if (format === 'bin') return undefined;
  blobs.set(blob, bytes);
  return { property: { name: 'PHOTO', params: { TYPE: [format.toUpperCase()] }, value: '' }, blob };
}

/** The photo at a URL, which is not fetched, or in a file, whose data is added to `blobs`. */
export function photoItem(text: string, blobs: Map<string, Uint8Array>): Item {
  if (/^https?:/i.test(text))
    return { property: { name: 'PHOTO', params: { VALUE: ['uri'] }, value: escapeUri(websiteOf(text)) } };
  const bytes = bytesOf(text);
  if (typeof bytes === 'string') throw refusal(text, bytes);
  const item = inlinePhoto(bytes, blobs);
  if (!item) throw refusal(text, 'it is not a picture that address books show');
  return item;
}

/** A photo that came in Base64, whose data is added to `blobs`. */
export function uploadedPhotoItem(base64: string, blobs: Map<string, Uint8Array>): Item {
  const bytes = Buffer.from(base64, 'base64');
  const item = bytes.length > MOST_BYTES ? undefined : inlinePhoto(bytes, blobs);
  if (item) return item;
  throw new TempodexError('usage', `A photo must be a JPEG, PNG or GIF of at most ${mebibytes(MOST_BYTES)}.`);
}
