/** What a request expects of a card: its If-Match and If-None-Match headers. */
export interface Conditions {
  readonly ifMatch?: string | undefined;
  readonly ifNoneMatch?: string | undefined;
}

/** Some clients send an ETag back without its quotes, and a proxy that compresses marks it as weak. */
function names(header: string, etag: string | undefined): boolean {
  const bare = (tag: string) => tag.trim().replace(/^W\//, '').replaceAll('"', '');
  return etag !== undefined && header.split(',').some((tag) => tag.trim() === '*' || bare(tag) === bare(etag));
}

/** The condition that fails for a card with this ETag, or for no card. */
export function failedCondition({ ifMatch, ifNoneMatch }: Conditions, etag: string | undefined) {
  if (ifMatch !== undefined && !names(ifMatch, etag)) return 'if-match';
  return ifNoneMatch !== undefined && names(ifNoneMatch, etag) ? 'if-none-match' : undefined;
}

/** Whether the request is about one version of the card, and no other. */
export function namesVersion({ ifMatch = '*' }: Conditions): boolean {
  return ifMatch.trim() !== '*';
}
