import { randomUUID, type X509Certificate } from 'node:crypto';
import { splitUsername } from '../../config/workspace-name.js';
import { pathsOf } from '../../dav/device-paths.js';
import { escapeXml } from '../../dav/xml.js';
import type { DeviceLogin } from './logins.js';

interface Dictionary {
  readonly [key: string]: string | number | boolean | Buffer | readonly Dictionary[];
}

function valueXml(value: Dictionary[string]): string {
  if (typeof value === 'string') return `<string>${escapeXml(value)}</string>`;
  if (typeof value === 'number') return `<integer>${value}</integer>`;
  if (typeof value === 'boolean') return `<${value}/>`;
  if (Buffer.isBuffer(value)) return `<data>${value.toString('base64')}</data>`;
  return `<array>\n${value.map(dictionaryXml).join('')}</array>`;
}

function dictionaryXml(dictionary: Dictionary): string {
  const entries = Object.entries(dictionary).map(([key, value]) => `<key>${key}</key>${valueXml(value)}\n`);
  return `<dict>\n${entries.join('')}</dict>\n`;
}

/** An Apple configuration profile that sets up the account. It holds the password, and the certificates to trust. */
export function mobileconfigOf(
  serverUrl: string,
  { username, password }: Pick<DeviceLogin, 'username' | 'password'>,
  trusted: readonly X509Certificate[] = [],
) {
  const { protocol, hostname, port, pathname } = new URL(serverUrl);
  const isSecure = protocol === 'https:';
  const title = `Contacts on ${hostname}`;
  // A later profile for the same login has the same identifier, and so replaces this one.
  const payload = (type: string, suffix = ''): Dictionary => ({
    PayloadType: type,
    PayloadVersion: 1,
    PayloadIdentifier: `tempodex.${hostname}.${username}.${type}${suffix}`,
    PayloadUUID: randomUUID().toUpperCase(),
    PayloadDisplayName: title,
  });
  const account = {
    ...payload('com.apple.carddav.account'),
    CardDAVAccountDescription: title,
    CardDAVHostName: hostname,
    CardDAVPort: Number(port) || (isSecure ? 443 : 80),
    CardDAVUseSSL: isSecure,
    CardDAVPrincipalURL: pathsOf(splitUsername(username).device, pathname).home,
    CardDAVUsername: username,
    CardDAVPassword: password,
  };
  const trust = trusted.map(({ ca, raw }, index) => ({
    ...payload(ca ? 'com.apple.security.root' : 'com.apple.security.pkcs1', `.${index + 1}`),
    PayloadContent: raw,
  }));
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">',
    '<plist version="1.0">',
    `${dictionaryXml({ ...payload('Configuration'), PayloadContent: [account, ...trust] })}</plist>\n`,
  ].join('\n');
}
