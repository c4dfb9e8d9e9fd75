import { readFile } from 'node:fs/promises';
import { createSecureContext, rootCertificates, type SecureContext, type SecureContextOptions } from 'node:tls';
import { messageOf, systemCode, TempodexError } from '../../base/errors.js';
import type { ClientCertificate, HttpOptions } from './options.js';

/** The authorities that a remote trusts and the certificate that it shows, or `undefined` if it has Node's defaults. */
export async function secureContextOf(options: HttpOptions): Promise<SecureContext | undefined> {
  const { name, caFile, clientCertificate } = options;
  const ca = caFile === undefined ? undefined : await readAuthorities(name, caFile);
  if (!clientCertificate) return ca && createSecureContext({ ca });
  try {
    return createSecureContext({ ca, ...(await readIdentity(clientCertificate)) });
  } catch (cause) {
    const message = `The client certificate ${clientCertificate.file} of remote "${name}" is unusable: ${faultOf(cause)}.`;
    throw new TempodexError('config', message, {
      hint: 'Name a PKCS #12 or PEM file, with --client-key-file for a separate key and --client-key-password-env for a locked one.',
      cause,
    });
  }
}

async function readAuthorities(name: string, file: string): Promise<string[]> {
  try {
    const pem = await readFile(file, 'utf8');
    if (!pem.includes('-----BEGIN CERTIFICATE-----')) throw new Error('it holds no PEM certificate');
    return [...rootCertificates, pem];
  } catch (cause) {
    throw new TempodexError('config', `The CA file ${file} of remote "${name}" is unusable: ${messageOf(cause)}.`, {
      hint: 'Name a readable file of PEM certificates.',
      cause,
    });
  }
}

async function readIdentity({ file, keyFile, password = '' }: ClientCertificate): Promise<SecureContextOptions> {
  const content = await readFile(file);
  if (!content.includes('-----BEGIN ')) return { pfx: content, passphrase: password };
  if (!content.includes('-----BEGIN CERTIFICATE-----')) throw new Error('it holds no certificate');
  const key = keyFile === undefined ? content : await readFile(keyFile);
  if (!key.includes('PRIVATE KEY-----')) throw new Error(`${keyFile ?? 'it'} holds no private key`);
  return { cert: content, key, passphrase: password };
}

/** OpenSSL's complaints, in plain words. */
function faultOf(error: unknown): string {
  const said = `${systemCode(error)} ${messageOf(error)}`;
  if (/bad decrypt|mac verify|bad password|empty password/i.test(said)) return 'its password is wrong or missing';
  if (/key (values|type) mismatch/i.test(said)) return 'the key belongs to another certificate';
  if (/unsupported (pkcs12|pfx)/i.test(said)) return 'it is locked with a cipher too old for Node, so export it again';
  if (/not enough data|wrong tag|too long|asn1/i.test(said)) return 'it is neither PEM nor PKCS #12';
  return messageOf(error);
}
