import { describe, expect, it, vi } from 'vitest';
import { Metrics } from '../../src/daemon/metrics.js';
import { eventually, server } from '../daemon/stage.js';
import { hasPostgres, postgres } from '../support/postgres.js';
import { vcard } from '../support/trees.js';
import { daemonOn, hosted, importing, namesIn, remoteInput } from './stage.js';

const INES = vcard('Ines Duarte', 'EMAIL:ines@x.example');
const holds = (remote, count) => eventually(async () => expect(await remote.list()).toHaveLength(count));
const atRest = (sql) =>
  eventually(async () => {
    const busy = `select from tempodex.schedules where changed_at is not null or due_at < now() + interval '11 seconds'`;
    expect(await sql(busy)).toEqual([]);
  });

describe.runIf(hasPostgres)('daemons on one database', () => {
  it("sync each workspace at the start, pass on a device's edit, and then rest", async () => {
    const { env, north, south, sql } = await hosted('north', 'south');
    const [a, b] = [await server(), await server()];
    await a.put('ines.vcf', INES);
    await north('addRemote', remoteInput('home', a));
    await south('addRemote', remoteInput('home', b));
    const daemons = await Promise.all([daemonOn(env), daemonOn(env)]);
    const syncs = () =>
      daemons.flatMap(({ of }) => of('sync')).map(({ workspace, triggers }) => `${workspace} ${triggers}`);
    await atRest(sql);
    expect(await namesIn(north)).toEqual(['Ines Duarte']);
    const atStart = syncs().length;

    await daemons[1]
      .device(await south('addDevice', { name: 'phone', book: 'shared' }))
      .put('o.vcf', vcard('Omar Lind'));
    await holds(b, 1);
    await atRest(sql);
    expect(syncs()).toHaveLength(atStart + 1);
    expect(syncs()).toContain('south change');
    expect(await a.list()).toHaveLength(1);
  });

  it('follow the schedule, and a remote that is added later', async () => {
    const { env, north } = await hosted('north');
    const [remote, daemon] = [await server(), await daemonOn(env, { schedule: '* * * * * *' })];
    await north('addRemote', remoteInput('home', remote));
    await eventually(() => expect(daemon.of('sync')).not.toEqual([]));
    await remote.put('ines.vcf', INES);
    await eventually(async () => expect(await namesIn(north)).toEqual(['Ines Duarte']));
    await eventually(() => expect(daemon.of('sync').at(-1).triggers).toEqual(['schedule']));
  });

  it('let no remote that hangs starve its own workspace, or another', async () => {
    const crowd = Array.from({ length: 12 }, (_, index) => `slow${index}`);
    const stage = await hosted('north', ...crowd);
    const [slow, own, other] = [await server(), await server(), await server()];
    for (const name of crowd) await stage[name]('addRemote', remoteInput('slow', slow));
    await stage.slow0('addRemote', remoteInput('quick', own));
    await stage.north('addRemote', remoteInput('quick', other));
    slow.inject(() => 'stall');
    slow.requests.length = 0;
    await daemonOn(stage.env);
    await eventually(() => expect(slow.requests.length).toBeGreaterThanOrEqual(crowd.length));
    for (const name of ['north', 'slow0']) await stage[name]('import', importing(INES));
    await holds(other, 1);
    await holds(own, 1);
  });

  it('share the pause after a refused login, which a new login ends', async () => {
    const { env, north, sql } = await hosted('north');
    const remote = await server();
    await north('addRemote', remoteInput('home', remote));
    remote.inject(() => ({ status: 401, headers: { 'www-authenticate': 'Basic realm="x"' } }));
    const first = await daemonOn(env);
    await atRest(sql);
    expect((await north('status')).remotes[0].error.code).toBe('login');

    remote.requests.length = 0;
    const second = await daemonOn(env);
    await first.stop();
    await north('import', importing(INES));
    await atRest(sql);
    expect(remote.requests).toEqual([]);

    remote.inject();
    await north('loginRemote', { name: 'home', password: remote.password });
    await holds(remote, 1);
    expect(second.of('trouble')).toEqual([]);
  });

  it('take over from one that loses its lock in mid-sync, which then sends nothing more', async () => {
    const { env, north, sql } = await hosted('north');
    const remote = await server();
    await north('addRemote', remoteInput('home', remote));
    await north('import', importing(INES));
    remote.inject((asked, proceed) => (asked.method === 'PUT' && proceed() ? 'stall' : proceed()));
    const first = await daemonOn(env);
    await holds(remote, 1);
    remote.inject();
    await sql(
      `select pg_terminate_backend(pid, 5000) from (select distinct pid from pg_locks where locktype = 'advisory') as holders`,
    );
    await eventually(() => expect(first.of('trouble').map(({ workspace }) => workspace)).toContain('north'));
    await first.stop();

    const second = await daemonOn(env);
    await eventually(() => expect(second.of('sync')).not.toEqual([]));
    expect(remote.requests.filter(({ method }) => method === 'PUT')).toHaveLength(1);
    expect(await namesIn(north)).toEqual(['Ines Duarte']);
  });

  it('answer 503 on every face while the database is away, and recover', async () => {
    const { env, north } = await hosted('north');
    const remote = await server();
    await north('addRemote', remoteInput('home', remote));
    const { token } = await north('addToken', { name: 'script' });
    const daemon = await daemonOn(env);
    const phone = daemon.device(await north('addDevice', { name: 'phone', book: 'shared' }));
    await phone.put('ines.vcf', INES);
    const { token: position } = await phone.changes();

    await (await postgres()).crash();
    const replies = [
      await phone.propfind(phone.path, '<getetag/>', '1'),
      await phone.changes(position),
      await phone.send('GET', `${phone.path}ines.vcf`),
      await phone.put('omar.vcf', vcard('Omar Lind')),
      await daemon.api(token, 'people'),
      await phone.send('GET', '/health'),
    ];
    await (await postgres()).start();
    expect(replies.map(({ status }) => status)).toEqual([503, 503, 503, 503, 503, 503]);

    await eventually(async () => expect((await phone.send('GET', '/health')).status).toBe(200));
    await phone.put('omar.vcf', vcard('Omar Lind'));
    await holds(remote, 2);
    expect((await north('status')).daemon.running).toBe(true);
  });

  it('stop serving when a newer tempodex migrates the database', async () => {
    const { env, north, sql } = await hosted('north');
    const phone = (await daemonOn(env)).device(await north('addDevice', { name: 'phone' }));
    await sql('insert into tempodex.migrations values (99)');
    await eventually(async () => expect((await phone.send('GET', '/health')).status).toBe(503));
    expect((await phone.put('ines.vcf', INES)).status).toBe(503);
  });

  it('answer a poll with no change in three statements, even on their first', async () => {
    const { env, north } = await hosted('north');
    await north('import', importing(INES));
    const login = await north('addDevice', { name: 'phone', book: 'shared' });
    const { token } = await (await daemonOn(env)).device(login).changes();
    // With a tick of days, it sends nothing of its own meanwhile.
    const { host, device } = await daemonOn(env, { pace: { tick: 2 ** 30, gather: 200, slow: 60_000, stall: 60_000 } });
    const { database } = host;
    const statementsOf = async (poll) => {
      const sent = vi.spyOn(database, 'withSession');
      const singles = vi.spyOn(database, 'query');
      await poll();
      const isOurs = ([statement]) => typeof statement !== 'string';
      const counts = {
        single: singles.mock.calls.filter(isOurs).length,
        transactions: sent.mock.calls.length - singles.mock.calls.length,
      };
      vi.restoreAllMocks();
      return counts;
    };
    expect(await statementsOf(() => device(login).changes(token))).toEqual({ single: 3, transactions: 0 });
    expect(await statementsOf(() => device(login).ctag())).toEqual({ single: 3, transactions: 0 });
  });

  it('give metrics only for the token, and with no name in them', async () => {
    const { env, north } = await hosted('north');
    const [token, metrics] = ['0123456789abcdef', new Metrics('0123456789abcdef')];
    const daemon = await daemonOn(env, { metrics });
    const phone = daemon.device(await north('addDevice', { name: 'pixel', book: 'shared' }));
    await phone.put('ines.vcf', INES);
    const scrape = (authorization) => phone.send('GET', '/metrics', '', { authorization });
    expect((await phone.send('GET', '/metrics')).status).toBe(401);
    expect((await scrape('Bearer 0123456789abcdeg')).status).toBe(401);
    const { text } = await scrape(`Bearer ${token}`);
    expect(text).toContain('tempodex_request_seconds_count{method="PUT",status="201"} 1\n');
    expect(text).toContain('tempodex_contacts 1\n');
    expect(text).not.toMatch(/\bines|north|pixel/i);
    expect((await (await daemonOn(env)).device(phone).send('GET', '/metrics')).status).toBe(404);
  });

  it('keep a remote that came through the server off the host, unless the operator allows it', async () => {
    const { env, north, sql } = await hosted('north');
    const remote = await server();
    const { token } = await north('addToken', { name: 'script' });
    const strict = await daemonOn(env);
    const refused = await strict.api(token, 'addRemote', remoteInput('home', remote));
    expect((await refused.json()).error.message).toMatch(/leads to a private network/);
    expect(remote.requests).toEqual([]);
    await strict.stop();

    const lenient = await daemonOn(env, { config: { hosting: { allowedNetworks: ['127.0.0.1'] } } });
    expect((await lenient.api(token, 'addRemote', remoteInput('home', remote))).status).toBe(200);
    await atRest(sql);
    expect((await north('status')).remotes[0].error).toBeNull();
    await lenient.stop();
    // The rule stays with the remote, whoever syncs it.
    expect((await north('sync')).remotes[0].error.message).toMatch(/leads to a private network/);
  });
});
