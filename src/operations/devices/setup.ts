// Links that set up a phone with no typing. DAVx5's holds the login. Apple's is the address of a profile, which works
// once: until then the store keeps the password sealed with that address's secret, of which it has only a hash.

import { createHmac } from 'node:crypto';
import { TempodexError } from '../../base/errors.js';
import { advise, step } from '../../base/next-step.js';
import { seal, unseal } from '../../base/sealing.js';
import type { Reader } from '../../books/tree/transaction.js';
import { isLoopback } from '../../config/address.js';
import { splitUsername, usernameOf } from '../../config/workspace-name.js';
import { DEVICES, deviceKey } from '../../sides/devices/device.js';
import { hashOf, isPassword } from '../../sides/devices/passwords.js';
import { newSecret } from '../access/secrets.js';
import { LINK_MINUTES } from '../access/sessions.js';
import { deleteExpired, later, PROFILE_LINKS } from '../access/tables.js';
import type { InputOf } from '../inputs.js';
import type { Workspace } from '../workspace.js';
import { type ServerAddress, serverAddress } from './devices.js';
import type { DeviceSetup } from './results.js';

const keyOf = (secret: string) => createHmac('sha256', secret).update('profile').digest();

/** What stands between a phone and the server. */
export function adviceOnServer({ url, isServing }: ServerAddress): string[] {
  if (url === undefined) return ['No server is set up. Start one with `tempodex daemon --listen 127.0.0.1:5233`.'];
  const isLocal = isLoopback(new URL(url).hostname.replace(/^\[|\]$/g, ''));
  return [
    ...(isServing ? [] : ['The server is not running. Start it with `tempodex daemon`.']),
    ...(isLocal ? ['Only this machine can reach that address. For a phone, set daemon.listen and daemon.tls.'] : []),
  ];
}

/** DAVx5 opens it as HTTPS, so a server without TLS has none. */
function davx5UrlOf(serverUrl: string, username: string, password: string): string | null {
  const { protocol, host, pathname } = new URL(serverUrl);
  if (protocol !== 'https:') return null;
  return `davx5://${encodeURIComponent(username)}:${encodeURIComponent(password)}@${host}${pathname}`;
}

/** The device, if this is its password now. */
async function deviceWith({ data }: Reader, name: string, password: string) {
  const device = await data.get(DEVICES, deviceKey(name));
  return isPassword(password, device?.passwordHash) ? device : undefined;
}

export async function deviceSetup(workspace: Workspace, input: InputOf<'deviceSetup'>): Promise<DeviceSetup> {
  const { name, password } = input;
  const server = await serverAddress(workspace);
  const advice = adviceOnServer(server);
  const secret = newSecret(workspace);
  return workspace.tree.write({ kind: 'edit' }, async (writer) => {
    const { data, moment } = writer;
    const device = await deviceWith(writer, splitUsername(name).device, password);
    if (!device) {
      throw new TempodexError('usage', `There is no device ${JSON.stringify(name)} with that password.`, {
        hint: advise`${step('devices')} shows the devices there are.`,
      });
    }
    const { url } = server;
    if (url === undefined) return { serverUrl: null, davx5Url: null, profileUrl: null, expiresAt: null, advice };
    const expiresAt = later(moment.now, LINK_MINUTES * 60_000);
    await deleteExpired(data, PROFILE_LINKS, moment.now);
    data.put(PROFILE_LINKS, hashOf(secret), { device: device.name, sealed: seal(password, keyOf(secret)), expiresAt });
    const davx5Url = davx5UrlOf(url, usernameOf(device.name, workspace.name), password);
    return { serverUrl: url, davx5Url, profileUrl: `${url}setup/${secret}`, expiresAt, advice };
  });
}

interface ProfileLogin {
  readonly device: string;
  readonly password: string;
}

async function loginBehind(reader: Reader, secret: string): Promise<ProfileLogin | undefined> {
  const link = await reader.data.get(PROFILE_LINKS, hashOf(secret));
  if (!link || link.expiresAt <= reader.moment.now) return undefined;
  const password = unseal(link.sealed, keyOf(secret));
  return (await deviceWith(reader, link.device, password)) && { device: link.device, password };
}

/** Whether a profile's address would still work. This does not spend it. */
export async function isProfileLink({ tree }: Workspace, secret: string): Promise<boolean> {
  return (await tree.read((reader) => loginBehind(reader, secret))) !== undefined;
}

/** Nothing if the address is unknown, spent or too old, or if the device has gone or has another password. */
export function spendProfileLink({ tree }: Workspace, secret: string): Promise<ProfileLogin | undefined> {
  return tree.write({ kind: 'edit' }, async (writer) => {
    const login = await loginBehind(writer, secret);
    if (login) writer.data.delete(PROFILE_LINKS, hashOf(secret));
    return login;
  });
}
