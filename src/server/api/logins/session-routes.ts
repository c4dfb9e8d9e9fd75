import type { Hono } from 'hono';
import { LINK_MINUTES, openLink } from '../../../operations/access/sessions.js';
import { type Identity, identityOf, signIn } from '../../../operations/access/sign-in.js';
import { DEFAULT_WORKSPACE } from '../../../operations/workspace.js';
import { checkAllowed } from '../calls/offers.js';
import type { ApiContext, ApiEnv, ApiServer, Caller } from '../context.js';
import { ApiRefusal } from '../errors.js';
import { bodyOf } from '../input.js';
import { API_LIMITS } from '../limits.js';
import type { OwnWorkspace, SessionInfo } from '../types.js';
import { browserNameOf } from './browsers.js';
import type { Logins } from './logins.js';
import { membershipsOf } from './memberships.js';

function infoOf({ workspace: { name, member, tree, config }, role, sessionId }: Caller): SessionInfo {
  return {
    id: sessionId ?? null,
    role,
    member: member?.email ?? null,
    workspace: name ?? DEFAULT_WORKSPACE,
    today: tree.moment().today,
    timeZone: config.timeZone ?? Intl.DateTimeFormat().resolvedOptions().timeZone,
  };
}

/** Beginning, asking about and ending one's own session. */
export function addSessionRoutes(api: Hono<ApiEnv>, server: ApiServer, logins: Logins): void {
  async function sessionByLink(c: ApiContext, link: string, browser: string): Promise<string> {
    const workspace = await logins.workspaceOf(link);
    const secret = workspace && (await openLink(workspace, link, browser));
    if (secret) return secret;
    logins.countFailure(c);
    throw new ApiRefusal(
      'unauthorized',
      `This link has been used, or is over ${LINK_MINUTES} minutes old.`,
      'Run `tempodex web` for a new one.',
    );
  }

  /** A token is of one workspace, and leads to no other. */
  async function signedInAs(c: ApiContext): Promise<Identity | undefined> {
    const caller = await logins.admit(c);
    checkAllowed(caller, { role: 'reader', session: true });
    return identityOf(caller.workspace);
  }

  async function sessionInOther(c: ApiContext, name: string, browser: string): Promise<string> {
    const identity = await signedInAs(c);
    const other = identity && (await membershipsOf(server, identity)).find((one) => one.name === name);
    const secret = other && (await signIn(other.workspace, identity, browser));
    if (secret) return secret;
    throw new ApiRefusal('forbidden', 'You are not a member of a workspace of that name.');
  }

  api.post('/session', async (c) => {
    const { link, workspace } = await bodyOf(c, API_LIMITS.anonymousBytes);
    const browser = browserNameOf(c.req.header('User-Agent'));
    let secret: string;
    if (typeof link === 'string') secret = await sessionByLink(c, link, browser);
    else if (typeof workspace === 'string') secret = await sessionInOther(c, workspace, browser);
    else throw new ApiRefusal('usage', 'The input needs a "link", or the name of a "workspace".');
    await logins.replaceSession(c, secret);
    const caller = await logins.bySession(secret);
    if (!caller) throw new ApiRefusal('unauthorized', 'The session was ended as it began.');
    return c.json(infoOf(caller));
  });

  api.get('/workspaces', async (c) => {
    const identity = await signedInAs(c);
    const memberships = identity ? await membershipsOf(server, identity) : [];
    return c.json({ items: memberships.map(({ name, role }): OwnWorkspace => ({ name, role })), next: null });
  });

  api.get('/session', async (c) => c.json(infoOf(await logins.admit(c))));

  api.delete('/session', async (c) => {
    await logins.endSession(c);
    return c.json({});
  });
}
