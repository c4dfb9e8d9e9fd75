// What sets a device up with no typing: an Apple profile with the certificates to trust, and codes to scan.
import type { X509Certificate } from 'node:crypto';
import { join, resolve } from 'node:path';
import { renderUnicodeCompact } from 'uqr';
import { TempodexError } from '../base/errors.js';
import { certificateFolderOf } from '../config/home.js';
import { LINK_MINUTES } from '../operations/access/sessions.js';
import { type ServerAddress, serverAddress } from '../operations/devices/devices.js';
import type { AddDeviceResult, DeviceSetup } from '../operations/devices/results.js';
import type { Workspace } from '../operations/workspace.js';
import { paint, warn } from './terminal.js';

interface Server extends ServerAddress {
  /** Set if it is self-signed, and has been made. */
  readonly certificate?: X509Certificate | undefined;
  readonly certificateFolder?: string;
  /** What a profile then installs, the root first. */
  readonly trusted?: readonly X509Certificate[];
}

export async function serverOf(workspace: Workspace): Promise<Server> {
  const address = await serverAddress(workspace);
  const { daemon } = workspace.config;
  if (daemon.tls !== 'self-signed') return address;
  const { certificatesToTrust, keyPairFor, ownCertificate } = await import('../server/http/certificate.js');
  const folder = certificateFolderOf(workspace.home);
  const { running } = await workspace.status.daemon();
  // A profile that is written before the daemon's next start must hold the certificate that it will use.
  if (address.url !== undefined && !running) {
    const site = { ...daemon, listen: daemon.listen ?? 'localhost:0' };
    await keyPairFor(site, folder, ({ level, message }) => level === 'info' || warn(message));
  }
  return {
    ...address,
    certificateFolder: folder,
    certificate: await ownCertificate(folder),
    trusted: await certificatesToTrust(folder),
  };
}

export async function writeProfile(file: string, { url, trusted }: Server, login: AddDeviceResult): Promise<void> {
  if (url === undefined) {
    throw new TempodexError('usage', "A profile needs the server's address, which is not known.", {
      hint: 'Start `tempodex daemon --listen HOST:PORT`, or set daemon.listen or daemon.publicUrl, and try again.',
    });
  }
  const { mobileconfigOf } = await import('../operations/devices/mobileconfig.js');
  const { writePrivately } = await import('../config/private-file.js');
  await writePrivately(resolve(file), mobileconfigOf(url, login, trusted));
}

export function adviceOnTrust({ certificate, trusted: [root] = [], certificateFolder = '' }: Server): string[] {
  if (!certificate || !root) return [];
  if (root.ca && certificate.checkIssued(root))
    return [
      'On an iPhone or iPad, then turn on the root under Settings > General > About > Certificate Trust Settings.',
    ];
  return [
    "The server's certificate is not under its root, so an iPhone or iPad may refuse it. If one does, delete " +
      `${join(certificateFolder, 'certificate.pem')} and restart the daemon. Your other devices must then accept the new one.`,
  ];
}

/** The light modules are the ones drawn, so a terminal with a light theme is given colours of our own. */
function qrLines(text: string): string[] {
  return renderUnicodeCompact(text, { border: 2 })
    .split('\n')
    .map((line) => `  ${paint('whiteOnBlack', line)}`);
}

/** A phone gets in only over TLS, so a plain address is given no code to scan. */
export function setupLines({ davx5Url, profileUrl }: DeviceSetup): string[] {
  const apple = `On an iPhone, iPad or Mac, this address gives a profile. It works once, within ${LINK_MINUTES} minutes:`;
  return [
    ...(davx5Url ? ['', 'On Android, scan this to open DAVx5:', ...qrLines(davx5Url), `  ${davx5Url}`] : []),
    ...(profileUrl
      ? ['', apple, ...(profileUrl.startsWith('https:') ? qrLines(profileUrl) : []), `  ${profileUrl}`]
      : []),
  ];
}
