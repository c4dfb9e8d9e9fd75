import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect, createServer } from 'node:tls';
import { expect, it, onTestFinished, vi } from 'vitest';
import { certificatesToTrust, keyPairFor } from '../../src/server/http/certificate.js';
import { makeChain } from '../../src/server/http/issuing.js';
import { selfSigned } from '../support/doubles/certificate.js';
import { temporaryFolder } from '../support/folders.js';

const SITE = { listen: '127.0.0.1:5233', tls: 'self-signed', publicUrl: 'https://nas.example/' };

function installation() {
  const folder = temporaryFolder();
  const events = [];
  return {
    folder,
    events,
    start: (site = SITE) => keyPairFor(site, folder, (event) => events.push(event)),
    read: (name) => readFileSync(join(folder, name), 'utf8'),
    trusted: async () => (await certificatesToTrust(folder)).map(String),
  };
}

/** Whether a client that trusts `ca` takes a server with this pair, on loopback, for `name`. */
async function isAccepted(pair, ca, name) {
  const server = createServer(pair, (socket) => socket.on('error', () => {}).end()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const port = server.address().port;
  const client = connect({ host: '127.0.0.1', port, ca, servername: name, rejectUnauthorized: false });
  await once(client, 'secureConnect');
  client.destroy();
  server.close();
  return client.authorized;
}

it('gives devices an authority to trust, under which the server has its certificate', async () => {
  const { folder, start, trusted } = installation();
  const pair = await start();
  const [root, ...others] = await trusted();
  expect(new X509Certificate(root).ca).toBe(true);
  expect(others).toEqual([]);
  expect(await isAccepted(pair, root, 'nas.example')).toBe(true);
  expect(await isAccepted(pair, root, undefined)).toBe(true);
  expect(statSync(join(folder, 'root-key.pem')).mode & 0o077).toBe(0);
});

it.each([
  ['bank.example', ['bank.example']],
  ['nas.example', ['nas.example', '192.0.2.1']],
  ['nas.example', ['nas.example', '2001:db8::1']],
])("lets nobody with the root's key pose as another site: %s, named %j", async (host, names) => {
  const { start, read } = installation();
  await start();
  const root = { cert: read('root.pem'), key: read('root-key.pem') };
  expect(await isAccepted(await makeChain(['nas.example'], root), root.cert, 'nas.example')).toBe(true);
  expect(await isAccepted(await makeChain(names, root), root.cert, host)).toBe(false);
});

it('names an IPv6 address', async () => {
  const { start, trusted } = installation();
  const pair = await start({ ...SITE, publicUrl: 'https://[2001:db8::5]/' });
  expect(new X509Certificate(pair.cert).checkIP('2001:db8::5')).toBeDefined();
  expect(await isAccepted(pair, await trusted(), 'localhost')).toBe(true);
});

it('renews the certificate under the same root, and the root only for a new name', async () => {
  const { start, trusted } = installation();
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() - 810 * 86_400_000 });
  onTestFinished(() => vi.useRealTimers());
  const first = await start();
  const roots = await trusted();
  vi.useRealTimers();
  const renewed = await start();
  expect(renewed.cert).not.toBe(first.cert);
  expect(await isAccepted(renewed, roots, 'nas.example')).toBe(true);

  const moved = await start({ ...SITE, publicUrl: 'https://other.example/' });
  expect(await isAccepted(moved, await trusted(), 'other.example')).toBe(true);
});

it('keeps a certificate that is under no root until it is deleted, and has devices trust both', async () => {
  const { folder, start, trusted, events } = installation();
  const old = selfSigned('localhost');
  writeFileSync(join(folder, 'certificate.pem'), old.cert);
  writeFileSync(join(folder, 'key.pem'), old.key);
  const site = { listen: '127.0.0.1:5233', tls: 'self-signed' };
  expect(await start(site)).toEqual(old);
  expect(events).toEqual([]);
  const profile = await trusted();
  expect(await isAccepted(old, profile, 'localhost')).toBe(true);

  rmSync(join(folder, 'certificate.pem'));
  expect(await isAccepted(await start(site), profile, 'localhost')).toBe(true);
});
