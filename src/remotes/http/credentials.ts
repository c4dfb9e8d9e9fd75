import { TempodexError } from '../../base/errors.js';
import type { ConnectionOptions, OAuthOptions, OAuthTokens } from '../options.js';
import type { Provider } from '../providers.js';
import { loginHint } from './failures.js';
import type { HttpTransport } from './transport.js';

/** A token this close to its end is renewed first. */
const EXPIRY_MARGIN_MILLISECONDS = 60_000;

/** A remote's login, as a password or as OAuth tokens. */
export class Credentials {
  readonly #options: ConnectionOptions;
  readonly #provider: Provider | undefined;
  readonly #transport: HttpTransport;
  readonly #secrets = new Set<string>();
  #header: { readonly value: string; readonly renewAt: number } | undefined;
  #pending: Promise<string> | undefined;
  #refused: string | undefined;

  constructor(options: ConnectionOptions, provider: Provider | undefined, transport: HttpTransport) {
    this.#options = options;
    this.#provider = provider;
    this.#transport = transport;
  }

  /** The Authorization header. Requests that ask at the same time share one password prompt or one refresh. */
  async header(): Promise<string | undefined> {
    const { oauth, user } = this.#options;
    if (!oauth && user === undefined) return undefined;
    if (this.#header && Date.now() < this.#header.renewAt) return this.#header.value;
    this.#pending ??= (oauth ? this.#bearer(oauth) : this.#basic()).finally(() => {
      this.#pending = undefined;
    });
    return this.#pending;
  }

  /** Notes that the server refused `header`, and says whether a fresh one is worth a try. */
  refuse(header: string | undefined): boolean {
    if (header === this.#header?.value) {
      this.#header = undefined;
      this.#refused = header;
    }
    return this.#options.oauth !== undefined;
  }

  /** The error for a login that the server will not take. `challenge` is its WWW-Authenticate header. */
  refusal(challenge = ''): TempodexError {
    const { name, user, oauth } = this.#options;
    if (oauth) return mustLogIn(name, `Remote "${name}" refused its access token.`);
    if (/\bDigest\b/i.test(challenge) && !/\bBasic\b/i.test(challenge)) {
      return new TempodexError('login', `Remote "${name}" takes only Digest logins, which tempodex does not speak.`, {
        hint: 'Switch the server to Basic authentication, over HTTPS.',
      });
    }
    const [message, hint] =
      user === undefined
        ? [`Remote "${name}" needs a login (HTTP 401).`, 'Give it a user name with --user, and a password.']
        : [`Remote "${name}" refused the password of user "${user}" (HTTP 401).`, 'Check the user name and password.'];
    return new TempodexError('login', message, { hint: this.#provider?.passwordHint ?? hint });
  }

  /** Hides the login in text from a server, which may repeat what it was sent. */
  redact(text: string): string {
    return [...this.#secrets].reduce((rest, secret) => rest.replaceAll(secret, '***'), text);
  }

  async #basic(): Promise<string> {
    const password = (await this.#options.password?.()) ?? '';
    const encoded = Buffer.from(`${this.#options.user}:${password}`).toString('base64');
    this.#secrets.add(encoded);
    // Blanking a letter or two wherever it occurs would spell the password out.
    if (password.length > 3) this.#secrets.add(password);
    this.#header = { value: `Basic ${encoded}`, renewAt: Infinity };
    return this.#header.value;
  }

  /** Reads the saved tokens each time, as another process may have renewed them or logged in again. */
  async #bearer(oauth: OAuthOptions): Promise<string> {
    const { name } = this.#options;
    let tokens = await oauth.load();
    if (!tokens) throw mustLogIn(name, `Remote "${name}" is not logged in.`);
    if (Date.now() >= renewalTime(tokens) || `Bearer ${tokens.accessToken}` === this.#refused) {
      const { refreshToken } = tokens;
      if (refreshToken === undefined) throw mustLogIn(name, `The login of remote "${name}" has expired.`);
      const { TokenEndpoint } = await import('./token-endpoint.js');
      tokens = await new TokenEndpoint(this.#options, this.#transport).refresh(refreshToken);
      await oauth.save(tokens);
    }
    this.#secrets.add(tokens.accessToken);
    this.#header = { value: `Bearer ${tokens.accessToken}`, renewAt: renewalTime(tokens) };
    return this.#header.value;
  }
}

function renewalTime(tokens: OAuthTokens): number {
  return (tokens.expiresAt ?? Infinity) - EXPIRY_MARGIN_MILLISECONDS;
}

function mustLogIn(name: string, message: string): TempodexError {
  return new TempodexError('login', message, { hint: loginHint(name) });
}
