import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { installation } from '../../support/cli.js';
import { CLIENT_SECRET, cookieBrowser, startProvider } from '../../support/oidc.js';
import { freePort } from '../../support/peers.js';
import { hasPostgres, newDatabase } from '../../support/postgres.js';
import { ask, basic } from '../stage.js';
import { clientOf, cookieIn } from './stage.js';

/** Two daemons on one database. The first one's address is the public one. */
async function hosted(oidc = {}) {
  const env = { ...(await newDatabase()), OIDC_SECRET: CLIENT_SECRET };
  const [url, otherUrl] = [`http://127.0.0.1:${await freePort()}/`, `http://127.0.0.1:${await freePort()}/`];
  const { settings } = await startProvider(url);
  const [app] = await Promise.all(
    [url, otherUrl].map(async (address) => {
      const [machine, listen] = [installation(env), new URL(address).host];
      const daemon = { listen, publicUrl: url, oidc: { ...settings, ...oidc } };
      writeFileSync(join(machine.home, 'config.yaml'), JSON.stringify({ daemon }));
      const running = machine.start(['daemon']);
      await expect.poll(() => running.out + running.err, { timeout: 60_000 }).toContain(url);
      return machine;
    }),
  );
  /** A load balancer keeps the Host, whichever daemon it picks. */
  const atOther = (login) => clientOf(otherUrl, { ...login, host: new URL(url).host });
  async function signIn(account) {
    const browser = cookieBrowser();
    const end = await browser.signIn(url, account);
    return { ...clientOf(url, { cookie: browser.cookieFor(url) }), end };
  }
  return { app, url, otherUrl, atOther, signIn };
}

describe.runIf(hasPostgres)('members on PostgreSQL', { timeout: 240_000 }, () => {
  it('reach only their own workspaces, through any daemon', async () => {
    const { app, url, otherUrl, atOther, signIn } = await hosted();
    for (const name of ['north', 'south', 'west']) {
      await app.run('workspace', 'add', name);
      await app.run('--workspace', name, 'add', `Only ${name}`);
    }
    await app.run('--workspace', 'south', 'member', 'add', 'ada@example.org');
    await app.run('--workspace', 'north', 'member', 'add', 'ada@example.org', '--role', 'reader');

    // One daemon begins the sign-in, and the other finishes it.
    const browser = cookieBrowser();
    const { url: answer } = await browser.signIn(url, 'ada', '/callback');
    const finished = await atOther({ cookie: browser.cookieFor(url) }).send('GET', `/sign-in/callback${answer.search}`);
    const inSouth = clientOf(url, { cookie: cookieIn(finished) });
    expect(await inSouth.names()).toEqual(['Only south']);
    expect((await inSouth.get('/workspaces')).items).toEqual([
      { name: 'south', role: 'editor' },
      { name: 'north', role: 'reader' },
    ]);
    for (const workspace of ['west', 'default', 'none'])
      expect((await inSouth.send('POST', '/session', { workspace })).status).toBe(403);
    const renamed = clientOf(url, { cookie: inSouth.login.cookie.replace('south', 'north') });
    expect((await renamed.send('GET', '/contacts')).status).toBe(401);

    const phone = await inSouth.call('addDevice', { name: 'phone' });
    const { profileUrl } = await inSouth.call('deviceSetup', { name: phone.username, password: phone.password });
    expect((await ask(otherUrl, 'POST', new URL(profileUrl).pathname)).text).toContain('<string>phone@south</string>');
    const { token } = await inSouth.call('addToken', { name: 'script' });
    const script = atOther({ authorization: `Bearer ${token}` });
    expect((await script.send('POST', '/session', { workspace: 'north' })).status).toBe(403);

    const inNorth = atOther({ cookie: cookieIn(await inSouth.send('POST', '/session', { workspace: 'north' })) });
    expect(await inNorth.names()).toEqual(['Only north']);
    expect((await inNorth.send('POST', '/undo')).status).toBe(403);
    expect((await inNorth.send('GET', '/contacts', undefined, { 'tempodex-workspace': 'south' })).status).toBe(409);

    const phoneStatus = async () =>
      (await ask(otherUrl, 'PROPFIND', phone.path, '', { authorization: basic(phone), depth: '0' })).status;
    expect(await phoneStatus()).toBe(207);
    await app.run('--workspace', 'south', 'member', 'remove', 'ada@example.org');
    expect((await script.send('GET', '/contacts')).status).toBe(401);
    expect(await phoneStatus()).toBe(401);
    expect(await inNorth.names()).toEqual(['Only north']);
    expect((await signIn('eve')).end.status).toBe(403);
  });

  it('each get one workspace of their own, and not again once removed from it', async () => {
    const { app, signIn } = await hosted({ workspaceForEach: true });
    const [ada, adaAgain, omar] = await Promise.all(['ada', 'ada', 'omar'].map(signIn));
    await ada.call('addContact', { name: 'Ines Varga' });
    expect(await adaAgain.names()).toEqual(['Ines Varga']);
    expect(await omar.names()).toEqual([]);
    const { workspace, role } = await ada.get('/session');
    expect(workspace).toMatch(/^ada-[\da-f]{10}$/);
    expect(role).toBe('owner');
    expect(await app.json('workspace', 'list')).toHaveLength(3);

    await app.run('--workspace', workspace, 'member', 'remove', 'ada@example.org');
    expect((await signIn('ada')).end.status).toBe(403);
  });
});
