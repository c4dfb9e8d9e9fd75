import { expect, it, onTestFinished } from 'vitest';
import { resolveDid } from '../../../src/operations/editing/did.js';
import { serveOnLoopback } from '../../support/doubles/loopback.js';

const DID = 'did:plc:abc123';

/** A network on which DNS has these records, and every host is one local server. */
async function network(records, answer) {
  const server = await serveOnLoopback(answer);
  onTestFinished(() => server.stop());
  const asked = [];
  return {
    server,
    asked,
    timeout: 30_000,
    async resolveTxt(name) {
      asked.push(name);
      if (!records) throw new Error('ENOTFOUND');
      return records;
    },
    fetch(url, init) {
      asked.push(url.href);
      return fetch(server.origin + url.pathname, init);
    },
  };
}

it('takes the DID from DNS, and then asks no web server', async () => {
  const net = await network([['v=spf1'], ['did=did:plc:', 'abc123']], () => ({ status: 500 }));
  expect([await resolveDid('ines.test', net), net.asked]).toEqual([DID, ['_atproto.ines.test']]);
});

it('falls back to the well-known address, and follows a redirect there', async () => {
  const net = await network(undefined, ({ path }) =>
    path === '/did'
      ? { status: 200, body: `${DID}\n` }
      : { status: 302, headers: { location: 'https://www.ines.test/did' } },
  );
  expect(await resolveDid('ines.test', net)).toBe(DID);
  expect(net.asked.slice(1)).toEqual(['https://ines.test/.well-known/atproto-did', 'https://www.ines.test/did']);
});

it.each([
  [{ status: 404 }, 'answered 404'],
  [{ status: 200, body: '<html>' }, 'not a DID'],
  [{ status: 200, body: `did:plc:${'a'.repeat(100_000)}` }, 'too long'],
  [{ status: 302, headers: { location: '/again' } }, 'too often'],
  [{ status: 302, headers: { location: 'http://ines.test/' } }, 'not a public HTTPS host'],
])('refuses a wrong answer (%#)', async (answer, reason) => {
  await expect(resolveDid('ines.test', await network([['did=nonsense']], () => answer))).rejects.toThrow(reason);
});

it('gives up on a server that never answers', async () => {
  const net = await network(undefined, () => ({ status: 200 }));
  net.server.inject(() => 'stall');
  await expect(resolveDid('ines.test', { ...net, timeout: 20 })).rejects.toThrow('in time');
});

it('refuses two DIDs, and asks nobody about a reserved name', async () => {
  const net = await network([[`did=${DID}`], ['did=did:plc:other']], () => ({ status: 500 }));
  await expect(resolveDid('ines.example', net)).rejects.toThrow('not a public domain');
  expect(net.asked).toEqual([]);
  await expect(resolveDid('ines.test', net)).rejects.toThrow('more than one');
});
