import type { Reader } from '../../books/tree/transaction.js';
import type { Device } from './device.js';
import type { Position } from './listing.js';
import { type Progress, stampsOf } from './tables.js';

/** A sync token must be a URI. With the side's id in it, another device's or another store's is never taken for ours. */
const prefixOf = (device: Device) => `urn:tempodex:sync:${device.id}:`;

export function tokenOf(device: Device, { changedAt, stamp }: Progress, page?: Position): string {
  const position = page && page.base !== page.after ? `${page.after}:${page.base}` : (page?.after ?? changedAt);
  return `${prefixOf(device)}${position}${stamp ? `-${stamp}` : ''}`;
}

/** Nothing for a token that this store cannot have issued. */
export async function readToken(
  reader: Reader,
  device: Device,
  { changedAt }: Progress,
  token: string,
): Promise<Position | undefined> {
  const prefix = prefixOf(device);
  const [, after, base = after, stamp] =
    (token.startsWith(prefix) && /^(\d+)(?::(\d+))?(?:-(\w+))?$/.exec(token.slice(prefix.length))) || [];
  const latest = stamp === undefined ? changedAt : ((await reader.data.get(stampsOf(device), stamp)) ?? -1);
  return Math.max(Number(after), Number(base)) <= latest ? { after: Number(after), base: Number(base) } : undefined;
}
