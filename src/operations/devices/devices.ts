import { existingBook } from '../../books/tree/existing.js';
import { parseListen, urlOf } from '../../config/address.js';
import { usernameOf } from '../../config/workspace-name.js';
import { pathsOf } from '../../dav/device-paths.js';
import { type BookPath, formatBookPath, parseBookPath } from '../../schema/book-path.js';
import { isCallers } from '../access/ownership.js';
import type { InputOf } from '../inputs.js';
import type { Workspace } from '../workspace.js';
import { createLogin, type DeviceLogin, endLogin, listLogins, renewLogin } from './logins.js';
import type { AddDeviceResult, Device } from './results.js';

export interface ServerAddress {
  /** Where devices reach the server, if that is known. */
  readonly url: string | undefined;
  readonly isServing: boolean;
}

/** The address of the running server, or else the one that the settings will give it. */
export async function serverAddress({ status, config: { daemon } }: Workspace): Promise<ServerAddress> {
  const { url } = await status.daemon();
  if (url !== undefined) return { url, isServing: true };
  // Port 0 is a different one at each start.
  const { listen = 'localhost:0', publicUrl } = daemon;
  const isConfigured = publicUrl !== undefined || parseListen(listen).port !== 0;
  return { url: isConfigured ? urlOf({ ...daemon, listen }) : undefined, isServing: false };
}

async function loginResultOf(workspace: Workspace, login: DeviceLogin, book: BookPath): Promise<AddDeviceResult> {
  const { url } = await serverAddress(workspace);
  const { calendar } = pathsOf(login.username, url);
  const username = usernameOf(login.username, workspace.name);
  return {
    ...login,
    username,
    url: url === undefined ? null : url + login.path.slice(1),
    calendar,
    book: formatBookPath(book),
  };
}

export async function addDevice(workspace: Workspace, input: InputOf<'addDevice'>): Promise<AddDeviceResult> {
  const book = parseBookPath(input.book ?? '');
  const { tree, member } = workspace;
  const isReader = member?.role === 'reader';
  if (isReader) await tree.read(async (reader) => existingBook(reader, book));
  const settings = { ...input, book, readOnly: input.readOnly || isReader, member: member?.email };
  return loginResultOf(workspace, await createLogin(tree, input.name, settings), book);
}

export async function resetDevicePassword(
  workspace: Workspace,
  { name }: InputOf<'resetDevicePassword'>,
): Promise<AddDeviceResult> {
  const { book, ...login } = await renewLogin(workspace.tree, name, (device) => isCallers(workspace, device));
  return loginResultOf(workspace, login, book);
}

export async function devices(workspace: Workspace): Promise<Device[]> {
  return (await workspace.tree.read(listLogins))
    .filter((device) => isCallers(workspace, device))
    .map((device) => ({ ...device, book: formatBookPath(device.book) }));
}

export function removeDevice(workspace: Workspace, { name }: InputOf<'removeDevice'>): Promise<void> {
  return endLogin(workspace.tree, name, (device) => isCallers(workspace, device));
}
