import { Socket } from 'node:net';
import { inspect } from 'node:util';
import { gzipSync } from 'node:zlib';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { connectTo, failureOf, NO_DNS } from '../../support/connections.js';
import { startDouble } from '../../support/doubles/carddav.js';
import { selfSigned } from '../../support/doubles/certificate.js';
import { fetchAll, sampleCard } from '../../support/remote-contract.js';
import { during, fileHolding, stage } from '../stage.js';

async function stageWithPauses() {
  const pauses: number[] = [];
  return { pauses, ...(await stage(1, {}, { wait: async (milliseconds) => void pauses.push(milliseconds) })) };
}

describe('a busy server', () => {
  it('is given the pause that it asks for', async () => {
    const { server, remote, pauses } = await stageWithPauses();
    server.inject((_, proceed) => (pauses.length ? proceed() : { status: 429, headers: { 'retry-after': '7' } }));
    expect([(await remote.list()).cards.length, pauses]).toEqual([1, [7000]]);
  });

  it('is tried three more times, with growing pauses', async () => {
    const { server, remote, pauses } = await stageWithPauses();
    server.inject(() => ({ status: 503 }));
    expect((await failureOf(remote.list())).message).toContain('HTTP 503');
    expect(pauses).toEqual([500, 1500, 4000]);
  });

  it('that asks for a long pause gets none, and the error says when to return', async () => {
    const { server, remote, pauses } = await stageWithPauses();
    const then = new Date(Date.now() + 86_400_000);
    then.setUTCMinutes(30);
    server.inject(() => ({ status: 503, headers: { 'retry-after': then.toUTCString() } }));
    expect((await failureOf(remote.list())).hint).toContain(then.toISOString().slice(0, 14));
    expect(pauses).toEqual([]);
  });

  it('that drops a connection is read again', async () => {
    const { server, remote, pauses } = await stageWithPauses();
    server.inject((_, proceed) => (pauses.length ? proceed() : 'hang up'));
    expect((await remote.list()).cards).toHaveLength(1);
  });

  it('that says nothing is given up', async () => {
    const { server, remote } = await stage(0, {}, { timeout: 0.05 });
    server.inject(() => 'stall');
    expect((await failureOf(remote.list())).message).toContain('did not answer in time');
  });

  it('never has more requests in flight than allowed', async () => {
    const { server, remote, hrefs } = await stage(30, {}, { concurrency: 2 });
    let [now, most] = [0, 0];
    server.inject(async ({ method }, proceed) => {
      most = Math.max(most, ++now);
      for (let turn = 0; turn < 5; turn++) await new Promise(setImmediate);
      now--;
      return method === 'REPORT' ? { status: 501 } : proceed();
    });
    expect(await fetchAll(remote, hrefs)).toHaveLength(30);
    expect(most).toBeLessThanOrEqual(2);
  });

  it('is left when the signal fires, also during a pause', async () => {
    const stopping = new AbortController();
    const { server, remote } = await stage(0, {}, { signal: stopping.signal, wait: undefined });
    server.inject(() => {
      setTimeout(() => stopping.abort(), 20);
      return { status: 429, headers: { 'retry-after': '30' } };
    });
    expect((await failureOf(remote.list())).message).toContain('stopped');
    expect((await failureOf(remote.put('a.vcf', sampleCard('a')))).message).toContain('stopped');
    expect(server.requests).toHaveLength(1);
  });
});

describe('a slow line', () => {
  /** A resolver that first fails as Node does when no address of a host has connected. */
  async function stageLine(code) {
    const server = await during(startDouble());
    const failures = [
      Object.assign(new AggregateError([{ code }].map((fields) => Object.assign(new Error(), fields))), { code }),
    ];
    const lookup = (_host, _options, done) =>
      process.nextTick(done, failures.pop(), [{ address: '127.0.0.1', family: 4 }]);
    const url = server.url.replace('127.0.0.1', 'localhost');
    return connectTo({ ...server, url }, { dns: { ...NO_DNS, lookup } }).open(url);
  }

  it('is given longer to connect once every address was given up too soon', async () => {
    const connecting = vi.spyOn(Socket.prototype, 'connect');
    onTestFinished(() => connecting.mockRestore());
    expect((await (await stageLine('ETIMEDOUT')).put('a.vcf', sampleCard('a'))).status).toBe('done');
    const patience = connecting.mock.calls.map((call) => call.flat()[0].autoSelectFamilyAttemptTimeout);
    expect(patience).toEqual([1000, 15_000]);
  });

  it('is not supposed when every address refused', async () => {
    expect((await failureOf((await stageLine('ECONNREFUSED')).list())).message).toContain('the connection was refused');
  });
});

describe('a reply', () => {
  const gzip = { 'content-encoding': 'gzip' };

  it('may be compressed', async () => {
    const { server, remote } = await stage(2);
    server.inject((_, proceed) => ({ status: 207, headers: gzip, body: gzipSync(proceed().body ?? '') }));
    expect((await remote.list()).cards).toHaveLength(2);
  });

  it.each([
    ['as sent', { status: 207, body: Buffer.alloc(100_000) }],
    ['once decompressed', { status: 207, headers: gzip, body: gzipSync(Buffer.alloc(100_000)) }],
  ])('is refused when it is too large %s', async (_, answer) => {
    const { server, remote } = await stage(0, {}, { maxReplyBytes: 10_000 });
    server.inject(() => answer);
    expect((await failureOf(remote.list())).message).toContain('more than 10,000 bytes');
  });

  it('that ends before its stated length is an error', async () => {
    const { server, remote } = await stage(1);
    server.inject((_, proceed) => ({ ...proceed(), headers: { 'content-length': '99999', connection: 'close' } }));
    expect((await failureOf(remote.list())).message).toContain('broke');
  });

  it('is quoted briefly, without control characters or the login', async () => {
    const { server, remote } = await stage();
    server.inject(({ headers }) => ({
      status: 418,
      body: `\u001b[2J${headers.authorization}\n${server.password} ${'x'.repeat(999)}`,
    }));
    const error = await failureOf(remote.list());
    expect(error.message).toContain('HTTP 418, [2JBasic *** *** xx');
    expect(error.message.length).toBeLessThan(250);
    expect(inspect(error)).not.toContain(server.password);
  });
});

describe('the login', () => {
  it('is sent as UTF-8, and asked for once and only when needed', async () => {
    let asked = 0;
    const password = async () => `pä§:密码${asked++}`;
    const { remote } = await stage(1, { user: 'zoë', password: 'pä§:密码0' }, { password });
    expect(asked).toBe(0);
    await Promise.all([remote.list(), remote.list()]);
    expect(asked).toBe(1);
  });

  it('goes neither to where a redirect points nor to a book on another origin', async () => {
    const { server, connection, remote } = await stage();
    const other = await during(startDouble());
    server.inject(({ path }) => ({ status: 307, headers: { location: other.origin + path } }));
    const attempts = [
      () => connection.discover(),
      () => remote.list(),
      () => remote.put('a.vcf', sampleCard('a')),
      () => connection.open(other.url).list(),
    ];
    for (const attempt of attempts) expect((await failureOf(attempt)).message).toContain(`points to ${other.origin}`);
    expect(other.requests).toEqual([]);
  });

  it('is not sent round in circles', async () => {
    const { server, remote } = await stage();
    server.inject(({ path }) => ({ status: 302, headers: { location: path } }));
    expect((await failureOf(remote.list())).message).toContain('redirects');
  });

  it('is not sent over plain HTTP beyond loopback unless that is allowed', async () => {
    const account = { url: 'http://dav.example.test/' };
    expect((await failureOf(() => connectTo(account))).hint).toContain('--allow-http');
    expect((await failureOf(connectTo(account, { allowHttp: true }).probe())).message).toContain('no such host');
  });
});

describe('a private certificate', () => {
  it('is refused with a hint, before anything is sent', async () => {
    const { server, connection, remote } = await stage(0, { tls: selfSigned() });
    expect((await failureOf(connection.discover())).hint).toContain('--ca-file');
    expect((await failureOf(remote.put('a.vcf', sampleCard('a')))).message).toContain('not trusted');
    expect(server.requests).toEqual([]);
  });

  it('is accepted from the CA file', async () => {
    const tls = selfSigned();
    const { remote } = await stage(1, { tls }, { caFile: fileHolding(tls.cert) });
    expect((await remote.list()).cards).toHaveLength(1);
  });

  it('needs a CA file that holds a certificate', async () => {
    const { remote } = await stage(0, { tls: selfSigned() }, { caFile: fileHolding('notes') });
    expect((await failureOf(remote.list())).code).toBe('config');
  });
});
