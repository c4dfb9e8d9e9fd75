import { TempodexError } from '../../../base/errors.js';
import { loginHint, NetworkFailure } from '../failures.js';
import { type HttpReply, type HttpRequest, withAuthorization } from '../messages.js';
import type { OAuthOptions, OAuthTokens } from '../options.js';
import type { HttpTransport } from '../transport.js';
import type { Login } from './login.js';

/** A token this close to its end is renewed first. */
const EXPIRY_MARGIN_MILLISECONDS = 60_000;

interface AccessToken {
  readonly value: string;
  readonly renewAt: number;
}

/** A login by OAuth access tokens, renewed when they run out or are refused. */
export class BearerLogin implements Login {
  readonly secrets = new Set<string>();
  readonly #transport: HttpTransport;
  readonly #oauth: OAuthOptions;
  #token: AccessToken | undefined;
  #pending: Promise<AccessToken> | undefined;
  #refused: string | undefined;

  constructor(transport: HttpTransport, oauth: OAuthOptions) {
    this.#transport = transport;
    this.#oauth = oauth;
  }

  async send(request: HttpRequest): Promise<HttpReply> {
    for (let attempt = 0; attempt < 2; attempt++) {
      const { value } = await this.#currentToken().catch(beforeSending);
      const reply = await this.#transport.send(withAuthorization(request, `Bearer ${value}`));
      if (reply.status !== 401) return reply;
      if (value === this.#token?.value) {
        this.#token = undefined;
        this.#refused = value;
      }
    }
    throw this.#mustLogIn(`Remote "${this.#transport.options.name}" refused its access token.`);
  }

  /** Requests that ask at the same time share one refresh. */
  async #currentToken(): Promise<AccessToken> {
    if (this.#token && Date.now() < this.#token.renewAt) return this.#token;
    this.#pending ??= this.#loadToken().finally(() => {
      this.#pending = undefined;
    });
    return this.#pending;
  }

  /** Reads the saved tokens each time, as another process may have renewed them or logged in again. */
  async #loadToken(): Promise<AccessToken> {
    const saved = await this.#oauth.load();
    if (!saved) throw this.#mustLogIn(`Remote "${this.#transport.options.name}" is not logged in.`);
    const isGood = Date.now() < renewalTime(saved) && saved.accessToken !== this.#refused;
    this.#token = isGood ? accessTokenIn(saved) : await this.#renew(saved);
    this.secrets.add(this.#token.value);
    return this.#token;
  }

  async #renew({ accessToken, refreshToken, expiresAt = 0 }: OAuthTokens): Promise<AccessToken> {
    if (refreshToken === undefined) {
      throw this.#mustLogIn(`The login of remote "${this.#transport.options.name}" has expired.`);
    }
    const { TokenEndpoint } = await import('./token-endpoint.js');
    let fresh: OAuthTokens;
    try {
      fresh = await new TokenEndpoint(this.#transport).refresh(refreshToken);
    } catch (error) {
      // While the login service is away, the old token serves for the seconds that it has left.
      const isAway = error instanceof TempodexError && (error.code === 'remote' || error.code === 'network');
      if (!isAway || accessToken === this.#refused || Date.now() >= expiresAt) throw error;
      return { value: accessToken, renewAt: expiresAt };
    }
    await this.#oauth.save(fresh);
    return accessTokenIn(fresh);
  }

  #mustLogIn(message: string): TempodexError {
    return new TempodexError('login', message, { hint: loginHint(this.#transport.options.name) });
  }
}

function renewalTime(tokens: OAuthTokens): number {
  return (tokens.expiresAt ?? Infinity) - EXPIRY_MARGIN_MILLISECONDS;
}

function accessTokenIn(tokens: OAuthTokens): AccessToken {
  return { value: tokens.accessToken, renewAt: renewalTime(tokens) };
}

/** A refresh that fails on the network has sent the token request, but not the request that was waiting for it. */
function beforeSending(error: unknown): never {
  if (!(error instanceof NetworkFailure)) throw error;
  const kind = error.kind === 'stopped' ? 'stopped' : 'unreachable';
  throw new NetworkFailure(kind, false, error.message, { hint: error.hint ?? '', cause: error });
}
