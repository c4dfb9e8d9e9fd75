import { inspect } from 'node:util';
import { describe, expect, it } from 'vitest';
import { during, fileHolding, within } from '../remotes/stage.js';
import { connectTo, failureOf } from '../support/connections.js';
import { startDouble } from '../support/doubles/carddav.js';
import { selfSigned } from '../support/doubles/certificate.js';
import { startLighttpd, startNginx, startTinyproxy } from '../support/front-servers.js';
import { describeWithPeers, startPeer } from '../support/peers.js';
import { hasProgram } from '../support/programs.js';
import { createCard, fetchAll, sampleCard } from '../support/remote-contract.js';

/** Finds the one book, and creates, lists, replaces and deletes a card in it. Gives the book's URL. */
async function roundTrip(connection) {
  const [book, ...others] = await connection.discover();
  expect(others).toEqual([]);
  const remote = connection.open(book.url);
  const { href, etag } = await createCard(remote, 'ada', 'NOTE:Zoë');
  expect((await remote.list()).cards).toEqual([{ href, etag }]);
  expect((await remote.put(href, sampleCard('ada', 'NOTE:new'), etag)).status).toBe('done');
  const [changed] = await fetchAll(remote, [href]);
  expect(String(changed.body)).toContain('NOTE:new');
  expect(await remote.remove(href, changed.etag)).toEqual({ status: 'done' });
  expect((await remote.list()).cards).toEqual([]);
  return book.url;
}

describeWithPeers('sabre', 'sabre/dav with Digest, as Baikal has it', () => {
  it('is synced with the right password, and says that another is wrong', async () => {
    const peer = await during(startPeer('sabre'));
    const url = new URL('/digest/', peer.url).href;
    expect(await roundTrip(connectTo({ ...peer, url }))).toBe(
      peer.url.replace('/addressbooks', '/digest/addressbooks'),
    );
    await roundTrip(connectTo({ ...peer, url }, { digestOnly: true }));
    const error = await failureOf(connectTo({ ...peer, url, password: 'wrong' }).discover());
    expect(error.message).toContain('refused the password');
  });
});

describe.runIf(hasProgram('lighttpd'))('lighttpd', () => {
  it.each(['SHA-256', 'MD5', 'SHA-512-256', 'MD5|SHA-256'])('takes a Digest login with %s', async (algorithm) => {
    const server = await during(startDouble({ user: 'zoë', password: 'pä§ "密码"', admits: () => true }));
    const url = await startLighttpd(server, algorithm);
    await roundTrip(connectTo({ ...server, url }));
    expect(server.requests[0].headers.authorization).toContain(`algorithm=${algorithm.split('|').at(-1)}`);
    expect((await failureOf(connectTo({ ...server, url, password: 'wrong' }).discover())).code).toBe('login');
  });
});

describe.runIf(hasProgram('tinyproxy'))('tinyproxy', () => {
  async function stageProxy(...settings) {
    const tls = selfSigned();
    const [server, proxy] = [await during(startDouble({ tls })), await startTinyproxy(...settings)];
    const connect = (env, more = {}) => connectTo(server, { ...within(env), caFile: fileHolding(tls.cert), ...more });
    const tunnels = () => proxy.log().split(`CONNECT ${new URL(server.url).host} `).length - 1;
    return { server, proxy, connect, tunnels };
  }

  it('carries a whole sync, in no more tunnels than requests at once', async () => {
    const { server, proxy, connect, tunnels } = await stageProxy();
    const connection = connect({ HTTPS_PROXY: `http://${proxy.host}` }, { concurrency: 2 });
    await roundTrip(connection);
    const remote = connection.open(server.url);
    await Promise.all(Array.from({ length: 12 }, (_, number) => createCard(remote, `card-${number}`)));
    expect(tunnels()).toBe(2);
  });

  it('is passed by for a host in NO_PROXY', async () => {
    const { proxy, connect, tunnels } = await stageProxy();
    await connect({ https_proxy: proxy.host, no_proxy: 'example.org,127.0.0.0/8' }).probe();
    expect(tunnels()).toBe(0);
  });

  it('is given its login, which reaches neither the server nor a message', async () => {
    const { server, proxy, connect } = await stageProxy('BasicAuth office open-sesame');
    await connect({ HTTPS_PROXY: `http://office:open%2Dsesame@${proxy.host}` }).probe();
    expect(server.requests[0].headers['proxy-authorization']).toBeUndefined();
    expect((await failureOf(connect({ HTTPS_PROXY: proxy.host }).probe())).message).toContain('needs a login');
    const error = await failureOf(connect({ HTTPS_PROXY: `http://office:hunter2@${proxy.host}` }).probe());
    expect(error.message).toContain('refused the login in HTTPS_PROXY');
    expect(inspect(error)).not.toContain('hunter2');
  });

  it('is named when it forbids the tunnel, and no card is blamed', async () => {
    const { server, proxy, connect } = await stageProxy('ConnectPort 1');
    const remote = connect({ HTTPS_PROXY: proxy.host }).open(server.url);
    expect((await failureOf(remote.put('a.vcf', sampleCard('a')))).message).toMatch(/^The proxy .*HTTP 403/);
  });

  it("does not spare the server's certificate its check", async () => {
    const { server, proxy, connect } = await stageProxy();
    const remote = connect({ HTTPS_PROXY: proxy.host }, { caFile: undefined }).open(server.url);
    expect((await failureOf(remote.put('a.vcf', sampleCard('a')))).message).toContain('not trusted');
    expect(server.requests).toEqual([]);
  });
});

describe.runIf(hasProgram('nginx'))('nginx', () => {
  async function stageNginx(directivesFor, { clientCa, start = startDouble } = {}) {
    const [tls, server] = [selfSigned(), await during(start())];
    const origin = await startNginx(tls, directivesFor(new URL(server.url).origin), clientCa);
    const connect = (path, more = {}) =>
      connectTo({ ...server, url: origin + path }, { caFile: fileHolding(tls.cert), ...more });
    return { server, origin, connect };
  }

  it('is shown a client certificate, and says when it is missing or not trusted', async () => {
    const [ours, stranger] = [selfSigned(), selfSigned()];
    const { connect } = await stageNginx((inner) => `location / { proxy_pass ${inner}; }`, { clientCa: ours.cert });
    const showing = ({ cert, key }) => connect('/', { clientCertificate: { file: fileHolding(cert + key) } });
    await roundTrip(showing(ours));
    expect((await failureOf(connect('/').discover())).message).toContain('needs a client certificate');
    expect((await failureOf(showing(stranger).discover())).message).toContain('refused the client certificate');
  });

  it('may send the well-known address to plain HTTP', async () => {
    const { origin, connect } = await stageNginx(
      (inner) => `location /dav/ { proxy_pass ${inner}; } location /.well-known/ { return 301 http://$host/dav/; }`,
    );
    expect(await roundTrip(connect('/'))).toBe(`${origin}/dav/books/ada/contacts/`);
  });

  describeWithPeers('radicale', 'before Radicale', () => {
    it('may take off a prefix that Radicale knows nothing of', async () => {
      const start = () => startPeer('radicale');
      const { origin, connect } = await stageNginx((inner) => `location /cards/ { proxy_pass ${inner}/; }`, { start });
      for (const path of ['/cards/', '/cards/tester/', '/cards/tester/contacts/']) {
        expect(await roundTrip(connect(path))).toBe(`${origin}/cards/tester/contacts/`);
      }
    });
  });

  it('may block one card, which holds up no other', async () => {
    const { server, origin, connect } = await stageNginx(
      (inner) => `location / { proxy_pass ${inner}; } location ~ blocked { limit_except PROPFIND { deny all; } }`,
    );
    const remote = connect('/').open(server.url.replace(server.origin, origin));
    expect(await remote.put('blocked.vcf', sampleCard('blocked'))).toEqual({
      status: 'refused',
      reason: 'the server, or a firewall before it, blocked the write (HTTP 403, a web page titled "403 Forbidden")',
      mayPass: true,
    });
    await createCard(remote, 'other');
  });
});
