// A real OpenID provider on loopback. Its login form is ours, as the package's own loads a font from elsewhere.
import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import Provider from 'oidc-provider';
import { onTestFinished } from 'vitest';

export const CLIENT_SECRET = 'a secret of the tests';

const FORM = `<!doctype html><title>Provider</title><link rel="icon" href="data:,">
<form method="post"><label>Account <input name="account"></label><button>Log in</button></form>`;
const KEY = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ format: 'jwk' });

/** Logs in whichever account is typed, with its consent. No account is a refusal. */
async function interact(provider, request, response) {
  if (request.method === 'GET') return void response.writeHead(200, { 'content-type': 'text/html' }).end(FORM);
  const accountId = new URLSearchParams(Buffer.concat(await request.toArray()).toString()).get('account');
  if (!accountId) return provider.interactionFinished(request, response, { error: 'access_denied' });
  const grant = new provider.Grant({ accountId, clientId: 'tempodex' });
  grant.addOIDCScope('openid email');
  await provider.interactionFinished(request, response, {
    login: { accountId },
    consent: { grantId: await grant.save() },
  });
}

/**
 * The account `ada` has the verified email ada@example.org, unless `claims` says otherwise. It is on `localhost`, so
 * that for a browser it is another site than 127.0.0.1.
 */
export async function startProvider(serverUrl, { claims = {}, client = {}, configuration = {} } = {}) {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const issuer = `http://localhost:${server.address().port}`;
  const redirect = `${serverUrl}api/v1/sign-in/callback`;
  const provider = new Provider(issuer, {
    clients: [{ client_id: 'tempodex', client_secret: CLIENT_SECRET, redirect_uris: [redirect], ...client }],
    jwks: { keys: [KEY] },
    cookies: { keys: ['of the tests'] },
    claims: { email: ['email', 'email_verified'] },
    features: { devInteractions: { enabled: false } },
    renderError: (context, out) => Object.assign(context, { body: out }),
    findAccount: (_, sub) => ({
      accountId: sub,
      claims: () => ({ sub, email: `${sub}@example.org`, email_verified: true, ...claims[sub] }),
    }),
    ...configuration,
  });
  const answer = provider.callback();
  server.on('request', (request, response) =>
    request.url.startsWith('/interaction/') ? interact(provider, request, response) : answer(request, response),
  );
  const stop = () => server.close().closeAllConnections();
  onTestFinished(stop);
  return { issuer, stop, settings: { issuer, clientId: 'tempodex', clientSecretEnv: 'OIDC_SECRET' } };
}

/** Follows redirects with its cookies, as a browser does. */
export function cookieBrowser() {
  const jars = new Map();
  const jarOf = (url) => jars.get(url.hostname) ?? jars.set(url.hostname, new Map()).get(url.hostname);
  const cookieFor = (url) => Array.from(jarOf(new URL(url)), (pair) => pair.join('=')).join('; ');

  async function go(address, { body = undefined, stopsAt = undefined } = {}) {
    const url = new URL(address);
    if (stopsAt && url.pathname.endsWith(stopsAt)) return { url };
    const headers = { cookie: cookieFor(url) };
    const reply = await fetch(url, { method: body ? 'POST' : 'GET', body, headers, redirect: 'manual' });
    for (const [, name, value] of reply.headers.getSetCookie().map((line) => /^([^=]+)=([^;]*)/.exec(line))) {
      if (value) jarOf(url).set(name, value);
      else jarOf(url).delete(name);
    }
    const [text, location] = [await reply.text(), reply.headers.get('location')];
    return location ? go(new URL(location, url), { stopsAt }) : { url, status: reply.status, text };
  }

  async function signIn(serverUrl, account, stopsAt?) {
    const form = await go(`${serverUrl}api/v1/sign-in/start`);
    return form.url.pathname.startsWith('/interaction/')
      ? go(form.url, { body: new URLSearchParams({ account }), stopsAt })
      : form;
  }
  return { go, signIn, cookieFor };
}
