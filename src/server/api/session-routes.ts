import type { Hono } from 'hono';
import { LINK_MINUTES, openLink } from '../../operations/access/sessions.js';
import { DEFAULT_WORKSPACE } from '../../operations/workspace.js';
import { browserNameOf } from './browsers.js';
import type { ApiEnv, Caller } from './context.js';
import { ApiRefusal } from './errors.js';
import { bodyOf } from './input.js';
import { API_LIMITS } from './limits.js';
import type { Logins } from './logins.js';
import type { SessionInfo } from './types.js';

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
export function addSessionRoutes(api: Hono<ApiEnv>, logins: Logins): void {
  api.post('/session', async (c) => {
    const { link } = await bodyOf(c, API_LIMITS.anonymousBytes);
    if (typeof link !== 'string') throw new ApiRefusal('usage', 'The input needs the secret of a link, as "link".');
    const workspace = await logins.workspaceOf(link);
    const secret = workspace && (await openLink(workspace, link, browserNameOf(c.req.header('User-Agent'))));
    const caller = secret && (await logins.bySession(secret));
    if (!caller) {
      logins.countFailure(c);
      throw new ApiRefusal(
        'unauthorized',
        `This link has been used, or is over ${LINK_MINUTES} minutes old.`,
        'Run `tempodex web` for a new one.',
      );
    }
    await logins.replaceSession(c, secret);
    return c.json(infoOf(caller));
  });

  api.get('/session', async (c) => c.json(infoOf(await logins.admit(c))));

  api.delete('/session', async (c) => {
    await logins.endSession(c);
    return c.json({});
  });
}
