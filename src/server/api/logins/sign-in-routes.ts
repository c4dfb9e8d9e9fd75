// Signing in through the OpenID Connect provider. The browser comes here from other sites, so its Origin is not checked;
// the state in a cookie ties an answer to the browser that asked for it.
import type { Hono } from 'hono';
import { deleteCookie, getCookie, setCookie } from 'hono/cookie';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import type { Configuration } from 'openid-client';
import { messageOf } from '../../../base/errors.js';
import { urlOf } from '../../../config/address.js';
import type { OidcSettings } from '../../../config/settings.js';
import { memberKeyOf } from '../../../operations/access/members.js';
import { type Identity, signIn } from '../../../operations/access/sign-in.js';
import { clientAddressOf } from '../../http/login.js';
import type { ApiContext, ApiEnv, ApiServer } from '../context.js';
import { reported, statusOf } from '../errors.js';
import { API_LIMITS } from '../limits.js';
import { RateLimit } from '../rates.js';
import { isSecure } from '../site.js';
import type { ApiError } from '../types.js';
import { browserNameOf } from './browsers.js';
import { cookieNameFor, type Logins } from './logins.js';
import { giveOwnWorkspace, membershipsOf } from './memberships.js';
import { sendNotice } from './notice.js';
import type { Vouched } from './provider.js';

const ATTEMPT_SECONDS = 30 * 60;
const ASK_OPERATOR = 'Whoever runs this server can see why in its log.';

/** A sign-in that went no further, in words for the person who tried. */
class Turnback extends Error {
  constructor(
    readonly status: ContentfulStatusCode,
    readonly paragraphs: readonly string[],
  ) {
    super(paragraphs[0]);
  }
}

const turnbackOf = (error: ApiError) => new Turnback(statusOf(error), [error.message]);

function identityIn({ email = '', isVerified, issuer, subject }: Vouched, { trustEmails }: OidcSettings): Identity {
  const key = memberKeyOf(email);
  if (!key) throw new Turnback(403, ['Your account at the provider has no email address.']);
  // Where anyone may type in any address, an unverified one would open someone else's contacts.
  if (!(isVerified ?? trustEmails))
    throw new Turnback(403, [
      `The provider does not say that it has verified ${key}.`,
      'Verify it there, and try again.',
    ]);
  return { email: key, issuer, subject };
}

/** The messages of an error and its causes, with an OAuth error's code. None holds a token. */
function reasonsOf(error: unknown): string[] {
  if (!(error instanceof Error)) return [];
  // A refused client is told its code in a challenge, and any other failure in the body.
  const { error: given }: { error?: unknown } = Array.isArray(error.cause) ? (error.cause[0]?.parameters ?? {}) : error;
  const code = typeof given === 'string' ? ` (${given.slice(0, 60)})` : '';
  return [`${messageOf(error)}${code}`, ...reasonsOf(error.cause)];
}

class SignIns {
  private readonly steps = new RateLimit(API_LIMITS.signIns, 'sign-ins');

  constructor(
    private readonly server: ApiServer,
    private readonly logins: Logins,
  ) {}

  async start(c: ApiContext): Promise<Response> {
    const callback = this.callbackUrl(c);
    const asksAgain = c.req.query('again') !== undefined;
    // The cookie has to be set on the host to which the provider will send the browser back.
    if (c.req.query('moved') === undefined && callback.host !== c.req.header('Host'))
      return c.redirect(new URL(`start?moved${asksAgain ? '&again' : ''}`, callback).href);
    const { url, attempt } = await this.atProvider(c, ({ begin }, provider) =>
      begin(provider, callback.href, asksAgain),
    );
    setCookie(c, this.cookieName(c), attempt.join('.'), { ...this.cookieOptions(c), maxAge: ATTEMPT_SECONDS });
    return c.redirect(url);
  }

  async finish(c: ApiContext): Promise<Response> {
    const [state, nonce, verifier] = getCookie(c, this.cookieName(c))?.split('.') ?? [];
    if (!state || !nonce || !verifier || state !== c.req.query('state'))
      throw new Turnback(400, ['This sign-in is over, or was begun in another browser or tab.']);
    deleteCookie(c, this.cookieName(c), this.cookieOptions(c));
    if (c.req.query('error') === 'access_denied')
      throw new Turnback(403, ['The sign-in was cancelled or refused at the provider.']);
    const answer = new URL(new URL(c.req.url).search, this.callbackUrl(c));
    const vouched = await this.atProvider(c, ({ finish }, provider) =>
      finish(provider, answer, [state, nonce, verifier]),
    );
    await this.logins.replaceSession(c, await this.sessionFor(c, identityIn(vouched, this.settings)));
    return c.redirect(`${this.server.root}app/`, 303);
  }

  private async sessionFor(c: ApiContext, identity: Identity): Promise<string> {
    const { server } = this;
    let [first] = await membershipsOf(server, identity);
    if (!first && this.settings.workspaceForEach) {
      await giveOwnWorkspace(server, identity);
      [first] = await membershipsOf(server, identity);
    }
    const secret = first && (await signIn(first.workspace, identity, browserNameOf(c.req.header('User-Agent'))));
    if (secret) return secret;
    throw new Turnback(403, [
      `You are signed in at the provider as ${identity.email}, who is not a member here.`,
      'Ask an owner to add that address. If they have, and your account at the provider is new, they must remove it and add it again.',
    ]);
  }

  private get settings(): OidcSettings {
    const { oidc } = this.server.workspace().config.daemon;
    if (oidc) return oidc;
    throw new Turnback(404, ['This server has no sign-in provider. "tempodex web" makes a link to its page.']);
  }

  /** The library is loaded only where a provider is used. */
  private async atProvider<Result>(
    c: ApiContext,
    work: (client: typeof import('./provider.js'), provider: Configuration) => Promise<Result>,
  ): Promise<Result> {
    const { settings, server } = this;
    this.steps.spend(clientAddressOf(c.env.incoming, server.reverseProxy ?? false));
    try {
      const variable = settings.clientSecretEnv;
      const secret = variable && server.workspace().secrets.variable(variable);
      if (variable && !secret) throw new Error(`the variable ${variable} is not set`);
      const client = await import('./provider.js');
      return await work(client, await client.discoverProvider(settings, secret));
    } catch (error) {
      const message = `A sign-in through ${settings.issuer} failed: ${reasonsOf(error).join(': ')}.`;
      server.onEvent({ level: 'warn', message });
      throw new Turnback(502, ['The sign-in provider could not be reached, or gave a wrong answer.', ASK_OPERATOR]);
    }
  }

  private callbackUrl(c: ApiContext): URL {
    const { server } = this;
    const scheme = isSecure(server, c.env.incoming) ? 'https' : 'http';
    return new URL(
      'api/v1/sign-in/callback',
      server.publicUrl ? urlOf(server) : `${scheme}://${c.req.header('Host')}/`,
    );
  }

  private cookieName(c: ApiContext): string {
    return `${cookieNameFor(c)}-sign-in`;
  }

  /** A strict cookie would not come back with a browser that the provider sends here. */
  private cookieOptions(c: ApiContext) {
    return { path: '/', httpOnly: true, sameSite: 'Lax', secure: isSecure(this.server, c.env.incoming) } as const;
  }
}

export function addSignInRoutes(api: Hono<ApiEnv>, server: ApiServer, logins: Logins): void {
  const signIns = new SignIns(server, logins);
  function sendFailure(c: ApiContext, thrown: unknown): Promise<Response> {
    const { status, paragraphs } = thrown instanceof Turnback ? thrown : turnbackOf(reported(c, server, thrown));
    const link = { text: 'Sign in again', href: `${server.root}api/v1/sign-in/start?again` };
    return sendNotice(c, status, { title: 'You are not signed in', paragraphs, link });
  }

  api.get('/sign-in', (c) => c.json({ provider: server.workspace().config.daemon.oidc !== undefined }));
  api.get('/sign-in/start', (c) => signIns.start(c).catch((error) => sendFailure(c, error)));
  api.get('/sign-in/callback', (c) => signIns.finish(c).catch((error) => sendFailure(c, error)));
}
