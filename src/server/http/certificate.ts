import { X509Certificate } from 'node:crypto';
import { isIP } from 'node:net';
import { hostname, networkInterfaces } from 'node:os';
import { join } from 'node:path';
import { createSecureContext } from 'node:tls';
import { messageOf, TempodexError } from '../../base/errors.js';
import { isWildcard, parseListen, type Site } from '../../config/address.js';
import { readIfThere, writePrivately } from '../../config/private-file.js';
import type { Notify } from '../events.js';
import type { KeyPair } from './issuing.js';

const DAY_MS = 86_400_000;
const RENEWAL_DAYS = 14;

interface PairFiles {
  readonly certFile: string;
  readonly keyFile: string;
}

const filesIn = (folder: string) => ({ certFile: join(folder, 'certificate.pem'), keyFile: join(folder, 'key.pem') });
const rootFilesIn = (folder: string) => ({ certFile: join(folder, 'root.pem'), keyFile: join(folder, 'root-key.pem') });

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

/**
 * What a device should install in order to trust the server: the root of its chain. A certificate from before there was
 * a root is its own, and then comes with the root that its successor will be under.
 */
export async function certificatesToTrust(folder: string): Promise<X509Certificate[]> {
  const chain = (await readIfThere(filesIn(folder).certFile)) ?? '';
  const present = certificateIn(chain.slice(chain.lastIndexOf('-----BEGIN')));
  const root = certificateIn(await readIfThere(rootFilesIn(folder).certFile));
  const isOne = present?.fingerprint256 === root?.fingerprint256;
  return (isOne ? [root] : [root, present]).filter((certificate) => certificate !== undefined);
}

function problemWith(pair: KeyPair): string | undefined {
  try {
    createSecureContext(pair);
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

async function readPair({ certFile, keyFile }: PairFiles): Promise<KeyPair> {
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

const covers = (certificate: X509Certificate, name: string) =>
  (isIP(name) ? certificate.checkIP(name) : certificate.checkHost(name)) !== undefined;

/** The pair in these files, if it is whole, has all of these names, and lasts for so many days more. */
async function readIfFit(files: PairFiles, names: readonly string[], days: number): Promise<KeyPair | undefined> {
  const [cert, key] = [await readIfThere(files.certFile), await readIfThere(files.keyFile)];
  const certificate = certificateIn(cert);
  if (!cert || !key || !certificate || problemWith({ cert, key })) return undefined;
  const lasts = Date.parse(certificate.validTo) > Date.now() + days * DAY_MS;
  return lasts && names.every((name) => covers(certificate, name)) ? { cert, key } : undefined;
}

async function writePair({ certFile, keyFile }: PairFiles, { cert, key }: KeyPair): Promise<KeyPair> {
  await writePrivately(keyFile, key);
  await writePrivately(certFile, cert);
  return { cert, key };
}

/** A device must accept a new root or a new certificate by hand, so each is kept for as long as it will do. */
async function selfSigned(site: Site, folder: string, notify: Notify): Promise<KeyPair> {
  const { required, all } = namesOf(site);
  const oldRoot = await readIfFit(rootFilesIn(folder), required, RENEWAL_DAYS);
  const oldChain = await readIfFit(filesIn(folder), required, RENEWAL_DAYS);
  if (oldRoot && oldChain) return oldChain;

  const { makeChain, makeRoot } = await import('./issuing.js');
  const root = oldRoot ?? (await writePair(rootFilesIn(folder), await makeRoot(all)));
  // Devices have accepted it, though it is under no root, or under one that is lost.
  if (oldChain) return oldChain;
  const isFirst = !oldRoot && (await ownCertificate(folder)) === undefined;
  const names = all.filter((name) => covers(new X509Certificate(root.cert), name));
  const chain = await writePair(filesIn(folder), await makeChain(names, root));
  const made = `Made a certificate for ${names.join(', ')}, with the SHA-256 fingerprint ${new X509Certificate(chain.cert).fingerprint256}.`;
  const who = oldRoot ? 'Each device that does not trust its root' : 'Each device';
  notify(
    isFirst ? { level: 'info', message: made } : { level: 'warn', message: `${made} ${who} must accept it anew.` },
  );
  return chain;
}

/** Nothing for plain HTTP. */
export async function keyPairFor(site: Site, folder: string, notify: Notify): Promise<KeyPair | undefined> {
  return site.tls === 'self-signed' ? selfSigned(site, folder, notify) : site.tls && readPair(site.tls);
}
