import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { clientOf, cookieIn } from '../server/api/stage.js';
import { installation } from '../support/cli.js';
import { freePort } from '../support/peers.js';

const PATIENCE = { timeout: 30_000 };

async function signIn(link) {
  const { origin, hash } = new URL(link);
  const reply = await clientOf(origin, {}).send('POST', '/session', { link: hash.replace('#link=', '') });
  return clientOf(origin, { cookie: cookieIn(reply) });
}

it('serves the page itself where no daemon listens, until it is stopped', async () => {
  const { start, run, json, attempt } = installation();
  const web = start(['web', '--no-browser', '--json']);
  await expect.poll(() => web.err, PATIENCE).toContain('Ctrl+C');
  const { url } = JSON.parse(web.out);
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/app\/#link=/);
  expect(await (await fetch(url)).text()).toContain('<title>tempodex</title>');
  const browser = await signIn(url);
  await run('add', 'Ines Varga');
  expect(await browser.names()).toEqual(['Ines Varga']);

  const [{ id }] = await json('web', 'sessions');
  expect((await attempt('web', 'end')).code).toBe(2);
  expect(await run('web', 'end', id)).toBe('Ended 1 session.\n');
  expect((await browser.send('GET', '/contacts')).status).toBe(401);
  web.child.kill('SIGINT');
  expect((await web.ended).code).toBe(0);
});

it("links to the daemon's page, whose API takes the command's tokens", async () => {
  const { start, run, json, attempt } = installation();
  const address = `127.0.0.1:${await freePort()}`;
  const daemon = start(['daemon', '--listen', address]);
  await expect.poll(() => daemon.out, PATIENCE).toContain(address);
  expect((await run('web', '--no-browser')).startsWith(`http://${address}/app/#link=`)).toBe(true);

  const token = (await run('token', 'add', 'reports', '--read-only')).trim();
  const script = clientOf(`http://${address}`, { authorization: `Bearer ${token}` });
  expect((await script.get('/openapi.json')).info.version).toBe((await run('--version')).trim());
  expect(await json('token', 'list')).toEqual([
    { name: 'reports', readOnly: true, addedAt: expect.any(String), member: null },
  ]);
  await run('token', 'remove', 'reports');
  expect((await script.send('GET', '/contacts')).status).toBe(401);
  expect((await attempt('token', 'remove', 'reports')).code).toBe(2);
  expect(daemon.out + daemon.err).not.toContain('tdx_');
});

it('prints a QR code for DAVx5 and one for the profile, for a new device and a new password', async () => {
  const { home, run } = installation();
  writeFileSync(join(home, 'config.yaml'), 'daemon:\n  publicUrl: https://x.example/contacts\n');
  for (const command of ['add', 'reset-password']) {
    const out = await run('device', command, 'phone');
    expect(out).toContain(`davx5://phone:${/Password +(\S+)/.exec(out)[1]}@x.example/contacts/\n`);
    expect(out).toMatch(/[█▀▄]\n {2}https:\/\/x\.example\/contacts\/setup\/tdx_\w+\n/);
    expect(out).toMatch(/[█▀▄]\n {2}davx5:/);
  }
});

it('adds, changes, lists and removes a member', async () => {
  const { run, json, attempt } = installation();
  expect((await attempt('member', 'add', 'Ada@example.org')).err).toContain('daemon.oidc names none');
  await run('member', 'role', 'ada@example.org', 'reader');
  expect(await json('member', 'list')).toMatchObject([
    { email: 'ada@example.org', role: 'reader', hasSignedIn: false },
  ]);
  expect(await run('member', 'remove', 'ada@example.org')).toContain('0 sessions, 0 tokens and 0 devices');
  expect((await attempt('member', 'remove', 'ada@example.org')).code).toBe(2);
});
