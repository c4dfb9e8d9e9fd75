import * as oauth from 'oauth4webapi';
import { messageOf, TempodexError } from '../../../base/errors.js';
import { advise } from '../../../base/next-step.js';
import { excerpt, loginHint } from '../failures.js';
import type { HttpRequest } from '../messages.js';
import type { OAuthOptions, OAuthTokens } from '../options.js';
import { requireEncryption } from '../origins.js';
import { isBusy, sendPatiently, whenToReturn } from '../retries.js';
import type { HttpTransport } from '../transport.js';

/** The OAuth errors that are about the service, and say nothing against the login. */
const PASSING_ERRORS = ['temporarily_unavailable', 'server_error', 'internal_failure', 'slow_down'];

/** One login in progress: the page to open, and how to finish with the address that the browser is sent back to. */
interface Authorization {
  readonly url: string;
  readonly state: string;
  finish(redirected: URL): Promise<OAuthTokens>;
}

/** A remote's OAuth server, spoken to through oauth4webapi over our own transport. */
export class TokenEndpoint {
  readonly settings: OAuthOptions;
  readonly #name: string;
  readonly #page: URL;
  readonly #server: oauth.AuthorizationServer;
  readonly #client: oauth.Client;
  readonly #proof: oauth.ClientAuth;
  readonly #transport: oauth.TokenEndpointRequestOptions;

  constructor(transport: HttpTransport) {
    const { options } = transport;
    const { authorizationUrl: pageUrl = '', tokenUrl = '', parameters = {} } = options.oauth ?? {};
    if (!options.oauth || !URL.canParse(pageUrl) || !URL.canParse(tokenUrl)) {
      throw new TempodexError('config', `Remote "${options.name}" is not set up for OAuth.`, {
        hint: 'It needs a client id and, for any provider but Google, an authorization URL and a token URL.',
      });
    }
    this.settings = options.oauth;
    this.#name = options.name;
    this.#page = new URL(pageUrl);
    for (const [key, value] of Object.entries(parameters)) this.#page.searchParams.set(key, value);
    for (const url of [this.#page, new URL(tokenUrl)]) requireEncryption(url, options);
    this.#server = { issuer: this.#page.origin, token_endpoint: tokenUrl };
    this.#client = { client_id: options.oauth.clientId };
    this.#proof = options.oauth.clientSecret ? oauth.ClientSecretPost(options.oauth.clientSecret) : oauth.None();
    this.#transport = {
      // requireEncryption has ruled on plain HTTP already.
      [oauth.allowInsecureRequests]: true,
      [oauth.customFetch]: (url, { method, headers, body }) =>
        askForTokens(transport, { method, url: new URL(url), headers, body: body.toString(), maxBytes: 2 ** 20 }),
    };
  }

  async authorize(redirectUri: string): Promise<Authorization> {
    const state = oauth.generateRandomState();
    const verifier = oauth.generateRandomCodeVerifier();
    const page = new URL(this.#page);
    const parameters = {
      response_type: 'code',
      client_id: this.#client.client_id,
      redirect_uri: redirectUri,
      state,
      code_challenge: await oauth.calculatePKCECodeChallenge(verifier),
      code_challenge_method: 'S256',
    };
    for (const [key, value] of Object.entries(parameters)) page.searchParams.set(key, value);
    const finish = (redirected: URL) =>
      this.#obtain(async () => {
        const answer = new URLSearchParams(redirected.search);
        // The issuer's name is not configured, and with one server a login there is no other to mix it up with.
        answer.delete('iss');
        const code = oauth.validateAuthResponse(this.#server, this.#client, answer, state);
        const reply = await oauth.authorizationCodeGrantRequest(
          this.#server,
          this.#client,
          this.#proof,
          code,
          redirectUri,
          verifier,
          this.#transport,
        );
        return oauth.processAuthorizationCodeResponse(this.#server, this.#client, reply);
      });
    return { url: page.href, state, finish };
  }

  async refresh(refreshToken: string): Promise<OAuthTokens> {
    const tokens = await this.#obtain(async () => {
      const [server, client] = [this.#server, this.#client];
      const reply = await oauth.refreshTokenGrantRequest(server, client, this.#proof, refreshToken, this.#transport);
      return oauth.processRefreshTokenResponse(server, client, reply);
    });
    // Google's reply to a refresh leaves the refresh token out.
    return { ...tokens, refreshToken: tokens.refreshToken ?? refreshToken };
  }

  async #obtain(grant: () => Promise<oauth.TokenEndpointResponse>): Promise<OAuthTokens> {
    try {
      const { access_token, refresh_token, expires_in } = await grant();
      const expiresAt = expires_in === undefined ? undefined : Date.now() + expires_in * 1000;
      return { accessToken: access_token, refreshToken: refresh_token, expiresAt };
    } catch (error) {
      throw error instanceof TempodexError ? error : explain(this.#name, this.settings, error);
    }
  }
}

async function askForTokens(transport: HttpTransport, request: HttpRequest): Promise<Response> {
  const reply = await sendPatiently(transport, request, () => transport.send(request));
  if (isBusy(request, reply) || reply.status >= 500) {
    const message = `The login service of remote "${transport.options.name}" is busy or down (HTTP ${reply.status}).`;
    throw new TempodexError('remote', message, whenToReturn(reply));
  }
  const headers = { 'content-type': reply.headers['content-type'] ?? '' };
  return new Response(withoutIdToken(reply.body.toString()) || null, { status: reply.status, headers });
}

/**
 * An OpenID provider adds a token that says who logged in. We have no use for it, and the library would refuse the
 * whole reply because it cannot be checked against an issuer, whose name is not configured.
 */
function withoutIdToken(json: string): string {
  try {
    return JSON.stringify({ ...JSON.parse(json), id_token: undefined });
  } catch {
    return json;
  }
}

/** The library's error is not kept as the cause, because it carries the reply and so perhaps a token. */
function explain(name: string, { expiryHint = '' }: OAuthOptions, error: unknown): TempodexError {
  if (!(error instanceof oauth.ResponseBodyError || error instanceof oauth.AuthorizationResponseError)) {
    const message = `The login service of remote "${name}" gave no usable answer: ${excerpt(messageOf(error))}.`;
    return new TempodexError('remote', message, { hint: 'Try again later.' });
  }
  if (PASSING_ERRORS.includes(error.error)) {
    const message = `The login service of remote "${name}" is busy or down (${error.error}).`;
    return new TempodexError('remote', message, { hint: 'Try again later.' });
  }
  if (error.error === 'invalid_grant') {
    const message = `The login of remote "${name}" has expired or was withdrawn.`;
    return new TempodexError('login', message, {
      hint: expiryHint ? advise`${loginHint(name)} ${expiryHint}` : loginHint(name),
    });
  }
  const check = error.error.endsWith('_client') ? 'Check the OAuth client id and secret. ' : '';
  return new TempodexError('login', `The login to remote "${name}" was refused: ${excerpt(error.error)}.`, {
    hint: advise`${check}${loginHint(name)}`,
  });
}
