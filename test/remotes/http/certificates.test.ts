import { execFileSync } from 'node:child_process';
import { createPrivateKey } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { failureOf } from '../../support/connections.js';
import { selfSigned } from '../../support/doubles/certificate.js';
import { hasProgram } from '../../support/programs.js';
import { sampleCard } from '../../support/remote-contract.js';
import { fileHolding, stage } from '../stage.js';

const OURS = selfSigned();
const LOCKED_KEY = createPrivateKey(OURS.key).export({
  type: 'pkcs8',
  format: 'pem',
  cipher: 'aes-256-cbc',
  passphrase: 'open-sesame',
});

async function remoteShowing(clientCertificate, maxVersion = 'TLSv1.3') {
  const tls = { ...selfSigned(), ca: OURS.cert, requestCert: true, maxVersion };
  return (await stage(1, { tls }, { caFile: fileHolding(tls.cert), clientCertificate })).remote;
}

function filesOf(cert, key, password) {
  return { file: fileHolding(cert), keyFile: key && fileHolding(key), password };
}

describe('a client certificate', () => {
  it.each([
    ['with its key in one file', [OURS.key + OURS.cert]],
    ['with its key in another file', [OURS.cert, OURS.key]],
    ['with a locked key', [OURS.cert, LOCKED_KEY, 'open-sesame']],
  ])('is shown %s', async (_, contents) => {
    const remote = await remoteShowing(filesOf(...contents));
    expect((await remote.list()).cards).toHaveLength(1);
  });

  it.runIf(hasProgram('openssl'))('is shown from a PKCS #12 file, given its password', async () => {
    const input = fileHolding(OURS.key + OURS.cert);
    const file = fileHolding(execFileSync('openssl', ['pkcs12', '-export', '-in', input, '-passout', 'pass:sesame']));
    expect((await (await remoteShowing({ file, password: 'sesame' })).list()).cards).toHaveLength(1);
    expect((await failureOf((await remoteShowing({ file })).list())).message).toContain('password is wrong or missing');
  });

  it.each([
    ['it holds no private key', [OURS.cert]],
    ['it holds no certificate', [OURS.key]],
    ['the key belongs to another certificate', [OURS.cert, selfSigned().key]],
    ['its password is wrong or missing', [OURS.cert, LOCKED_KEY]],
    ['its password is wrong or missing', [OURS.cert, LOCKED_KEY, 'wrong']],
    ['it is neither PEM nor PKCS #12', ['some notes']],
  ])('is a fault of the configuration when %s', async (reason, contents) => {
    const remote = await remoteShowing(filesOf(...contents));
    expect(await failureOf(remote.list())).toMatchObject({ code: 'config', message: expect.stringContaining(reason) });
  });

  it.each(['TLSv1.3', 'TLSv1.2'])('that is missing is asked for, also by a write, over %s', async (version) => {
    const remote = await remoteShowing(undefined, version);
    expect((await failureOf(remote.list())).hint).toContain('--client-cert-file');
    expect((await failureOf(remote.put('a.vcf', sampleCard('a')))).hint).toContain('--client-cert-file');
  });
});
