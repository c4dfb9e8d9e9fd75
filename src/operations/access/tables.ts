// Who may use the API and the page. A table of secrets is keyed by their hashes, and holds none of them.
import { type Instant, instantOf } from '../../schema/day.js';
import { AS_IS, shape } from '../../store/codec.js';
import type { Snapshot, Transaction } from '../../store/store.js';
import { defineTable, type Table } from '../../store/table.js';
import type { Role } from './results.js';

export interface Owned {
  /** Unset for what the machine's own user made. */
  readonly member?: string | undefined;
}

export interface Expiring {
  readonly expiresAt: Instant;
}

export interface StoredToken extends Owned {
  readonly name: string;
  readonly readOnly: boolean;
  readonly addedAt: Instant;
}

export interface StoredSession extends Owned, Expiring {
  readonly browser: string;
  readonly startedAt: Instant;
}

export interface StoredMember {
  readonly role: Role;
  readonly addedAt: Instant;
  /** Who first signed in with this email. A provider may give an address to someone else later, but never a subject. */
  readonly issuer?: string | undefined;
  readonly subject?: string | undefined;
}

/** By email. */
export const MEMBERS = defineTable(
  'members',
  shape<StoredMember>({ role: AS_IS, addedAt: AS_IS, issuer: AS_IS, subject: AS_IS }),
);
export const TOKENS = defineTable(
  'tokens',
  shape<StoredToken>({ name: AS_IS, readOnly: AS_IS, addedAt: AS_IS, member: AS_IS }),
);
export const SESSIONS = defineTable(
  'sessions',
  shape<StoredSession>({ browser: AS_IS, startedAt: AS_IS, expiresAt: AS_IS, member: AS_IS }),
);
/** The one-time links that have not been opened. */
export const PAGE_LINKS = defineTable('page-links', shape<Expiring>({ expiresAt: AS_IS }));

/** The one-time addresses of Apple's profiles, each with its device's password, sealed. */
export const PROFILE_LINKS = defineTable(
  'profile-links',
  shape<Expiring & { readonly device: string; readonly sealed: string }>({
    device: AS_IS,
    sealed: AS_IS,
    expiresAt: AS_IS,
  }),
);

export const later = (now: Instant, milliseconds: number) => instantOf(new Date(Date.parse(now) + milliseconds));

export async function allOf<Value>(data: Snapshot, table: Table<Value>): Promise<(Value & { key: string })[]> {
  const all = [];
  for await (const [key, value] of data.scan(table)) all.push({ ...value, key });
  return all;
}

export async function deleteWhere<Value>(
  data: Transaction,
  table: Table<Value>,
  isMeant: (value: Value) => boolean,
): Promise<Value[]> {
  const meant = (await allOf(data, table)).filter(isMeant);
  for (const { key } of meant) data.delete(table, key);
  return meant;
}

export function deleteExpired<Value extends Expiring>(data: Transaction, table: Table<Value>, now: Instant) {
  return deleteWhere(data, table, ({ expiresAt }) => expiresAt <= now);
}
