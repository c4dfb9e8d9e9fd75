import { TempodexError } from '../../base/errors.js';
import { advise, step } from '../../base/next-step.js';
import { pathAfter } from '../../books/tree/book-moves.js';
import type { Reader, Writer } from '../../books/tree/transaction.js';
import type { Tree } from '../../books/tree/tree.js';
import { checkLoginName } from '../../config/remote-name.js';
import { pathsOf } from '../../dav/device-paths.js';
import type { BookPath } from '../../schema/book-path.js';
import type { GroupStyle } from '../../schema/side-choices.js';
import { allDevices, DEVICES, type Device, deviceKey } from '../../sides/devices/device.js';
import { hashOf, newPassword } from '../../sides/devices/passwords.js';
import { entriesOf, ME_CARDS, PROGRESS, stampsOf } from '../../sides/devices/tables.js';
import { endBurst } from '../../sides/guard/device-holds.js';
import { closeSide, openSide } from '../../sides/links.js';
import type { Device as DeviceResult } from './results.js';

export interface DeviceSettings {
  readonly book: BookPath;
  readonly readOnly?: boolean | undefined;
  /** By default `keep`. */
  readonly groups?: GroupStyle | undefined;
  /** Leaves out the books below its own. */
  readonly isolated?: boolean | undefined;
  readonly member?: string | undefined;
}

export interface DeviceLogin {
  readonly username: string;
  readonly password: string;
  /** The path of its address book on our server, ending in `/`. */
  readonly path: string;
}

interface ListedDevice extends DeviceResult {
  readonly book: BookPath;
}

/** Makes a login, and its book if there is none. The password is not kept, so this is the one time that it is known. */
export async function createLogin(tree: Tree, name: string, settings: DeviceSettings): Promise<DeviceLogin> {
  checkLoginName(name, 'device');
  const { book, readOnly = false, groups = 'keep', isolated, member } = settings;
  const password = newPassword();
  await tree.write({ kind: 'edit' }, async (writer) => {
    const other = await writer.data.get(DEVICES, deviceKey(name));
    if (other) {
      throw new TempodexError('usage', `There is already a device "${other.name}".`, {
        hint: advise`Choose another name, or run ${step('removeDevice', { name: other.name })} first.`,
      });
    }
    const source = `device:${name}` as const;
    const side = { id: await openSide(writer, source), source, book, isolated, groups };
    const login = { name, readOnly, passwordHash: hashOf(password), addedAt: writer.moment.now, member };
    writer.data.put(DEVICES, deviceKey(name), { ...side, ...login });
    writer.ensureBook(book);
  });
  return { username: name, password, path: pathsOf(name).book };
}

export async function listLogins(reader: Reader): Promise<ListedDevice[]> {
  return (await allDevices(reader)).map(({ name, book, isolated = false, readOnly, groups, addedAt, member }) => ({
    name,
    book,
    isolated,
    readOnly,
    groups,
    path: pathsOf(name).book,
    addedAt,
    ...(member && { member }),
  }));
}

/** Says whether the caller may change a device. */
type Reach = (device: Device) => boolean;

async function deviceNamed({ data }: Reader, name: string, isInReach: Reach = () => true): Promise<Device> {
  const device = await data.get(DEVICES, deviceKey(name));
  if (device && isInReach(device)) return device;
  throw new TempodexError('usage', `There is no device ${JSON.stringify(name)}.`, {
    hint: advise`${step('devices')} shows the devices there are.`,
  });
}

/** Gives a device a new password. Its cards, ETags and sync token stay. */
export function renewLogin(
  tree: Tree,
  name: string,
  isInReach?: Reach,
): Promise<DeviceLogin & { readonly book: BookPath }> {
  return tree.write({ kind: 'edit' }, async (writer) => {
    const device = await deviceNamed(writer, name, isInReach);
    const password = newPassword();
    writer.data.put(DEVICES, deviceKey(name), { ...device, passwordHash: hashOf(password) });
    return { username: device.name, password, path: pathsOf(device.name).book, book: device.book };
  });
}

/** Its contacts stay, and so do those whose deletion was held. */
export async function dropDevice(writer: Writer, device: Device): Promise<void> {
  const { data } = writer;
  await closeSide(writer, device.source);
  endBurst(writer, device);
  data.clear(entriesOf(device));
  data.clear(stampsOf(device));
  data.delete(PROGRESS, device.id);
  data.delete(ME_CARDS, device.id);
  data.delete(DEVICES, deviceKey(device.name));
}

export function endLogin(tree: Tree, name: string, isInReach?: Reach): Promise<void> {
  return tree.write({ kind: 'edit' }, async (writer) => dropDevice(writer, await deviceNamed(writer, name, isInReach)));
}

/** Lets the devices on a book, or below it, follow it to a new path. Call it in the transaction that moves the records. */
export async function moveDevices(writer: Writer, from: BookPath, to: BookPath): Promise<void> {
  for (const device of await allDevices(writer)) {
    const book = pathAfter(device.book, { from, to });
    if (book !== device.book) writer.data.put(DEVICES, deviceKey(device.name), { ...device, book });
  }
}
