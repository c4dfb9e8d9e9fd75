import { createPrivateKey } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, it } from 'vitest';
import { during } from '../remotes/stage.js';
import { installation } from '../support/cli.js';
import { startDouble } from '../support/doubles/carddav.js';
import { selfSigned } from '../support/doubles/certificate.js';
import { freePort } from '../support/peers.js';
import { sampleCard } from '../support/remote-contract.js';

it('a remote is added and synced with a locked client certificate, and through HTTPS_PROXY unless NO_PROXY', async () => {
  const [ours, tls] = [selfSigned(), selfSigned()];
  const server = await during(startDouble({ tls: { ...tls, ca: ours.cert, requestCert: true }, admits: () => true }));
  await server.put('ada.vcf', sampleCard('ada'));
  const proxy = `127.0.0.1:${await freePort()}`;
  const app = installation({ KEY_PASSWORD: 'open-sesame', https_proxy: proxy, no_proxy: '127.0.0.1' });
  const lock = { type: 'pkcs8', format: 'pem', cipher: 'aes-256-cbc', passphrase: 'open-sesame' };
  const keyFile = app.file('key.pem', createPrivateKey(ours.key).export(lock));
  const add = ['remote', 'add', 'home', server.url, '--ca-file', app.file('ca.pem', tls.cert)];
  const key = ['--client-key-file', relative('.', keyFile), '--client-key-password-env', 'KEY_PASSWORD'];

  expect((await app.attempt(...add)).err).toContain('--client-cert-file');
  expect(await app.attempt(...add, ...key)).toMatchObject({ code: 2, err: expect.stringContaining('clientCertFile') });
  await app.run(...add, ...key, '--client-cert-file', app.file('cert.pem', ours.cert));
  expect(readFileSync(join(app.home, 'config.yaml'), 'utf8')).toContain(`clientKeyFile: ${keyFile}`);
  await app.run('sync');
  expect(await app.run('list')).toContain('Person ada');

  app.env.no_proxy = 'example.org';
  expect(await app.attempt('sync')).toMatchObject({ code: 1, err: expect.stringContaining(`The proxy ${proxy}`) });
  app.env.KEY_PASSWORD = '';
  expect((await app.attempt('sync')).err).toContain('remotes.home.clientKeyPasswordEnv');
});

it('--digest-only keeps the password from a server that asks for Basic', async () => {
  const server = await during(startDouble());
  const app = installation({ PASSWORD: server.password });
  const login = ['--user', server.user, '--password-env', 'PASSWORD', '--digest-only'];
  expect((await app.attempt('remote', 'add', 'home', server.url, ...login)).err).toContain('offers no Digest login');
  expect(server.requests.map(({ headers }) => headers.authorization)).toEqual([undefined]);
});
