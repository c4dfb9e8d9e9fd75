// `mayReach` opens no connection. The tests that do open one go to servers of their own on loopback.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { describe, expect, it, onTestFinished } from 'vitest';
import { HttpClient } from '../../../src/remotes/http/client.js';
import { mayReach } from '../../../src/remotes/http/networks.js';
import { server } from '../../daemon/stage.js';
import { failureOf, NO_DNS, optionsFor } from '../../support/connections.js';

const NONE = { own: [], allowed: [] };
const list = (text) => text.trim().split(/\s+/);

describe('an address', () => {
  it.each(
    list(`0.0.0.0 10.255.0.1 100.64.0.1 127.0.0.1 127.9.9.9 169.254.1.1 172.16.0.1 172.31.255.255 192.0.0.8 192.168.1.1
      198.19.0.1 224.0.0.1 255.255.255.255 :: ::1 0:0:0:0:0:0:0:1 ::127.0.0.1 ::ffff:127.0.0.1 ::FFFF:a00:1 64:ff9b::10.0.0.1
      64:ff9b:1::1 fc00::1 fd12::1 fe80::1%eth0 fec0::1 ff02::1 2001::1 2001:db8::1 2002:7f00:1:: localhost 127.1`),
  )('%s is out of reach', (address) => expect(mayReach(address, NONE)).toBe(false));

  it.each(
    list(
      '9.255.255.255 11.0.0.0 100.128.0.0 172.15.255.255 172.32.0.0 223.255.255.255 ::ffff:11.0.0.1 64:ff9b::b00:1 2a00::1',
    ),
  )('%s is public', (address) => expect(mayReach(address, NONE)).toBe(true));

  it("is out of reach if it is the host's own, however it is spelled", () => {
    for (const address of ['11.0.0.1', '::ffff:11.0.0.1', '2a00:0::0001'])
      expect(mayReach(address, { own: ['11.0.0.1', '2a00::1'], allowed: [] }), address).toBe(false);
  });

  it.each([
    ['10.1.2.3', true],
    ['::ffff:10.1.2.3', true],
    ['10.2.0.1', false],
    ['fd00::7', true],
    ['fd00::8', false],
  ])('%s is within what the operator allows: %s', (address, expected) => {
    expect(mayReach(address, { own: [], allowed: ['10.1.0.0/16', 'fd00::7'] })).toBe(expected);
  });
});

describe('a guarded remote', () => {
  const dns = { ...NO_DNS, lookup: (_host, _options, done) => done(null, [{ address: '127.0.0.1', family: 4 }]) };
  function get(url, more) {
    const client = new HttpClient(optionsFor({ url }, { dns, allowedNetworks: [], ...more }), async () => true);
    onTestFinished(() => client.close());
    return client.send({ method: 'GET', url: new URL(url) });
  }
  const expectRefusal = async (work) => expect((await failureOf(work)).message).toMatch(/leads to a private network/);

  it.each(['127.0.0.1', '2130706433', '0x7f.1', '[::ffff:127.0.0.1]', 'dav.example.org'])(
    'sends nothing to %s',
    async (host) => {
      const { origin, requests } = await server();
      await expectRefusal(get(origin.replace('127.0.0.1', host)));
      expect(requests).toEqual([]);
    },
  );

  it('reaches an allowed network by name', async () => {
    const { origin, requests } = await server();
    await get(origin.replace('127.0.0.1', 'dav.example.org'), { allowedNetworks: ['127.0.0.0/8'] }).catch(() => {});
    expect(requests).not.toEqual([]);
  });

  it.runIf(process.platform === 'linux')('follows no redirect out of what is allowed', async () => {
    const { origin, requests } = await server();
    let redirects = 0;
    const front = createServer((_, response) =>
      response.writeHead(307, { location: `${origin}/${++redirects}` }).end(),
    );
    await once(front.listen(0, '127.0.0.2'), 'listening');
    onTestFinished(() => void front.close());
    await expectRefusal(get(`http://127.0.0.2:${front.address().port}/`, { allowedNetworks: ['127.0.0.2'] }));
    expect(redirects).toBe(1);
    expect(requests).toEqual([]);
  });

  it('asks a proxy for no tunnel to a private address', async () => {
    let connections = 0;
    const proxy = createServer().on('connection', (socket) => {
      connections++;
      socket.destroy();
    });
    await once(proxy.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void proxy.close());
    const variable = (name) => (name === 'HTTPS_PROXY' ? `http://127.0.0.1:${proxy.address().port}` : undefined);
    await expectRefusal(get('https://dav.example.org/', { variable }));
    expect(connections).toBe(0);
  });
});
