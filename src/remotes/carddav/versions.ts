// A card's version is its ETag. Where a server gives none, a hash of the card stands in, for the sync all the same.
import { createHash } from 'node:crypto';

const BY_CONTENT = 'content-sha256:';

/**
 * What differs between two readings of one card is left out: the line ends, which XML changes, the folding, and the
 * lines that a server may stamp afresh each time it serves the card.
 */
export function contentVersion(body: Uint8Array | string): string {
  const lines = Buffer.from(body)
    .toString('latin1')
    .replace(/^(\xef\xbb\xbf)?[ \t\r\n]*/, '')
    .replace(/\r*\n|\r/g, '\n')
    .replace(/\n[ \t]/g, '')
    .split('\n')
    .filter((line) => line !== '' && !/^(REV|PRODID)[;:]/i.test(line));
  return BY_CONTENT + createHash('sha256').update(lines.join('\n'), 'latin1').digest('base64url');
}

export function isContentVersion(version: string | undefined): boolean {
  return version?.startsWith(BY_CONTENT) ?? false;
}

/** By the standard, If-Match never matches a weak ETag. A front server that compresses makes any ETag weak. */
export function isWeak(etag: string | undefined): boolean {
  return etag?.startsWith('W/') ?? false;
}
