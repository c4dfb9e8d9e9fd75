import { TempodexError } from '../../base/errors.js';
import type { Changes } from '../overlay.js';

/** What the store is told of its entries' meaning, so that it can count contacts and keep quotas. */
export interface Meter {
  /** Whether the entry is a contact that has not been deleted. */
  isContact(table: string, json: string): boolean;
  /** Whether somebody changed a contact. Other writes, such as noting what a phone has fetched, are never refused. */
  isEdit(changes: Changes): boolean;
  /** Whether the remotes may have something to be told. */
  isNews(changes: Changes): boolean;
}

export interface Usage {
  readonly contacts: number;
  readonly bytes: number;
}

/** By how much a write changes the usage. */
export interface Growth extends Usage {
  /** The part of `bytes` that is in contacts and photos. A deletion lowers it, though the log grows. */
  readonly contactBytes: number;
}

export interface Quota {
  readonly maxContacts: number | null;
  readonly maxBytes: number | null;
}

export const NO_GROWTH: Growth = { contacts: 0, bytes: 0, contactBytes: 0 };

export function sum(first: Growth, second: Growth, sign: 1 | -1 = 1): Growth {
  return {
    contacts: first.contacts + sign * second.contacts,
    bytes: first.bytes + sign * second.bytes,
    contactBytes: first.contactBytes + sign * second.contactBytes,
  };
}

/** Refuses growth past the quota. A workspace that is over it can still be read, and made smaller. */
export function checkQuota(workspace: Usage & Quota & { readonly name: string }, growth: Growth): void {
  const { name, maxContacts, maxBytes } = workspace;
  const refuse = (limit: number, unit: string, remedy: string, flag: string) => {
    const message = `The workspace "${name}" may hold ${limit.toLocaleString('en')} ${unit}, and this change would take it past that.`;
    throw new TempodexError('quota', message, {
      hint: `${remedy}, or ask the operator to run \`tempodex workspace quota ${name} ${flag}\`.`,
    });
  };
  if (maxContacts !== null && growth.contacts > 0 && workspace.contacts + growth.contacts > maxContacts)
    refuse(maxContacts, 'contacts', 'Delete some', '--max-contacts NUMBER');
  if (maxBytes !== null && growth.contactBytes > 0 && workspace.bytes + growth.bytes > maxBytes)
    refuse(maxBytes, 'bytes', 'Forget some contacts with their history', '--max-bytes SIZE');
}
