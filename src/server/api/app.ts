// The API under /api/v1, the page under /app, and Apple's profiles under /setup.

import { getRequestListener } from '@hono/node-server';
import { Hono } from 'hono';
import { getPath } from 'hono/utils/url';
import { DEFAULT_WORKSPACE, reloadedUnlessBroken } from '../../operations/workspace.js';
import type { Call } from '../http/http.js';
import { addCalls } from './calls/calls.js';
import { sendBackup, sendPhoto } from './calls/downloads.js';
import { checkAllowed } from './calls/offers.js';
import { openApiOf } from './calls/openapi.js';
import { sendChanges } from './changes.js';
import type { ApiContext, ApiEnv, ApiServer } from './context.js';
import { ApiRefusal, reported, statusOf } from './errors.js';
import { API_LIMITS } from './limits.js';
import { cookieNameFor, Logins } from './logins/logins.js';
import { addProfileRoutes } from './logins/profiles.js';
import { addSessionRoutes } from './logins/session-routes.js';
import { addSignInRoutes } from './logins/sign-in-routes.js';
import { pageHandlerFor } from './page.js';
import { Places } from './rates.js';
import { checkHost, checkOrigin, SAFE_HEADERS } from './site.js';

/** An undo or an import that was meant for one workspace must not land in another, to which the session has moved. */
function checkMeantWorkspace({ req, var: { caller } }: ApiContext): void {
  const [meant, { name = DEFAULT_WORKSPACE }] = [req.header('Tempodex-Workspace'), caller.workspace];
  if (meant !== undefined && meant !== name)
    throw new ApiRefusal('stale', `This browser has moved to the workspace ${name}.`, 'Reload the page.');
}

function apiOf(server: ApiServer, logins: Logins): Hono<ApiEnv> {
  const api = new Hono<ApiEnv>();
  const streams = new Places(API_LIMITS.streams, 'open streams of changes');
  const longCalls = new Places(API_LIMITS.longCalls, 'long calls under way');

  addSignInRoutes(api, server, logins);

  // No route from here on answers another site.
  api.use((c, next) => {
    checkOrigin(server, c.env.incoming);
    return next();
  });
  addSessionRoutes(api, server, logins);

  // Every route from here on needs a login.
  api.use(async (c, next) => {
    c.set('caller', await logins.admit(c));
    checkMeantWorkspace(c);
    await next();
  });
  addCalls(api, server, longCalls);
  api.get('/openapi.json', (c) => c.json(openApiOf(server.root, cookieNameFor(c))));
  api.get('/events', (c) => sendChanges(c, server, logins, streams));
  api.get('/photos/:name', (c) => sendPhoto(c, c.var.caller.workspace, c.req.param('name')));
  api.get('/backup', async (c) => {
    const { caller } = c.var;
    checkAllowed(caller, { role: 'owner' });
    const workspace = await reloadedUnlessBroken(caller.workspace);
    const leave = longCalls.take(caller.key);
    return sendBackup(c, server, workspace).finally(leave);
  });
  return api;
}

function refuseUnknown(app: Hono<ApiEnv>, c: ApiContext): never {
  const answers = (method: string) =>
    app.router.match(method, c.req.path)[0].some(([[, route]]) => route.method === method);
  const allowed = ['GET', 'POST', 'DELETE'].filter(answers).join(', ');
  if (!allowed) throw new ApiRefusal('not-found', 'There is no such route.', '/api/v1/openapi.json lists them.');
  c.header('Allow', allowed);
  throw new ApiRefusal('wrong-method', `This route takes only ${allowed}.`);
}

function appOf(server: ApiServer): Hono<ApiEnv> {
  const { root } = server;
  const logins = new Logins(server);
  const app = new Hono<ApiEnv>({
    // A proxy may or may not take its own prefix off.
    getPath(request) {
      const path = getPath(request);
      const prefix = decodeURI(root);
      return path.startsWith(prefix) ? path.slice(prefix.length - 1) : path;
    },
  });
  app.use(async (c, next) => {
    checkHost(server, c.env.incoming);
    await next();
  });
  app.get('/app', (c) => c.redirect(`${root}app/`));
  app.get('/app/*', pageHandlerFor(server));
  app.route('/api/v1', apiOf(server, logins));
  addProfileRoutes(app, server, logins);
  app.all('*', (c) => refuseUnknown(app, c));
  app.onError((thrown, c) => {
    const error = reported(c, server, thrown);
    const status = statusOf(error);
    if (status === 401) c.header('WWW-Authenticate', 'Bearer realm="tempodex"');
    if (status === 429 || status === 503) c.header('Retry-After', status === 429 ? '1' : '10');
    return c.json({ error }, status);
  });
  return app;
}

/** Makes the function that answers a request to the API or the page. It resolves when all work for it has ended. */
export function apiHandlerFor(service: Omit<ApiServer, 'track'>): (call: Call) => Promise<void> {
  const underWay = new Set<Promise<unknown>>();
  const track: ApiServer['track'] = (work) => {
    underWay.add(work);
    return work.finally(() => underWay.delete(work));
  };
  // Its own Request and Response must not replace those that a sync in this process uses.
  const listener = getRequestListener(appOf({ ...service, track }).fetch, { overrideGlobalObjects: false });
  return async ({ request, response }) => {
    for (const [name, value] of Object.entries(SAFE_HEADERS)) response.setHeader(name, value);
    await listener(request, response);
    await Promise.allSettled(underWay);
  };
}
