import { TempodexError } from '../../base/errors.js';
import type { ConnectionOptions } from '../options.js';
import { type Provider, providerAt, resolveAddress } from '../providers.js';
import { excerpt } from './failures.js';
import { findServices } from './srv.js';

/** The server, or DNS, pointed at an origin that may not have the login. */
export class UntrustedOrigin extends TempodexError {
  constructor(name: string, url: URL) {
    const origin = excerpt(`${url.protocol}//${url.host}`);
    super('remote', `Remote "${name}" points to ${origin}, which is not its own address and was not given the login.`, {
      hint: `If you trust that server, use ${origin}${excerpt(url.pathname)} as the remote's URL.`,
    });
  }
}

/** Decides which origins a remote's requests, and so its login, may go to. */
export class Trust {
  readonly address: URL;
  readonly provider: Provider | undefined;
  readonly #options: ConnectionOptions;
  #services: Promise<URL[]> | undefined;

  constructor(options: ConnectionOptions) {
    this.#options = options;
    this.address = new URL(resolveAddress(options.url));
    this.provider = options.provider ?? providerAt(this.address);
    requireEncryption(this.address, options);
  }

  /** What DNS says serves the configured domain, trusted or not. */
  services(): Promise<URL[]> {
    this.#services ??= this.provider ? Promise.resolve([]) : findServices(this.address, this.#options.dns);
    return this.#services;
  }

  async allows(url: URL): Promise<boolean> {
    if (url.username !== '' || url.password !== '') return false;
    if (url.origin === this.address.origin || this.provider?.origins.test(url.origin)) return true;
    // DNS can be forged, so its word counts only for a host whose certificate must come from the user's own domain.
    const inDomain = `.${url.hostname}`.endsWith(`.${this.address.hostname}`);
    return inDomain && (await this.services()).some((service) => service.origin === url.origin);
  }

  async require(url: URL): Promise<void> {
    if (!(await this.allows(url))) throw new UntrustedOrigin(this.#options.name, url);
  }
}

export function requireEncryption(url: URL, { name, allowHttp }: ConnectionOptions): void {
  const loopback = /^(localhost|127(\.\d+){3}|\[::1\])$/.test(url.hostname);
  if (url.protocol === 'https:' || (url.protocol === 'http:' && (loopback || allowHttp))) return;
  throw new TempodexError('config', `Remote "${name}" would send its login to ${url.host} over plain HTTP.`, {
    hint: 'Use an https URL or, on a network that you trust, --allow-http.',
  });
}
