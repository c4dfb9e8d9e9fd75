import { X509Certificate } from 'node:crypto';
import { isIP } from 'node:net';
import { hostname, networkInterfaces } from 'node:os';
import { join } from 'node:path';
import { createSecureContext } from 'node:tls';
import { messageOf, TempodexError } from '../../base/errors.js';
import { isWildcard, parseListen, type Site } from '../../config/address.js';
import type { Home } from '../../config/home.js';
import { readIfThere, writePrivately } from '../../config/private-file.js';
import type { Notify } from '../events.js';

const DAY_MS = 86_400_000;
/** Apple refuses a certificate that lasts more than 825 days. */
const VALID_DAYS = 820;
const RENEWAL_DAYS = 14;

interface KeyPair {
  readonly cert: string;
  readonly key: string;
}

export const certificateFolderOf = (home: Home) => join(home.secretsFolder, 'server');

const filesIn = (folder: string) => ({ certFile: join(folder, 'certificate.pem'), keyFile: join(folder, 'key.pem') });

function certificateIn(pem: string | undefined): X509Certificate | undefined {
  try {
    return pem === undefined ? undefined : new X509Certificate(pem);
  } catch {
    return undefined;
  }
}

/** The certificate that the server has made for itself, if it has. */
export async function ownCertificate(folder: string): Promise<X509Certificate | undefined> {
  return certificateIn(await readIfThere(filesIn(folder).certFile));
}

function problemWith(pair: KeyPair): string | undefined {
  try {
    createSecureContext(pair);
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

async function readPair({ certFile, keyFile }: { certFile: string; keyFile: string }): Promise<KeyPair> {
  const [cert, key] = [await readIfThere(certFile), await readIfThere(keyFile)];
  const problem = cert && key ? problemWith({ cert, key }) : `${cert ? keyFile : 'the file'} is missing or empty`;
  if (cert && key && !problem) return { cert, key };
  throw new TempodexError('config', `The certificate in ${certFile} cannot be used: ${problem}.`, {
    hint: 'daemon.tls needs a certificate chain and its unencrypted private key, both in PEM.',
  });
}

/** The names that the settings give, and those that this machine happens to have. Only the first force a renewal. */
function namesOf({ listen, publicUrl }: Site): { required: string[]; all: string[] } {
  const { host } = parseListen(listen);
  const published = publicUrl ? [new URL(publicUrl).hostname.replace(/^\[|\]$/g, '')] : [];
  const required = [...published, ...(isWildcard(host) ? [] : [host])];
  const addresses = () =>
    Object.values(networkInterfaces()).flatMap((all) => all?.filter(({ family }) => family === 'IPv4') ?? []);
  const local = isWildcard(host)
    ? [hostname(), `${hostname().split('.')[0]}.local`, ...addresses().map(({ address }) => address)]
    : [];
  return { required, all: [...new Set([...required, ...local, 'localhost', '127.0.0.1'])] };
}

async function generatePair(names: readonly string[]): Promise<KeyPair> {
  const { generate } = await import('selfsigned');
  const notBeforeDate = new Date(Date.now() - DAY_MS);
  const altNames = names.map((name) =>
    isIP(name) ? { type: 7 as const, ip: name } : { type: 2 as const, value: name },
  );
  const made = await generate([{ name: 'commonName', value: `tempodex on ${names[0]}`.slice(0, 64) }], {
    keyType: 'ec',
    curve: 'P-256',
    algorithm: 'sha256',
    notBeforeDate,
    notAfterDate: new Date(notBeforeDate.getTime() + VALID_DAYS * DAY_MS),
    extensions: [
      // It is no authority, so a phone that trusts it trusts it for these names alone.
      { name: 'basicConstraints', cA: false, critical: true },
      { name: 'keyUsage', digitalSignature: true, critical: true },
      { name: 'extKeyUsage', serverAuth: true },
      { name: 'subjectAltName', altNames },
    ],
  });
  return { cert: made.cert, key: made.private };
}

/** Every device must accept a new certificate by hand, so the old one is kept for as long as it will do. */
async function selfSigned(site: Site, folder: string, notify: Notify): Promise<KeyPair> {
  const files = filesIn(folder);
  const { required, all } = namesOf(site);
  const [cert, key] = [await readIfThere(files.certFile), await readIfThere(files.keyFile)];
  const old = certificateIn(cert);
  const isFit =
    old &&
    Date.parse(old.validTo) > Date.now() + RENEWAL_DAYS * DAY_MS &&
    required.every((name) => (isIP(name) ? old.checkIP(name) : old.checkHost(name)));
  if (isFit && cert && key && !problemWith({ cert, key })) return { cert, key };

  const pair = await generatePair(all);
  await writePrivately(files.keyFile, pair.key);
  await writePrivately(files.certFile, pair.cert);
  const made = `Made a certificate for ${all.join(', ')}, with the SHA-256 fingerprint ${new X509Certificate(pair.cert).fingerprint256}.`;
  notify(
    old ? { level: 'warn', message: `${made} Each device must accept it anew.` } : { level: 'info', message: made },
  );
  return pair;
}

/** Nothing for plain HTTP. */
export async function keyPairFor(site: Site, folder: string, notify: Notify): Promise<KeyPair | undefined> {
  return site.tls === 'self-signed' ? selfSigned(site, folder, notify) : site.tls && readPair(site.tls);
}
