// Makes certificates. iOS grants full trust only to an authority, so the server has a root of its own and a certificate
// under it. The root is limited to the server's names: whoever steals its key cannot pose as any other site.

import { createPrivateKey, KeyObject, randomBytes, webcrypto } from 'node:crypto';
import { isIP } from 'node:net';
import { AsnConvert } from '@peculiar/asn1-schema';
import {
  GeneralName,
  GeneralSubtree,
  GeneralSubtrees,
  id_ce_nameConstraints,
  NameConstraints,
} from '@peculiar/asn1-x509';
import * as x509 from '@peculiar/x509';

/** Both in PEM. */
export interface KeyPair {
  readonly cert: string;
  readonly key: string;
}

const DAY_MS = 86_400_000;
/** Apple refuses a server's certificate that lasts more than 825 days. It sets no limit for a root. */
const SERVER_DAYS = 820;
const ROOT_DAYS = 20 * 365;
const ALGORITHM = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };

const newKeys = () => webcrypto.subtle.generateKey(ALGORITHM, true, ['sign', 'verify']);

function validFor(days: number): { notBefore: Date; notAfter: Date } {
  // A device's clock may be behind.
  const start = Date.now() - DAY_MS;
  return { notBefore: new Date(start), notAfter: new Date(start + days * DAY_MS) };
}

function forServersNamed(names: readonly string[]): x509.Extension[] {
  return [
    new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth]),
    new x509.SubjectAlternativeNameExtension(names.map((value) => ({ type: isIP(value) ? 'ip' : 'dns', value }))),
  ];
}

function constraintsTo(names: readonly string[]): x509.Extension {
  const baseOf = (name: string) =>
    new GeneralName(isIP(name) ? { iPAddress: `${name}/${isIP(name) === 4 ? 32 : 128}` } : { dNSName: name });
  const permittedSubtrees = new GeneralSubtrees(names.map((name) => new GeneralSubtree({ base: baseOf(name) })));
  const constraints = AsnConvert.serialize(new NameConstraints({ permittedSubtrees }));
  return new x509.Extension(id_ce_nameConstraints, true, constraints);
}

function pairOf(certificate: x509.X509Certificate, key: webcrypto.CryptoKey): KeyPair {
  return {
    cert: `${certificate.toString('pem')}\n`,
    key: KeyObject.from(key).export({ type: 'pkcs8', format: 'pem' }).toString(),
  };
}

/**
 * An authority for these names alone, which it also lists as its own. They must hold a host name and an address, since
 * a kind of name that is not constrained is allowed whole.
 */
export async function makeRoot(names: readonly string[]): Promise<KeyPair> {
  const keys = await newKeys();
  const certificate = await x509.X509CertificateGenerator.createSelfSigned({
    // Firefox and Thunderbird confuse two roots of one name.
    name: [{ CN: [`tempodex root ${randomBytes(3).toString('hex')} for ${names[0]}`.slice(0, 64)] }],
    keys,
    signingAlgorithm: ALGORITHM,
    ...validFor(ROOT_DAYS),
    extensions: [
      new x509.BasicConstraintsExtension(true, 0, true),
      new x509.KeyUsagesExtension(x509.KeyUsageFlags.keyCertSign, true),
      await x509.SubjectKeyIdentifierExtension.create(keys.publicKey),
      constraintsTo(names),
      ...forServersNamed(names),
    ],
  });
  return pairOf(certificate, keys.privateKey);
}

/** A server's certificate under `root`, followed by the root itself. */
export async function makeChain(names: readonly string[], root: KeyPair): Promise<KeyPair> {
  const issuer = new x509.X509Certificate(root.cert);
  const rootKey = createPrivateKey(root.key).export({ type: 'pkcs8', format: 'der' });
  const keys = await newKeys();
  const certificate = await x509.X509CertificateGenerator.create({
    subject: [{ CN: [`tempodex on ${names[0]}`.slice(0, 64)] }],
    issuer: issuer.subjectName,
    publicKey: keys.publicKey,
    signingKey: await webcrypto.subtle.importKey('pkcs8', rootKey, ALGORITHM, false, ['sign']),
    signingAlgorithm: ALGORITHM,
    ...validFor(SERVER_DAYS),
    extensions: [
      new x509.BasicConstraintsExtension(false, undefined, true),
      new x509.KeyUsagesExtension(x509.KeyUsageFlags.digitalSignature, true),
      await x509.AuthorityKeyIdentifierExtension.create(issuer.publicKey),
      ...forServersNamed(names),
    ],
  });
  const { cert, key } = pairOf(certificate, keys.privateKey);
  return { cert: cert + root.cert, key };
}
