import type { LookupFunction } from 'node:net';

export interface OAuthTokens {
  readonly accessToken: string;
  readonly refreshToken?: string;
  /** Milliseconds since 1970. */
  readonly expiresAt?: number;
}

export interface OAuthOptions {
  readonly clientId: string;
  readonly clientSecret?: string;
  readonly authorizationUrl?: string;
  readonly tokenUrl?: string;
  /** Added to the query of the authorization URL. */
  readonly parameters?: Readonly<Record<string, string>>;
  /** Added to the advice for a login that has expired. */
  readonly expiryHint?: string;
  load(): Promise<OAuthTokens | undefined>;
  save(tokens: OAuthTokens): Promise<void>;
}

export interface ClientCertificate {
  /** PEM, or PKCS #12. */
  readonly file: string;
  /** The private key in PEM, unless `file` holds it. */
  readonly keyFile?: string;
  readonly password?: string;
}

/** How to reach one remote over HTTP, whatever is spoken on top. */
export interface HttpOptions {
  /** The remote's name, for messages. */
  readonly name: string;
  readonly user?: string;
  /** Called when the first request needs it. */
  readonly password?: () => Promise<string>;
  /** What to tell someone whose password is refused. */
  readonly passwordHint?: string;
  /** Never sends the password itself, only answers to Digest challenges. */
  readonly digestOnly?: boolean;
  readonly oauth?: OAuthOptions;
  /** Allows plain HTTP to hosts other than loopback. */
  readonly allowHttp: boolean;
  /** If set, no private network is reached but these. */
  readonly allowedNetworks?: readonly string[] | undefined;
  /** PEM certificates to trust besides the usual ones. */
  readonly caFile?: string;
  readonly clientCertificate?: ClientCertificate;
  /** Reads the environment, for HTTPS_PROXY and NO_PROXY. Without it there is no proxy. */
  readonly variable?: (name: string) => string | undefined;
  /** Seconds of silence after which a request is given up. */
  readonly timeout: number;
  /** The most requests in flight at once. */
  readonly concurrency: number;
  readonly signal?: AbortSignal;

  /** Stands in for the system's resolver. */
  readonly dns?: { readonly lookup?: LookupFunction };
  /** Stands in for the pause before a retry. */
  readonly wait?: (milliseconds: number) => Promise<void>;
  /** Stands in for the cap on a reply's size. */
  readonly maxReplyBytes?: number;
}
