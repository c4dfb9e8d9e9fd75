import type { IncomingMessage } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Tree } from '../../books/tree/tree.js';
import { splitUsername, usernameOf } from '../../config/workspace-name.js';
import { DEVICES, type Device, deviceKey } from '../../sides/devices/device.js';
import { isPassword } from '../../sides/devices/passwords.js';
import type { Notify } from '../events.js';
import { Refusal } from './http.js';

const FREE_FAILURES = 3;
const FIRST_DELAY_MS = 250;
const LONGEST_DELAY_MS = 2000;
const FORGET_AFTER_MS = 15 * 60_000;
const MOST_WAITING = 8;
const MOST_ADDRESSES = 10_000;

interface Failures {
  count: number;
  lastAt: number;
  waiting: number;
}

interface Admitted {
  readonly tree: Tree;
  readonly device: Device;
  /** The device's name, with its workspace's. */
  readonly username: string;
}

export function unauthorized(): Refusal {
  return new Refusal(401, 'Log in with the name and password that `tempodex device add` gave.', {
    headers: { 'WWW-Authenticate': 'Basic realm="tempodex", charset="UTF-8"' },
  });
}

/** How long the answer to an address's `count`th failure waits. */
export function delayAfter(count: number): number {
  return count <= FREE_FAILURES ? 0 : Math.min(FIRST_DELAY_MS * 2 ** (count - FREE_FAILURES - 1), LONGEST_DELAY_MS);
}

/** Where a request came from. */
export function clientAddressOf({ headers, socket }: IncomingMessage, isBehindProxy: boolean): string {
  // The last is the one that the proxy added; the client may have written the others.
  const forwarded = isBehindProxy ? String(headers['x-forwarded-for']).split(',').at(-1)?.trim() : undefined;
  return forwarded && /^[\da-f:]*[.:][\da-f.:]{1,45}$/i.test(forwarded)
    ? forwarded
    : (socket.remoteAddress ?? 'unknown');
}

/** Checks logins, and slows those that fail. A right password is never slowed, so nobody can lock a device out. */
export class Gate {
  private readonly failures = new Map<string, Failures>();

  constructor(
    private readonly isBehindProxy: boolean,
    private readonly notify: Notify,
    private readonly closing: AbortSignal,
  ) {}

  async admit(treeOf: (workspace: string) => Promise<Tree | undefined>, request: IncomingMessage): Promise<Admitted> {
    const [, encoded] = /^Basic +(\S+)$/i.exec(request.headers.authorization ?? '') ?? [];
    // Clients ask without a login first, to learn the scheme.
    if (encoded === undefined) throw unauthorized();
    const [name = '', ...password] = Buffer.from(encoded, 'base64').toString().split(':');
    const { device: deviceName, workspace } = splitUsername(name.trim());
    const tree = await treeOf(workspace);
    const [device] = (await tree?.store.getAll([DEVICES, deviceKey(deviceName)])) ?? [];
    const username = device && usernameOf(device.name, workspace);
    const isRight = isPassword(password.join(':').trim(), device?.passwordHash);
    if (isRight && tree && device && username) return { tree, device, username };
    throw await this.slowed(clientAddressOf(request, this.isBehindProxy), username);
  }

  private async slowed(address: string, device: string | undefined): Promise<Refusal> {
    const now = performance.now();
    const known = this.failures.get(address);
    const failures = known && now - known.lastAt < FORGET_AFTER_MS ? known : { count: 0, lastAt: now, waiting: 0 };
    failures.count++;
    failures.lastAt = now;
    this.failures.delete(address);
    this.failures.set(address, failures);
    const [oldest = address] = this.failures.keys();
    if (this.failures.size > MOST_ADDRESSES) this.failures.delete(oldest);
    // The name that was tried is not logged: it may be a password in the wrong field.
    if (Number.isInteger(Math.log10(failures.count))) {
      const what = failures.count === 1 ? 'A login' : `${failures.count} logins`;
      this.notify({
        level: 'warn',
        message: `${what} from ${address} failed${device ? `, as the device ${device}` : ''}.`,
        device,
      });
    }
    if (failures.waiting >= MOST_WAITING)
      return new Refusal(429, 'Too many logins have failed.', { headers: { 'Retry-After': LONGEST_DELAY_MS / 1000 } });
    failures.waiting++;
    await sleep(delayAfter(failures.count), undefined, { signal: this.closing }).catch(() => {});
    failures.waiting--;
    return unauthorized();
  }
}
