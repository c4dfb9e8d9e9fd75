import { HttpClient } from '../http/client.js';
import { requireEncryption } from '../http/origins.js';
import { type ConnectionOptions, withProvider } from '../options.js';
import { resolveAddress } from '../providers.js';
import { findServices } from './discovery/srv.js';

/** The CardDAV server at a remote's address, and the other origins that count as its own. */
export class DavServer {
  readonly options: ConnectionOptions;
  readonly address: URL;
  readonly http: HttpClient;
  #services: Promise<URL[]> | undefined;

  constructor(options: ConnectionOptions) {
    this.options = withProvider(options);
    this.address = new URL(resolveAddress(options.url));
    requireEncryption(this.address, options);
    this.http = new HttpClient(this.options, (url) => this.#isOwnOrigin(url));
  }

  /** What DNS says serves the configured domain, trusted or not. */
  services(): Promise<URL[]> {
    this.#services ??= this.options.provider ? Promise.resolve([]) : findServices(this.address, this.options.dns);
    return this.#services;
  }

  async #isOwnOrigin(url: URL): Promise<boolean> {
    if (url.origin === this.address.origin || this.options.provider?.origins.test(url.origin)) return true;
    // DNS can be forged, so its word counts only for a host whose certificate must come from the user's own domain.
    const inDomain = `.${url.hostname}`.endsWith(`.${this.address.hostname}`);
    return inDomain && (await this.services()).some((service) => service.origin === url.origin);
  }
}
