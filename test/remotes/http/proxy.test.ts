import { once } from 'node:events';
import { createServer } from 'node:https';
import { connect, createServer as createSilentServer } from 'node:net';
import { describe, expect, it, onTestFinished } from 'vitest';
import { proxyFor } from '../../../src/remotes/http/proxy.js';
import { connectTo, failureOf } from '../../support/connections.js';
import { startDouble } from '../../support/doubles/carddav.js';
import { selfSigned } from '../../support/doubles/certificate.js';
import { freePort } from '../../support/peers.js';
import { during, fileHolding, stage, within } from '../stage.js';

const HTTPS_PROXY = 'http://proxy.example.net:3128';
const chosen = (url, env) => proxyFor(new URL(url), { name: 'home', ...within(env) })?.origin;

describe('the choice of a proxy', () => {
  it.each([
    ['https://dav.example.org/', '*'],
    ['https://dav.example.org/', 'other.example, EXAMPLE.org'],
    ['https://dav.example.org/', '.example.org'],
    ['https://example.org./', '*.example.org'],
    ['https://dav.example.org/', 'dav.example.org:443'],
    ['https://192.0.2.7/', '192.0.2.0/24'],
    ['https://192.0.2.7:8443/', '192.0.2.7:8443'],
    ['https://[2001:db8::7]/', '2001:db8::/32'],
    ['https://[2001:db8::7]/', '[2001:db8:0::7]:443'],
    ['http://dav.example.org/', ''],
    ['https://localhost/', ''],
  ])('is none for %s with NO_PROXY=%s', (url, NO_PROXY) => {
    expect(chosen(url, { HTTPS_PROXY, NO_PROXY })).toBeUndefined();
  });

  it.each([
    ['https://dav.example.org/', ''],
    ['https://notexample.org/', 'example.org, .'],
    ['https://dav.example.org/', 'dav.example.org:8443'],
    ['https://192.0.2.7/', '2.7, 192.0.3.0/24, 192.0.2.0/99, ::/0, /'],
  ])('is the named one for %s with NO_PROXY=%s', (url, NO_PROXY) => {
    expect(chosen(url, { HTTPS_PROXY, NO_PROXY })).toBe(HTTPS_PROXY);
  });

  it('prefers the variable in lower case, which may lack a scheme', () => {
    expect(chosen('https://example.org/', { HTTPS_PROXY, https_proxy: 'near.example:80' })).toBe('http://near.example');
  });

  it.each(['socks5://ada:hunter2@proxy.example.net', 'http://ada:hunter2/x@proxy.example.net'])(
    'fails for %s without repeating it',
    async (setting) => {
      const error = await failureOf(() => chosen('https://example.org/', { HTTPS_PROXY: setting }));
      expect(error.code).toBe('config');
      expect(`${error.message} ${error.hint}`).not.toContain('hunter2');
    },
  );
});

describe('a proxy', () => {
  async function listening(server) {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close());
    return `127.0.0.1:${server.address().port}`;
  }

  it("may speak TLS itself, and is left to look up the server's name", async () => {
    const tls = selfSigned('dav.example.test');
    const server = await during(startDouble({ tls }));
    const asked = [];
    const proxy = createServer(tls).on('connect', ({ url }, socket) => {
      asked.push(url);
      const onward = connect(new URL(server.url).port, '127.0.0.1', () => socket.write('HTTP/1.1 200 OK\r\n\r\n'));
      for (const end of [socket, onward]) end.on('error', () => {});
      socket.pipe(onward).pipe(socket);
    });
    const options = { ...within({ HTTPS_PROXY: `https://${await listening(proxy)}` }), caFile: fileHolding(tls.cert) };
    expect(await connectTo({ ...server, url: 'dav.example.test' }, options).discover()).toHaveLength(1);
    expect(asked).toEqual(['dav.example.test:443']);
    const other = await failureOf(connectTo({ ...server, url: 'other.example.test' }, options).discover());
    expect(other.message).toContain('not trusted');
  });

  it('that is down is named, and is not gone round', async () => {
    const host = `127.0.0.1:${await freePort()}`;
    const { server, remote } = await stage(0, { tls: selfSigned() }, { ...within({ HTTPS_PROXY: host }) });
    expect((await failureOf(remote.list())).message).toContain(`The proxy ${host} for remote "home" cannot be reached`);
    expect(server.requests).toEqual([]);
  });

  it.each([
    ['before', () => {}],
    ['after', (socket) => socket.write('HTTP/1.1 200 OK\r\n\r\n')],
  ])('that falls silent %s opening the tunnel is given up', async (_, answer) => {
    const silent = createSilentServer((socket) => socket.on('error', () => {}).once('data', () => answer(socket)));
    const env = { HTTPS_PROXY: await listening(silent) };
    const { remote } = await stage(0, { tls: selfSigned() }, { ...within(env), timeout: 0.05 });
    expect((await failureOf(remote.list())).message).toMatch(/^The proxy .* did not answer/);
  });
});
