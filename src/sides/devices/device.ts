import type { RunId } from '../../books/records/record.js';
import type { Reader } from '../../books/tree/transaction.js';
import type { FactId } from '../../history/facts/fact.js';
import type { Instant } from '../../schema/day.js';
import { AS_IS, shape, storedAs } from '../../store/codec.js';
import { defineSideTable, defineTable } from '../../store/table.js';
import type { Side } from '../links.js';

// These tables name records and facts by id and hold none of their text, so `forget` need not know of them.

/** A phone or mail client with a login to our server. */
export interface Device extends Side {
  readonly name: string;
  readonly readOnly: boolean;
  readonly passwordHash: string;
  readonly addedAt: Instant;
  /** The email of the member who added it. It goes when they do. */
  readonly member?: string | undefined;
}

/** A name counts in any case, as a phone's keyboard capitalises what is typed. */
export const deviceKey = (name: string) => name.toLowerCase();

/** By `deviceKey`. */
export const DEVICES = defineTable(
  'devices',
  shape<Device>({
    id: AS_IS,
    source: AS_IS,
    book: AS_IS,
    isolated: AS_IS,
    groups: AS_IS,
    name: AS_IS,
    readOnly: AS_IS,
    passwordHash: AS_IS,
    addedAt: AS_IS,
    member: AS_IS,
  }),
);

/** The removals that a device has made with no long pause in between. */
export interface Burst {
  readonly lastAt: Instant;
  /** The size of its book before the first of them. */
  readonly size?: number | undefined;
  readonly deleted: number;
  readonly touched: number;
  readonly isHeld?: true;
}

/** By the id of the device's side. */
export const BURSTS = defineTable(
  'bursts',
  shape<Burst>({ lastAt: AS_IS, size: AS_IS, deleted: AS_IS, touched: storedAs('harmed'), isHeld: AS_IS }),
);

/** What a burst has done to one record. The log of those runs has what is needed to take it back. */
export interface BurstRemoval {
  readonly deletedIn?: RunId | undefined;
  readonly strips: readonly { readonly run: RunId; readonly facts: readonly FactId[] }[];
}

/** What a device has removed of one record and the store has not. It is hidden from that device alone. */
export interface Hold {
  /** For a deletion, the record's REV then. An edit beats a delete, so a later REV voids it. */
  readonly deletedAt?: Instant | undefined;
  readonly facts: readonly FactId[];
}

/** Both by record. */
export const burstRemovalsOf = defineSideTable('harms', shape<BurstRemoval>({ deletedIn: AS_IS, strips: AS_IS }));
export const holdsOf = defineSideTable('holds', shape<Hold>({ deletedAt: AS_IS, facts: AS_IS }));

/** Every device, by name. */
export async function allDevices(reader: Reader): Promise<Device[]> {
  const devices: Device[] = [];
  for await (const [, device] of reader.data.scan(DEVICES)) devices.push(device);
  return devices.sort((a, b) => (a.name < b.name ? -1 : 1));
}
