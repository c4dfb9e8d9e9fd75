import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { parseChallenges } from '../../../src/remotes/http/logins/challenges.js';
import { chooseDigest, digestHeader } from '../../../src/remotes/http/logins/digest.js';
import { failureOf } from '../../support/connections.js';
import { createCard } from '../../support/remote-contract.js';
import { stage } from '../stage.js';

const md5 = (...parts) => createHash('md5').update(parts.join(':')).digest('hex');

/** A server that takes only Digest. A nonce serves `uses` requests, whose counts must rise. */
async function stageDigest({ uses = Infinity, saysStale = true, qop = 'auth', algorithm = 'MD5' } = {}, options = {}) {
  const staged = await stage(0, { admits: () => true }, options);
  const counts = new Map();
  const challenge = (stale) => {
    const nonce = `nonce-${counts.size}`;
    counts.set(nonce, 0);
    const offer = `Digest realm="a, \\"b\\"", nonce="${nonce}", algorithm=${algorithm}${qop && `, qop="${qop}"`}`;
    return { status: 401, headers: { 'www-authenticate': `Negotiate, ${offer}${stale ? ', stale=TRUE' : ''}` } };
  };
  staged.server.inject(({ method, path, headers, body }, proceed) => {
    const fields = [...(headers.authorization ?? '').matchAll(/(\w+)="?([^",]*)/g)];
    const { nonce, nc = '1', cnonce, response } = Object.fromEntries(fields.map(([, name, value]) => [name, value]));
    const login = md5('ada', 'a, "b"', staged.server.password);
    const secret = algorithm === 'MD5-sess' ? md5(login, nonce, cnonce) : login;
    const target = qop === 'auth-int' ? md5(method, path, md5(body)) : md5(method, path);
    if (response !== md5(secret, nonce, ...(qop ? [nc, cnonce, qop] : []), target)) return challenge(false);
    const count = Number.parseInt(nc, 16);
    if (qop && (count > uses || count <= counts.get(nonce))) return challenge(saysStale);
    counts.set(nonce, count);
    return proceed();
  });
  const schemes = () => staged.server.requests.map(({ headers }) => headers.authorization?.split(' ')[0]);
  return { ...staged, schemes };
}

describe('a Digest answer', () => {
  const common =
    'realm="http-auth@example.org", qop="auth, auth-int", nonce="7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v"';

  it.each([
    [`Digest ${common}`, '8ca523f5e9506fed4657c9700eebdbec'],
    [
      `Digest ${common}, algorithm=MD5, Digest ${common}, algorithm=SHA-256, Digest ${common}, algorithm=SHA-3`,
      '753927fa0e85d155564e2e272a28d1802ca10daf4496794697cf8db5856cb6c1',
    ],
  ])('is that of the example in RFC 7616, by the strongest known algorithm (%#)', (offer, response) => {
    const request = { method: 'GET', url: new URL('http://www.example.org/dir/index.html'), headers: {} };
    const clientNonce = 'f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ';
    const answer = { user: 'Mufasa', password: 'Circle of Life', count: 1, clientNonce };
    expect(digestHeader(chooseDigest(parseChallenges(offer)), request, answer)).toContain(`response="${response}"`);
  });
});

describe('a server that takes only Digest', () => {
  it('costs one request more, once', async () => {
    const { remote, schemes } = await stageDigest();
    await createCard(remote, 'ada');
    expect(schemes()).toEqual(['Basic', 'Digest', 'Digest']);
  });

  it('never sees the password itself with digestOnly', async () => {
    const { remote, schemes } = await stageDigest({}, { digestOnly: true });
    await createCard(remote, 'ada');
    expect(schemes()).toEqual([undefined, 'Digest', 'Digest']);
  });

  it.each([
    ['no qop', { qop: '' }],
    ['auth-int', { qop: 'auth-int' }],
    ['a session key', { algorithm: 'MD5-sess' }],
    ['nonces that go stale', { uses: 3 }],
    ['nonces that serve once', { uses: 1 }],
    ['nonces that run out without a word', { uses: 2, saysStale: false }],
  ])('with %s gets each of many writes once', async (_, habits) => {
    const { server, remote } = await stageDigest(habits);
    await Promise.all(Array.from({ length: 20 }, (_, number) => createCard(remote, `card-${number}`, 'NOTE:Zoë')));
    expect(await server.list()).toHaveLength(20);
  });

  it('is followed to the next nonce that it names', async () => {
    const { server, remote } = await stage(1, { admits: () => true }, { digestOnly: true });
    server.inject(({ headers }, proceed) => {
      if (!headers.authorization) return { status: 401, headers: { 'www-authenticate': 'Digest nonce="first"' } };
      return { ...proceed(), headers: { 'authentication-info': 'qop=auth, nextnonce="second"' } };
    });
    await remote.list();
    await remote.list();
    expect(server.requests.at(-1).headers.authorization).toContain('nonce="second"');
  });

  it('is given a wrong password once', async () => {
    const { remote, schemes } = await stageDigest({}, { password: async () => 'wrong' });
    expect((await failureOf(remote.list())).message).toContain('refused the password');
    expect(schemes()).toEqual(['Basic', 'Digest']);
  });

  it('is given up if every nonce is stale', async () => {
    const { server, remote } = await stageDigest({ uses: 0 });
    expect((await failureOf(remote.list())).code).toBe('login');
    expect(server.requests).toHaveLength(6);
  });
});

describe('a server that asks for something else', () => {
  it.each([
    ['Negotiate, NTLM', {}, 'asks for another kind: negotiate, ntlm'],
    ['Digest nonce="n", algorithm=SHA-3', {}, 'asks for another kind: digest'],
    ['Basic realm="dav"', { digestOnly: true }, 'offers no Digest login'],
    ['Digest nonce="n", Basic realm="dav"', {}, 'refused the password'],
  ])('with %s is tried once, and the error says what', async (offer, options, message) => {
    const { server, remote } = await stage(0, {}, options);
    server.inject(() => ({ status: 401, headers: { 'www-authenticate': offer } }));
    expect((await failureOf(remote.list())).message).toContain(message);
    expect(server.requests).toHaveLength(1);
  });
});
