import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { eventually } from '../daemon/stage.js';
import { ask, basic } from '../server/stage.js';
import { account } from '../support/accounts.js';
import { installation } from '../support/cli.js';
import { temporaryFolder } from '../support/folders.js';
import { vcard } from '../support/trees.js';

const ADA = vcard('Ada Lovelace', 'TEL:+441134960001');

/** Starts the daemon with a server, and gives a way to send it requests as a device. */
async function serving(app) {
  const daemon = app.start(['daemon', '--listen', '127.0.0.1:0']);
  const url = await eventually(() => /Serving devices at (\S+)/.exec(daemon.out)[1]);
  const send = (login, method, name, body = '') =>
    ask(url, method, login.path + name, body, { authorization: basic(login) });
  return { daemon, url, send };
}

it('leads from a damaged file through `repair` to a whole store, beside a running daemon', async () => {
  const app = installation({ PASSWORD: 'correct-horse' });
  const { seen } = await account(app, 'home', { 'ada.vcf': ADA });
  await app.run('sync');
  expect(await app.run('status')).toMatch(/Last backup: .*daily-/);
  const login = await app.json('device', 'add', 'phone');
  const file = join(app.home, 'store', 'records', '0-0.json');
  writeFileSync(file, readFileSync(file).subarray(0, 100));
  const { send } = await serving(app);

  for (const command of ['export', 'check'])
    expect(await app.attempt(command)).toMatchObject({ code: 1, err: expect.stringContaining('tempodex repair') });
  expect((await send(login, 'PUT', 'bo.vcf', vcard('Bo Brook'))).status).toBeGreaterThanOrEqual(500);
  expect(await app.run('repair')).toMatch(/1 contact recovered from the backup and the log:\n {2}Ada Lovelace/);
  await app.run('sync');
  expect(seen.writes).toBe(0);
  expect((await send(login, 'PUT', 'bo.vcf', vcard('Bo Brook'))).status).toBe(201);
  expect(await app.json('list')).toHaveLength(2);
});

it('lets a device in on a new machine, from a backup that was made beside the daemon', async () => {
  const [app, next, file] = [installation(), installation(), join(temporaryFolder(), 'contacts.backup')];
  const login = await app.json('device', 'add', 'phone');
  const { send } = await serving(app);
  await send(login, 'PUT', 'ada.vcf', ADA);
  const { headers } = await send(login, 'GET', 'ada.vcf');
  await app.run('backup', 'create', file);
  expect(await next.run('backup', 'restore', file)).toContain('Restored 1 contact');
  expect((await (await serving(next)).send(login, 'GET', 'ada.vcf')).headers.etag).toBe(headers.etag);
});

it('names the latest backup when the folder of the store is gone', async () => {
  const app = installation({ PASSWORD: 'correct-horse' });
  await account(app, 'home', { 'ada.vcf': ADA });
  await app.run('sync');
  rmSync(join(app.home, 'store'), { recursive: true });
  const [, file] = /`tempodex backup restore (.+)`/.exec(await app.run('repair'));
  await app.run('backup', 'restore', file);
  expect(await app.json('list')).toHaveLength(1);
});

describe('a device', () => {
  it('gets a new password, and keeps its cards', async () => {
    const app = installation();
    const old = await app.json('device', 'add', 'phone');
    const { send } = await serving(app);
    await send(old, 'PUT', 'ada.vcf', ADA);
    const renewed = await app.json('device', 'reset-password', 'phone');
    expect((await send(old, 'GET', 'ada.vcf')).status).toBe(401);
    expect((await send(renewed, 'GET', 'ada.vcf')).text).toContain('FN:Ada Lovelace');
  });

  it('can be removed while the configuration is broken', async () => {
    const app = installation();
    const login = await app.json('device', 'add', 'phone');
    const { send } = await serving(app);
    writeFileSync(join(app.home, 'config.yaml'), 'remotes: [');
    await app.run('device', 'remove', 'phone');
    expect((await send(login, 'PUT', 'ada.vcf', ADA)).status).toBe(401);
  });
});

describe.skipIf(process.platform === 'win32')('the daemon', () => {
  it('stops cleanly at a signal that comes while it is still loading', async () => {
    const app = installation();
    const early = app.file('early.cjs', "setImmediate(() => process.kill(process.pid, 'SIGTERM'));");
    app.env.NODE_OPTIONS = `--require "${early}"`;
    expect(await app.attempt('daemon')).toMatchObject({ code: 0, err: '' });
  });

  it.skipIf(process.platform !== 'linux')('is unhealthy while its writes fail, and loses nothing', async () => {
    const app = installation();
    const login = await app.json('device', 'add', 'phone');
    const { daemon, url, send } = await serving(app);
    const health = async () => (await ask(url, 'GET', '/health')).status;
    // To the daemon, a limit on the size of its files is a full disk.
    const limitFiles = (bytes) => execFileSync('prlimit', [`--pid=${daemon.child.pid}`, `--fsize=${bytes}:`]);
    await send(login, 'PUT', 'ada.vcf', ADA);
    expect(await health()).toBe(200);

    limitFiles(100);
    expect((await send(login, 'PUT', 'bo.vcf', vcard('Bo Brook'))).status).toBeGreaterThanOrEqual(500);
    expect(await health()).toBe(503);
    limitFiles('unlimited');
    await eventually(async () => expect(await health()).toBe(200));
    expect((await send(login, 'PUT', 'bo.vcf', vcard('Bo Brook'))).status).toBe(201);
    expect(await app.json('list')).toHaveLength(2);
  });
});

it('takes no dash for the name of a backup', async () => {
  const { code, err } = await installation().attempt('backup', 'create', '-');
  expect(code).toBe(2);
  expect(err).toContain('A backup is a file');
});
