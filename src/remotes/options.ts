import type { LookupFunction } from 'node:net';
import type { HttpOptions } from './http/options.js';
import { type Provider, providerAt, resolveAddress } from './providers.js';

export type { OAuthOptions, OAuthTokens } from './http/options.js';

export interface Dns {
  resolveSrv(name: string): Promise<{ name: string; port: number; priority: number; weight: number }[]>;
  resolveTxt(name: string): Promise<string[][]>;
  readonly lookup?: LookupFunction;
}

export interface ConnectionOptions extends HttpOptions {
  /** A provider's name, a host, or the URL of a principal, a home set or one book. */
  readonly url: string;
  /** Leaves out the books below the one at `url`, where books form a tree. */
  readonly isolated?: boolean;

  /** Stands in for the system's resolver. */
  readonly dns?: Dns;
  /** Stands in for the monotonic clock, in milliseconds, by which batches are sized. */
  readonly stopwatch?: () => number;
  /** Stands in for the provider that `url` belongs to. */
  readonly provider?: Provider;
}

/** Fills in the provider that the address belongs to, and what it knows about logging in. */
export function withProvider(options: ConnectionOptions): ConnectionOptions {
  const provider = options.provider ?? providerAt(new URL(resolveAddress(options.url)));
  if (!provider) return options;
  const oauth = options.oauth && {
    ...options.oauth,
    authorizationUrl: options.oauth.authorizationUrl ?? provider.oauth?.authorizationUrl,
    tokenUrl: options.oauth.tokenUrl ?? provider.oauth?.tokenUrl,
    expiryHint: provider.oauth?.expiryHint,
    parameters: provider.oauth?.parameters,
  };
  return { ...options, provider, passwordHint: provider.passwordHint, oauth };
}
