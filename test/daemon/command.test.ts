import { describe, expect, it } from 'vitest';
import { findHome } from '../../src/config/home.js';
import { daemonStatus } from '../../src/operations/local/daemon-status.js';
import { ask, basic } from '../server/stage.js';
import { installation } from '../support/cli.js';
import { people } from '../support/mirrors.js';
import { vcard } from '../support/trees.js';
import { configure, eventually, remoteAt, server } from './stage.js';

function installed(remotes) {
  const app = installation({ PASSWORD: 'correct-horse' });
  configure(app.home, remotes);
  return app;
}

async function started(remotes, ...options) {
  const app = installed(remotes);
  const daemon = app.start(['daemon', ...options]);
  const logged = (text) => eventually(() => expect(daemon.out).toMatch(text));
  await logged(/serving devices/i);
  return { app, daemon, logged, status: () => daemonStatus(findHome(app.env, process.platform)) };
}

describe('tempodex daemon', () => {
  it('logs a run as one line that says what to do about held changes', async () => {
    const a = await server();
    for (const [index, card] of people(2).entries()) await a.put(`${index}.vcf`, card);
    const app = installed({ home: remoteAt(a) });
    await app.run('sync');
    await Promise.all((await a.list()).map(a.delete));
    const daemon = app.start(['daemon', '--schedule', '* * * * * *']);
    await eventually(() =>
      expect(daemon.out).toMatch(
        /^\S+Z WARN {2}Sync \(schedule, [\d.]+ s\): home: 2 held\. Held: .*--restore-missing/m,
      ),
    );
  });

  it("says what is held of a device's deletions after a restart, until a decision that names no remote", async () => {
    const { app, daemon, status } = await started({}, '--listen', '127.0.0.1:0');
    const login = await app.json('device', 'add', 'phone');
    const { url } = await status();
    for (const method of ['PUT', 'DELETE']) {
      for (const [index, card] of people(2).entries())
        await ask(url, method, login.path + index, method === 'PUT' ? card : '', { authorization: basic(login) });
    }
    daemon.child.kill('SIGKILL');
    await daemon.ended;
    const next = app.start(['daemon']);
    const held = 'Held: the deletion of 2 contacts, made on the device phone: .*--allow-deletes';
    await eventually(() => expect(next.out).toMatch(new RegExp(`WARN {2}${held}`)));
    configure(app.home, { home: remoteAt(await server()) });
    await eventually(() => expect(next.out).toMatch(new RegExp(`WARN {2}Sync .*${held}`)));

    expect(await app.attempt('sync', 'home', '--allow-deletes')).toMatchObject({ code: 3, out: 'home: no changes\n' });
    expect(await app.run('sync', '--allow-deletes', '--dry-run')).toContain('phone: would apply 2 held removals');
    expect(await app.run('sync', '--restore-missing')).toContain('device phone: put back 2 held removals');
    expect(await app.json('list')).toHaveLength(2);
  });

  it('logs JSON with the error and the next attempt, and without the password', async () => {
    const a = await server({ password: 'another' });
    const { logged, daemon } = await started({ home: remoteAt(a) }, '--log-format', 'json');
    await logged('"event":"sync"');
    const lines = daemon.out.trim().split('\n');
    expect(lines.map((line) => JSON.parse(line)).find(({ event }) => event === 'sync')).toMatchObject({
      level: 'error',
      message: expect.stringContaining('Next try for home in 30 minutes.'),
      triggers: ['start'],
      remotes: [{ remote: 'home', error: { code: 'login' }, nextAttempt: expect.stringMatching(/Z$/) }],
    });
    expect(daemon.out + daemon.err).not.toContain('correct-horse');
  });

  it('refuses a second daemon, and is not taken for running once it is killed', async () => {
    const { app, daemon, status } = await started({});
    expect(await status()).toEqual({ running: true, pid: daemon.child.pid, startedAt: expect.any(String) });
    expect(await app.attempt('daemon')).toMatchObject({ code: 1, err: expect.stringContaining('already running') });
    daemon.child.kill('SIGKILL');
    await daemon.ended;
    expect(await status()).toEqual({ running: false });
    const next = app.start(['daemon']);
    await eventually(() => expect(next.out).toContain('Started'));
  });

  it.each([
    ['--schedule', 'hourly', 'must be a cron expression'],
    ['--listen', '5233', 'must be HOST:PORT'],
  ])('refuses %s %s', async (option, value, message) => {
    const { code, err } = await installation().attempt('daemon', option, value);
    expect([code, err]).toEqual([2, expect.stringContaining(`${option} ${message}`)]);
  });
});

describe.skipIf(process.platform === 'win32')('a signal to stop', () => {
  it.each([
    ['SIGINT', 'lets the write under way finish', true],
    ['SIGTERM', 'does not wait for a write that is never answered', false],
  ])('%s %s, and the next sync makes no duplicate', async (signal, _, isAnswered) => {
    const a = await server();
    const { app, daemon, status } = await started({ home: remoteAt(a) });
    a.inject(async (asked, proceed) => {
      const answer = proceed();
      if (asked.method !== 'PUT') return answer;
      daemon.child.kill(signal);
      return isAnswered ? answer : 'stall';
    });
    await app.run('import', app.file('ines.vcf', vcard('Ines Duarte')), '--book', 'shared');
    expect(await daemon.ended).toMatchObject({ code: 0, err: '', out: expect.stringMatching(/Stopped.*\n$/) });
    expect(await status()).toEqual({ running: false });
    a.inject();
    await app.run('sync');
    expect([await a.list(), await app.json('list')].map(({ length }) => length)).toEqual([1, 1]);
  });
});
