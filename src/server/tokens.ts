import type { Device } from '../sync/devices-state.js';
import type { Position } from './listing.js';

/** A sync token must be a URI. With the side's id in it, another device's or another store's is never taken for ours. */
const prefixOf = (device: Device) => `urn:tempodex:sync:${device.id}:`;

export function tokenOf(device: Device, after: number, base = after): string {
  return prefixOf(device) + (base === after ? after : `${after}:${base}`);
}

/** Nothing for a token that we cannot have issued by the time the listing last changed. */
export function readToken(device: Device, token: string, changedAt: number): Position | undefined {
  const prefix = prefixOf(device);
  const [, after, base = after] =
    (token.startsWith(prefix) && /^(\d+)(?::(\d+))?$/.exec(token.slice(prefix.length))) || [];
  return Math.max(Number(after), Number(base)) <= changedAt ? { after: Number(after), base: Number(base) } : undefined;
}
