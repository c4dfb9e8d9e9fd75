import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { saveSecret } from '../../src/config/secrets.js';
import { daemonStatus } from '../../src/operations/local/daemon-status.js';
import { filesIn, temporaryFolder } from '../support/folders.js';
import { people } from '../support/mirrors.js';
import { load, vcard } from '../support/trees.js';
import { configure, daemonWith, eventually, remoteAt, server } from './stage.js';

const INES = vcard('Ines Duarte', 'EMAIL:ines@x.example');
const holds = (remote, count) => eventually(async () => expect(await remote.list()).toHaveLength(count));
const namesIn = ({ report }) => report.remotes.map(({ remote }) => remote);

describe('the daemon', () => {
  it('mirrors at the start, takes its own changes for no edit, and tidies the store', async () => {
    const [a, b] = [await server(), await server()];
    await a.put('ines.vcf', INES);
    const daemon = await daemonWith({ a: remoteAt(a), b: remoteAt(b) });
    await daemon.seen('sync');
    expect(await b.list()).toHaveLength(1);
    daemon.skip(20);
    const journals = () => Object.entries(filesIn(join(daemon.home, 'store'))).filter(([name]) => /journal/.test(name));
    const entriesIn = (journal) => journal.replace(/^\{"follows":"\w+"\}\n/, '');
    await eventually(() => expect(journals().map(([, text]) => entriesIn(text))).toEqual(['']));
    await daemon.settle();
    expect(daemon.of('sync')).toHaveLength(1);
  });

  it("sends another process's edit to the remotes that it concerns, and to no other", async () => {
    const [a, work, feed] = [await server(), await server(), await server()];
    const daemon = await daemonWith({
      a: remoteAt(a),
      work: remoteAt(work, { book: 'work' }),
      feed: remoteAt(feed, { mode: 'pull' }),
    });
    await eventually(() => expect(daemon.of('sync').flatMap(namesIn)).toHaveLength(3));
    await load(daemon.other.tree, INES);
    await holds(a, 1);
    await daemon.seen('sync', 2);
    await daemon.settle();
    expect(daemon.of('sync').flatMap(namesIn).slice(3)).toEqual(['a']);
    expect(daemon.of('sync').at(-1).triggers).toEqual(['change']);
  });

  it("passes on at once what one remote's own schedule brings in", async () => {
    const [a, b] = [await server(), await server()];
    const daemon = await daemonWith({ a: remoteAt(a, { schedule: '*/30 * * * * *' }), b: remoteAt(b) });
    await eventually(() => expect(daemon.of('sync').flatMap(namesIn)).toHaveLength(2));
    await a.put('ines.vcf', INES);
    daemon.skip(30);
    await holds(b, 1);
  });

  it('sends a value when its range starts at midnight', async () => {
    const a = await server();
    const daemon = await daemonWith({ a: remoteAt(a) });
    await daemon.seen('sync');
    await load(daemon.other.tree, vcard('Ines Duarte', 'EMAIL;X-VALID-FROM=2025-06-16:new@x.example'));
    await daemon.seen('sync', 2);
    daemon.skip(12 * 3600 - 10);
    await eventually(() => expect(daemon.of('sync').at(-1)?.triggers).toEqual(['wake']));
    const [name] = await a.list();
    expect(await a.get(name)).not.toContain('new@x.example');
    daemon.skip(20);
    await eventually(async () => expect(await a.get(name)).toContain('new@x.example'));
  });

  it.skipIf(process.platform === 'win32')('runs a password command once for each sync', async () => {
    const [a, calls] = [await server(), join(temporaryFolder(), 'calls')];
    const passwordCommand = `printf x >> '${calls}'; echo ${a.password}`;
    const daemon = await daemonWith({ a: remoteAt(a, { passwordEnv: undefined, passwordCommand }) });
    await daemon.seen('sync');
    await load(daemon.other.tree, INES);
    await daemon.seen('sync', 2);
    expect([(await a.list()).length, readFileSync(calls, 'utf8')]).toEqual([1, 'xx']);
  });

  it('does not spin on changes that are held', async () => {
    const a = await server();
    for (const [index, card] of people(8).entries()) await a.put(`${index}.vcf`, card);
    const daemon = await daemonWith({ a: remoteAt(a, { schedule: '*/30 * * * * *' }) });
    await daemon.seen('sync');
    for (const name of await a.list()) await a.delete(name);
    daemon.skip(30);
    const [, second] = await daemon.seen('sync', 2);
    expect(second.report.remotes[0].held).toHaveLength(8);
    await daemon.settle();
    expect(daemon.of('sync')).toHaveLength(2);
  });
});

describe('a remote in trouble', () => {
  it.each([
    ['answers nothing', () => true],
    ['hangs only when it is listed', ({ method }) => method === 'REPORT'],
  ])('holds up no other when it %s, shows in the status, and is synced once it answers', async (_, isStuck) => {
    const [a, stuck] = [await server(), await server()];
    let answer;
    const gate = new Promise((resolve) => {
      answer = resolve;
    });
    let isHanging = false;
    stuck.inject((asked, proceed) => {
      isHanging ||= isStuck(asked);
      return isStuck(asked) ? gate.then(proceed) : proceed();
    });
    const daemon = await daemonWith({ a: remoteAt(a), stuck: remoteAt(stuck) }, 500);
    // A run is broken off only if it keeps another remote waiting, which this edit then sees to.
    await eventually(() => expect(isHanging).toBe(true));
    await load(daemon.other.tree, INES);
    await holds(a, 1);
    const failure = async () => (await daemon.other.status.lastSyncs()).get('stuck')?.error?.message;
    await eventually(async () => expect(await failure()).toContain('has not answered'));
    answer();
    await holds(stuck, 1);
    await eventually(async () => expect(await failure()).toBeUndefined());
  });

  it('is not taken to have failed when a run is broken off while its books are looked for', async () => {
    const [a, slow] = [await server(), await server()];
    let hangs = 0;
    slow.inject(({ body }, proceed) => (String(body).includes('resourcetype') && hangs++ === 0 ? 'stall' : proceed()));
    const daemon = await daemonWith({ a: remoteAt(a), slow: remoteAt(slow) }, 500);
    await eventually(() => expect(hangs).toBeGreaterThan(0));
    await load(daemon.other.tree, INES);
    await holds(slow, 1);
    expect(daemon.of('sync').flatMap(({ retries }) => [...retries.keys()])).toEqual([]);
  });

  it('is sent a wrong password once, and the right one as soon as it is saved', async () => {
    const a = await server();
    const daemon = await daemonWith({});
    await saveSecret(daemon.other.home, 'a', 'password', 'wrong');
    configure(daemon.home, { a: remoteAt(a, { passwordEnv: undefined }) }, { schedule: '* * * * * *' });
    await daemon.seen('sync');
    await load(daemon.other.tree, INES);
    daemon.skip(600);
    await daemon.settle();
    expect(a.requests).toHaveLength(1);
    expect((await daemon.other.status.lastSyncs()).get('a').error.code).toBe('login');
    await saveSecret(daemon.other.home, 'a', 'password', a.password);
    await holds(a, 1);
  });
});

describe('a changed configuration', () => {
  it('is reported once if it is broken, while syncs go on with the old one', async () => {
    const a = await server();
    const daemon = await daemonWith({ a: remoteAt(a) });
    await daemon.seen('sync');
    writeFileSync(join(daemon.home, 'config.yaml'), 'remots: {}');
    await daemon.seen('trouble');
    await load(daemon.other.tree, INES);
    await holds(a, 1);
    configure(daemon.home, { a: remoteAt(a) });
    await daemon.seen('reloaded');
    expect(daemon.of('trouble').map(({ failure }) => failure.message)).toEqual([expect.stringContaining('remots')]);
  });

  it('starts and stops the server, and keeps it while the new address is taken', async () => {
    const taken = await server();
    const daemon = await daemonWith({});
    const health = async () => (await fetch(new URL('/health', (await daemonStatus(daemon.other.home)).url))).json();
    await daemon.seen('listening');
    configure(daemon.home, {}, { listen: '127.0.0.1:0' });
    await daemon.seen('listening', 2);
    expect(await health()).toEqual({
      ok: true,
      startedAt: '2025-06-15T12:00:00.000Z',
      lastRunAt: null,
      remotes: 0,
      failingRemotes: 0,
      configurationOk: true,
    });
    configure(daemon.home, {}, { listen: new URL(taken.origin).host });
    await daemon.seen('listening', 3);
    expect(daemon.of('trouble').map(({ about }) => about)).toEqual(['server']);
    expect(await health()).toMatchObject({ ok: true, configurationOk: false });
    await taken.stop();
    appendFileSync(daemon.other.home.configFile, '\n# The port is free now.\n');
    const [, , , { url }] = await daemon.seen('listening', 4);
    expect([url, (await health()).configurationOk]).toEqual([`${taken.origin}/`, true]);
    configure(daemon.home, {});
    await daemon.seen('listening', 5);
    await expect(fetch(url)).rejects.toThrow();
  });
});
