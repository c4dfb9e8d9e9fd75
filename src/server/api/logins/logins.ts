import { deleteCookie, getCookie, setCookie } from 'hono/cookie';
import { actingFor } from '../../../operations/access/members.js';
import { workspaceNameIn } from '../../../operations/access/secrets.js';
import { endSessions, findSession } from '../../../operations/access/sessions.js';
import { findToken } from '../../../operations/access/tokens.js';
import type { Workspace } from '../../../operations/workspace.js';
import { hashOf } from '../../../sides/devices/passwords.js';
import { clientAddressOf } from '../../http/login.js';
import { type ApiContext, type ApiServer, type Caller, workspaceNamed } from '../context.js';
import { ApiRefusal } from '../errors.js';
import { API_LIMITS } from '../limits.js';
import { RateLimit } from '../rates.js';
import { isSecure } from '../site.js';

/** The longest that browsers allow. It is the store that ends a session. */
const COOKIE_SECONDS = 400 * 24 * 60 * 60;

/** Browsers share a host's cookies among its ports, and two installations on one machine must not sign each other out. */
export function cookieNameFor({ req }: ApiContext): string {
  const [, port] = /:(\d+)$/.exec(req.header('Host') ?? '') ?? [];
  return port ? `tempodex-${port}` : 'tempodex';
}

/** Finds out who a request is from. A device's login is neither a token nor a session, and so opens nothing here. */
export class Logins {
  private readonly requests = new RateLimit(API_LIMITS.requests, 'requests');
  private readonly failures = new RateLimit(API_LIMITS.failures, 'failed logins');

  constructor(private readonly server: ApiServer) {}

  /** The workspace that a secret claims to be of. */
  async workspaceOf(secret: string): Promise<Workspace | undefined> {
    const name = workspaceNameIn(secret);
    if (name === undefined) return undefined;
    return workspaceNamed(this.server, name);
  }

  /** The caller as things stand now, if there is one. */
  async find(c: ApiContext): Promise<Caller | undefined> {
    const authorization = c.req.header('Authorization') ?? '';
    // A proxy in front may ask for a Basic login of its own, which the browser then sends along with our cookie.
    const [, token] = /^Bearer +(\S+)$/i.exec(authorization) ?? [];
    return token === undefined ? this.bySession(getCookie(c, cookieNameFor(c)) ?? '') : this.byToken(token);
  }

  async admit(c: ApiContext): Promise<Caller> {
    const caller = await this.find(c);
    if (caller) {
      this.requests.spend(caller.key);
      return caller;
    }
    if (c.req.header('Authorization')) this.countFailure(c);
    throw new ApiRefusal(
      'unauthorized',
      'This needs a token or a session, and has no live one.',
      'Send a token of `tempodex token add NAME` as "Authorization: Bearer TOKEN", or open the page with `tempodex web`.',
    );
  }

  /** Throws once an address has failed too often. A right secret is never counted, so nobody can be locked out. */
  countFailure(c: ApiContext): void {
    this.failures.spend(clientAddressOf(c.env.incoming, this.server.reverseProxy ?? false));
  }

  /** A browser has one session, so the one that it had ends. */
  async replaceSession(c: ApiContext, secret: string): Promise<void> {
    await this.endSession(c);
    setCookie(c, cookieNameFor(c), secret, { ...this.cookieOptions(c), maxAge: COOKIE_SECONDS });
  }

  async endSession(c: ApiContext): Promise<void> {
    const secret = getCookie(c, cookieNameFor(c));
    if (secret === undefined) return;
    const caller = await this.bySession(secret);
    if (caller?.sessionId) await endSessions(caller.workspace, { ids: [caller.sessionId] });
    deleteCookie(c, cookieNameFor(c), this.cookieOptions(c));
  }

  async bySession(secret: string): Promise<Caller | undefined> {
    const claimed = await this.workspaceOf(secret);
    const session = claimed && (await findSession(claimed, secret));
    const workspace = session && (await actingFor(claimed, session.member ?? undefined));
    if (!workspace) return undefined;
    return {
      workspace,
      role: workspace.member?.role ?? 'owner',
      isReadOnly: false,
      key: hashOf(secret),
      sessionId: session.id,
    };
  }

  private async byToken(secret: string): Promise<Caller | undefined> {
    const claimed = await this.workspaceOf(secret);
    const token = claimed && (await findToken(claimed, secret));
    const workspace = token && (await actingFor(claimed, token.member));
    if (!workspace) return undefined;
    const role = token.readOnly ? 'reader' : (workspace.member?.role ?? 'owner');
    return { workspace, role, isReadOnly: token.readOnly, key: hashOf(secret), sessionId: undefined };
  }

  private cookieOptions(c: ApiContext) {
    const secure = isSecure(this.server, c.env.incoming);
    return { path: '/', httpOnly: true, sameSite: 'Strict', secure } as const;
  }
}
