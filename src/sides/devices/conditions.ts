import type { IncomingHttpHeaders } from 'node:http';

/** Some clients send an ETag back without its quotes, and a proxy that compresses marks it as weak. */
function names(header: string, etag: string | undefined): boolean {
  const bare = (tag: string) => tag.trim().replace(/^W\//, '').replaceAll('"', '');
  return etag !== undefined && header.split(',').some((tag) => tag.trim() === '*' || bare(tag) === bare(etag));
}

/** The header whose condition fails for a card with this ETag, or for no card. */
export function failedCondition(headers: IncomingHttpHeaders, etag: string | undefined) {
  const { 'if-match': match, 'if-none-match': noneMatch } = headers;
  if (match !== undefined && !names(match, etag)) return 'if-match';
  return noneMatch !== undefined && names(noneMatch, etag) ? 'if-none-match' : undefined;
}

/** Whether the request is about one version of the card, and no other. */
export function namesVersion(headers: IncomingHttpHeaders): boolean {
  return (headers['if-match'] ?? '*').trim() !== '*';
}
