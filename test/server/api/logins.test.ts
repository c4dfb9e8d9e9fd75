import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { request } from 'node:https';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { createLink, endSessions, sessions } from '../../../src/operations/access/sessions.js';
import { addToken, removeToken } from '../../../src/operations/access/tokens.js';
import { OPERATIONS } from '../../../src/operations/catalogue.js';
import { addDevice } from '../../../src/operations/devices/devices.js';
import { ROUTES } from '../../../src/server/api/calls/routes.js';
import { API_LIMITS } from '../../../src/server/api/limits.js';
import { Places, RateLimit } from '../../../src/server/api/rates.js';
import { selfSigned } from '../../support/doubles/certificate.js';
import { temporaryFolder } from '../../support/folders.js';
import { freePort } from '../../support/peers.js';
import { vcard } from '../../support/trees.js';
import { ask, basic } from '../stage.js';
import { apiServed, clientOf, cookieIn } from './stage.js';

const INES = vcard('Ines Varga', 'TEL:+44 113 496 0001');
const statusOf = async (client, path = '/contacts', headers = {}) =>
  (await client.send('GET', path, undefined, headers)).status;

describe('a token', () => {
  it('is needed on every route', async () => {
    const { anonymous } = await apiServed([INES]);
    const others = ['/events', '/backup', '/photos/a.png', '/session', '/openapi.json'];
    for (const { method, path } of [...ROUTES, ...others.map((path) => ({ method: 'GET', path }))])
      expect((await anonymous.send(method, path)).status, `${method} ${path}`).toBe(401);
  });

  it('works until it is removed, and is kept only as a hash', async () => {
    const { script, workspace, disk } = await apiServed([INES]);
    const client = await script('crm');
    expect(await client.names()).toEqual(['Ines Varga']);
    expect([...disk.files.values()].join()).not.toContain(client.token.slice(-48));
    await removeToken(workspace, { name: 'CRM' });
    expect(await statusOf(client)).toBe(401);
  });

  it('has a name of its own', async () => {
    const { workspace } = await apiServed();
    await addToken(workspace, { name: 'crm' });
    await expect(addToken(workspace, { name: 'CRM' })).rejects.toThrow('There is already a token');
    await expect(addToken(workspace, { name: 'a b' })).rejects.toThrow('cannot be the name of a token');
  });

  it('that is read-only is refused every operation that writes, and the backup', async () => {
    const reader = await (await apiServed([INES])).script('reader', true);
    for (const { method, path } of ROUTES.filter(({ operation }) => OPERATIONS[operation].writes))
      expect((await reader.send(method, path)).status, path).toBe(403);
    expect(await statusOf(reader, '/backup')).toBe(403);
    expect((await reader.call('browse')).total).toBe(1);
  });

  it('cannot make or end other logins', async () => {
    const client = await (await apiServed()).script();
    for (const name of ['tokens', 'addToken', 'removeToken', 'sessions', 'endSessions'])
      expect((await client.send('POST', `/${name}`, { name: 'other' })).status, name).toBe(403);
  });

  it("is not a device's login, a link or a cookie, and none of those is a token", async () => {
    const { url, workspace, script, browser } = await apiServed([INES]);
    const [login, { token }] = [await addDevice(workspace, { name: 'phone' }), await script()];
    const [name, session] = (await browser()).login.cookie.split('=');
    const { secret: link } = await createLink(workspace);
    for (const headers of [
      { authorization: basic(login) },
      ...[login.password, link, session].map((secret) => ({ authorization: `Bearer ${secret}` })),
      ...[token, link].map((secret) => ({ cookie: `${name}=${secret}` })),
      { authorization: `Bearer ${token.replace('default', 'north')}` },
    ])
      expect(await statusOf(clientOf(url, headers))).toBe(401);
    expect((await ask(url, 'PROPFIND', login.path, '', { authorization: `Bearer ${token}` })).status).toBe(401);
  });
});

describe('a link', () => {
  it('becomes a session in a cookie that no script and no other site can use', async () => {
    const { url, anonymous, workspace, disk } = await apiServed([INES]);
    const { secret } = await createLink(workspace);
    const reply = await anonymous.send('POST', '/session', { link: secret });
    expect(reply.json).toMatchObject({ role: 'owner', member: null, workspace: 'default', today: '2025-06-15' });
    expect(reply.headers['set-cookie']).toEqual([
      expect.stringMatching(new RegExp(`^tempodex-${new URL(url).port}=.*; HttpOnly; SameSite=Strict$`)),
    ]);
    expect(await clientOf(url, { cookie: cookieIn(reply) }).names()).toEqual(['Ines Varga']);
    for (const one of [secret, cookieIn(reply)]) expect([...disk.files.values()].join()).not.toContain(one.slice(-48));
  });

  it('works once, even for two who open it together', async () => {
    const { anonymous, workspace } = await apiServed();
    const { secret: link } = await createLink(workspace);
    const replies = await Promise.all([1, 2, 3].map(() => anonymous.send('POST', '/session', { link })));
    expect(replies.map(({ status }) => status).sort()).toEqual([200, 401, 401]);
  });

  it('expires, and ends with all sessions', async () => {
    const { anonymous, workspace, clock } = await apiServed();
    const open = async ({ secret }) => (await anonymous.send('POST', '/session', { link: secret })).status;
    const old = await createLink(workspace);
    clock.skipDays(16 / 1440);
    expect(await open(old)).toBe(401);
    const fresh = await createLink(workspace);
    await endSessions(workspace, { all: true });
    expect(await open(fresh)).toBe(401);
  });
});

describe('a session', () => {
  it('lasts while it is used, and ends after 90 days of rest', async () => {
    const { browser, clock, workspace } = await apiServed();
    const client = await browser();
    for (const _ of [1, 2, 3]) {
      clock.skipDays(80);
      expect(await statusOf(client)).toBe(200);
    }
    clock.skipDays(91);
    expect(await statusOf(client)).toBe(401);
    expect(await sessions(workspace)).toEqual([]);
  });

  it('is listed by its browser, and can be ended from another', async () => {
    const { browser } = await apiServed();
    const phone = await browser({ 'user-agent': 'Mozilla/5.0 (Linux; Android 14) Chrome/120.0 Mobile Safari/537.36' });
    const laptop = await browser({ 'user-agent': '<script>' });
    const { items } = await laptop.call('sessions');
    expect(items.map((one) => one.browser).sort()).toEqual(['A browser', 'Chrome on Android']);
    await laptop.call('endSessions', { ids: [(await phone.get('/session')).id] });
    expect(await statusOf(phone)).toBe(401);
    expect(await statusOf(laptop)).toBe(200);
  });

  it('ends at the server when its browser signs out, or opens another link', async () => {
    const { browser } = await apiServed();
    const first = await browser();
    const second = await browser(first.login);
    expect(await statusOf(first)).toBe(401);
    expect((await second.send('DELETE', '/session')).headers['set-cookie'][0]).toContain('Max-Age=0');
    expect(await statusOf(second)).toBe(401);
  });

  it("is not disturbed by a proxy's own Basic login", async () => {
    const client = await (await apiServed()).browser();
    expect(await statusOf(client, '/contacts', { authorization: basic({ username: 'a', password: 'b' }) })).toBe(200);
  });
});

describe('another site', () => {
  it.each([
    [{ origin: 'https://elsewhere.example' }],
    [{ origin: 'http://127.0.0.1:1' }],
    [{ origin: 'null' }],
    [{ 'sec-fetch-site': 'same-site' }],
    [{ 'sec-fetch-site': 'cross-site' }],
  ])('changes and reads nothing with %j', async (headers) => {
    const client = await (await apiServed([INES])).browser();
    expect((await client.send('DELETE', '/contacts/ines-varga', undefined, headers)).status).toBe(403);
    expect(await statusOf(client, '/contacts', headers)).toBe(403);
    expect(await client.names()).toEqual(['Ines Varga']);
  });

  it('is told of no CORS, and its form is not taken for JSON', async () => {
    const client = await (await apiServed([INES])).browser();
    const preflight = await client.send('OPTIONS', '/undo', undefined, { origin: 'https://elsewhere.example' });
    expect(Object.keys(preflight.headers).filter((name) => name.startsWith('access-control'))).toEqual([]);
    expect((await client.send('POST', '/undo', {}, { 'content-type': 'text/plain' })).status).toBe(415);
  });

  it('cannot point its own name at the server', async () => {
    const { url, script } = await apiServed();
    const client = await script();
    for (const host of ['elsewhere.example', '127.0.0.1.elsewhere.example:80', 'localhost.elsewhere.example']) {
      expect((await client.send('GET', '/contacts', undefined, { host })).json.error.code).toBe('wrong-host');
      expect((await ask(url, 'GET', '/app/', '', { host })).status).toBe(403);
    }
    for (const host of ['localhost:8080', 'LOCALHOST', '[::1]:5233', '192.0.2.7', hostname()])
      expect(await statusOf(client, '/contacts', { host }), host).toBe(200);
  });
});

it('over TLS knows the names in its certificate, and marks the cookie Secure', async () => {
  const [{ key, cert }, folder] = [selfSigned('contacts.example'), temporaryFolder()];
  const tls = { keyFile: join(folder, 'key.pem'), certFile: join(folder, 'cert.pem') };
  writeFileSync(tls.keyFile, key);
  writeFileSync(tls.certFile, cert);
  const { url, workspace } = await apiServed([], { tls });
  async function signInAt(host) {
    const headers = { host, origin: `https://${host}`, 'content-type': 'application/json' };
    const sent = request(`${url}api/v1/session`, { method: 'POST', headers, ca: cert, servername: 'contacts.example' });
    const [reply] = await once(sent.end(JSON.stringify({ link: (await createLink(workspace)).secret })), 'response');
    return reply.resume();
  }
  expect((await signInAt('contacts.example')).headers['set-cookie'][0]).toContain('; Secure');
  expect((await signInAt('elsewhere.example')).statusCode).toBe(403);
});

describe('behind a proxy', () => {
  const proxied = async () =>
    apiServed([INES], {
      listen: `127.0.0.1:${await freePort()}`,
      reverseProxy: true,
      publicUrl: 'https://home.example/my contacts',
    });

  it('takes the public origin, whichever Host the proxy sends, and marks the cookie Secure', async () => {
    const { anonymous, workspace } = await proxied();
    for (const host of [{}, { host: 'home.example' }]) {
      const { secret: link } = await createLink(workspace);
      const reply = await anonymous.send('POST', '/session', { link }, { origin: 'https://home.example', ...host });
      expect(reply.headers['set-cookie'][0]).toContain('; Secure');
    }
  });

  it('serves the page and the API under its prefix, taken off or not', async () => {
    const { url, script } = await proxied();
    const { login } = await script();
    for (const prefix of ['/my%20contacts', '']) {
      const [, asset] = /src="\/my%20contacts(\/app\/assets\/[^"]+)"/.exec(
        (await ask(url, 'GET', `${prefix}/app/`)).text,
      );
      expect((await ask(url, 'GET', prefix + asset)).status).toBe(200);
      expect((await ask(url, 'GET', `${prefix}/api/v1/contacts`, '', login)).text).toContain('Ines Varga');
      expect((await ask(url, 'GET', `${prefix}/app`)).headers.location).toBe('/my%20contacts/app/');
    }
  });
});

describe('limits', () => {
  it('slow down wrong tokens, and never a right one', async () => {
    const { url, script } = await apiServed();
    const [right, wrong] = [await script(), clientOf(url, { authorization: 'Bearer wrong' })];
    const tries = Array.from({ length: API_LIMITS.failures.burst * 2 }, () => wrong.send('GET', '/contacts'));
    const refused = (await Promise.all(tries)).find(({ status }) => status === 429);
    expect(refused.headers['retry-after']).toBe('1');
    expect(await statusOf(right)).toBe(200);
  });

  it('let a burst through, then a steady rate, for each login by itself', () => {
    let now = 0;
    const limit = new RateLimit({ burst: 3, perSecond: 2 }, 'requests', () => now);
    for (const _ of [1, 2, 3]) limit.spend('a');
    expect(() => limit.spend('a')).toThrow('too many requests');
    limit.spend('b');
    now = 500;
    limit.spend('a');
    expect(() => limit.spend('a')).toThrow();
  });

  it('give a place again once it is left', () => {
    const places = new Places(2, 'streams');
    const [leave] = [places.take('a'), places.take('a')];
    expect(() => places.take('a')).toThrow('has 2 streams already');
    leave();
    expect(() => places.take('a')).not.toThrow();
  });
});
