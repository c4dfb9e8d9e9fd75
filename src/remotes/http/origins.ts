// Where a remote's requests, and so its login, may go.
import { TempodexError } from '../../base/errors.js';
import { excerpt } from './failures.js';
import type { HttpOptions } from './options.js';

/** The server, or DNS, pointed at an origin that may not have the login. */
export class UntrustedOrigin extends TempodexError {
  constructor(name: string, url: URL) {
    const origin = excerpt(`${url.protocol}//${url.host}`);
    super('remote', `Remote "${name}" points to ${origin}, which is not its own address and was not given the login.`, {
      hint: `If you trust that server, use ${origin}${excerpt(url.pathname)} as the remote's URL.`,
    });
  }
}

export function isLoopbackUrl({ hostname }: URL): boolean {
  return /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
}

export function requireEncryption(url: URL, { name, allowHttp }: HttpOptions): void {
  if (url.protocol === 'https:' || (url.protocol === 'http:' && (isLoopbackUrl(url) || allowHttp))) return;
  throw new TempodexError('config', `Remote "${name}" would send its login to ${url.host} over plain HTTP.`, {
    hint: 'Use an https URL or, on a network that you trust, --allow-http.',
  });
}

/**
 * Where a redirect or a link in the reply from `base` leads, if it is a URL at all. A server behind a front that does
 * its TLS believes itself to be on plain HTTP, often at another port. Such a link to the same host stays on HTTPS.
 */
export function resolveLink(link: string, base: URL): URL | undefined {
  if (!URL.canParse(link, base.href)) return undefined;
  const url = new URL(link, base);
  const isDowngrade = base.protocol === 'https:' && url.protocol === 'http:' && url.hostname === base.hostname;
  return isDowngrade ? new URL(base.origin + url.pathname + url.search) : url;
}
