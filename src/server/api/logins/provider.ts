// Our side of OpenID Connect: the authorization code flow, with PKCE, a state and a nonce.
import {
  allowInsecureRequests,
  authorizationCodeGrant,
  buildAuthorizationUrl,
  ClientSecretBasic,
  ClientSecretPost,
  Configuration,
  calculatePKCECodeChallenge,
  discovery,
  fetchUserInfo,
  randomNonce,
  randomPKCECodeVerifier,
  randomState,
} from 'openid-client';
import type { OidcSettings } from '../../../config/settings.js';

const TIMEOUT_SECONDS = 15;

/** What the browser keeps while it is at the provider. No daemon remembers it, so any of them can finish the sign-in. */
export type Attempt = readonly [state: string, nonce: string, verifier: string];

export interface Vouched {
  readonly issuer: string;
  readonly subject: string;
  readonly email: string | undefined;
  /** Unset if the provider does not say. */
  readonly isVerified: boolean | undefined;
}

/** The provider is asked anew for each step. Sign-ins are rare, and nothing can then be out of date. */
export async function discoverProvider(
  { issuer, clientId }: OidcSettings,
  secret: string | undefined,
): Promise<Configuration> {
  // The settings allow plain HTTP only on loopback.
  const execute = new URL(issuer).protocol === 'http:' ? [allowInsecureRequests] : [];
  const found = await discovery(new URL(issuer), clientId, secret, undefined, { execute, timeout: TIMEOUT_SECONDS });
  if (secret === undefined) return found;
  // Basic is the default of the standard, and the library's is not.
  const metadata = found.serverMetadata();
  const takesBasic = metadata.token_endpoint_auth_methods_supported?.includes('client_secret_basic') ?? true;
  const provider = new Configuration(
    metadata,
    clientId,
    secret,
    (takesBasic ? ClientSecretBasic : ClientSecretPost)(secret),
  );
  provider.timeout = TIMEOUT_SECONDS;
  for (const setUp of execute) setUp(provider);
  return provider;
}

/** With `asksAgain`, the provider does not take the account that the browser is signed in to there. */
export async function begin(provider: Configuration, callbackUrl: string, asksAgain: boolean) {
  const [state, nonce, verifier] = [randomState(), randomNonce(), randomPKCECodeVerifier()];
  const url = buildAuthorizationUrl(provider, {
    redirect_uri: callbackUrl,
    scope: 'openid email',
    state,
    nonce,
    code_challenge: await calculatePKCECodeChallenge(verifier),
    code_challenge_method: 'S256',
    ...(asksAgain && { prompt: 'login' }),
  });
  return { url: url.href, attempt: [state, nonce, verifier] satisfies Attempt };
}

/** `answer` is the callback's URL with the query that the provider gave it. */
export async function finish(provider: Configuration, answer: URL, attempt: Attempt): Promise<Vouched> {
  const [expectedState, expectedNonce, pkceCodeVerifier] = attempt;
  const tokens = await authorizationCodeGrant(provider, answer, { expectedState, expectedNonce, pkceCodeVerifier });
  const claims = tokens.claims();
  if (!claims) throw new Error('it sent no ID token');
  // A provider may put the email in the ID token, or only give it when asked.
  const isTold = claims.email !== undefined && claims.email_verified !== undefined;
  const canAsk = provider.serverMetadata().userinfo_endpoint !== undefined;
  const asked = isTold || !canAsk ? undefined : await fetchUserInfo(provider, tokens.access_token, claims.sub);
  const { email, email_verified: verified } = asked?.email === undefined ? claims : asked;
  return {
    issuer: claims.iss,
    subject: claims.sub,
    email: typeof email === 'string' ? email : undefined,
    // Amazon Cognito writes it as text.
    isVerified: verified === undefined ? undefined : String(verified) === 'true',
  };
}
