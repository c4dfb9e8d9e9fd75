import type { LookupFunction } from 'node:net';
import type { Provider } from './providers.js';

export interface OAuthTokens {
  readonly accessToken: string;
  readonly refreshToken?: string;
  /** Milliseconds since 1970. */
  readonly expiresAt?: number;
}

export interface OAuthOptions {
  readonly clientId: string;
  readonly clientSecret?: string;
  /** Both default to the provider's. */
  readonly authorizationUrl?: string;
  readonly tokenUrl?: string;
  load(): Promise<OAuthTokens | undefined>;
  save(tokens: OAuthTokens): Promise<void>;
}

export interface Dns {
  resolveSrv(name: string): Promise<{ name: string; port: number; priority: number; weight: number }[]>;
  resolveTxt(name: string): Promise<string[][]>;
  readonly lookup?: LookupFunction;
}

export interface ConnectionOptions {
  /** The remote's name, for messages. */
  readonly name: string;
  /** A provider's name, a host, or the URL of a principal, a home set or one book. */
  readonly url: string;
  /** Leaves out the books below the one at `url`, where books form a tree. */
  readonly isolated?: boolean;
  readonly user?: string;
  /** Called when the first request needs it. */
  readonly password?: () => Promise<string>;
  readonly oauth?: OAuthOptions;
  /** Allows plain HTTP to hosts other than loopback. */
  readonly allowHttp: boolean;
  /** PEM certificates to trust besides the usual ones. */
  readonly caFile?: string;
  /** Seconds of silence after which a request is given up. */
  readonly timeout: number;
  /** The most requests in flight to one host. */
  readonly concurrency: number;
  readonly signal?: AbortSignal;

  /** Stands in for the system's resolver. */
  readonly dns?: Dns;
  /** Stands in for the pause before a retry. */
  readonly wait?: (milliseconds: number) => Promise<void>;
  /** Stands in for the monotonic clock, in milliseconds, by which batches are sized. */
  readonly stopwatch?: () => number;
  /** Stands in for the provider that `url` belongs to. */
  readonly provider?: Provider;
  /** Stands in for the cap on a reply's size. */
  readonly maxReplyBytes?: number;
}
