import type { Scope } from '../../books/records/record.js';
import type { Reader } from '../../books/tree/transaction.js';
import type { Config } from '../../config/settings.js';
import type { Source } from '../../history/facts/fact.js';
import { allDevices } from '../../sides/devices/device.js';
import { ACCOUNTS, bookOf, mountNameOf } from '../remotes/accounts.js';

/** A remote's address book or a device, and the part of the tree that it holds. */
export interface MountPoint extends Scope {
  readonly kind: 'remote' | 'device';
  /** For one of an account's several books, the remote's name, `/` and that book's. */
  readonly name: string;
  /** Nothing is written to it, so it neither gains nor loses contacts by what is done here. */
  readonly isPullOnly: boolean;
}

export const sourceOf = ({ kind, name }: MountPoint): Source => `${kind}:${name}`;

/** Remotes first, then devices. */
export async function mountPoints(reader: Reader, { remotes }: Config): Promise<MountPoint[]> {
  const points: MountPoint[] = [];
  for (const [remote, settings] of remotes) {
    const books = (await reader.data.get(ACCOUNTS, remote))?.books ?? [{ url: settings.url, readOnly: false }];
    for (const { child, readOnly, isolated } of books) {
      points.push({
        kind: 'remote',
        name: mountNameOf(remote, { child }),
        book: bookOf(settings, { child }),
        isolated: isolated ?? settings.isolated,
        isPullOnly: readOnly || settings.mode === 'pull',
      });
    }
  }
  for (const { name, book, isolated } of await allDevices(reader))
    points.push({ kind: 'device', name, book, isolated, isPullOnly: false });
  return points;
}
