import type { AddressKind, ContactAdminSession, ContactLookupSession } from '../books/osid/types.js';
import type { ExportOptions, ExportReport } from '../formats/export.js';
import type { ImportInput, ImportOptions, ImportReport } from '../formats/import.js';
import type { Contact } from '../schema/contact.js';
import type { RemoteResult } from './sync-result.js';

export interface OpenOptions {
  /** One folder for configuration and data. By default the command's: `TEMPODEX_HOME`, or the platform's folders. */
  readonly home?: string;
  /** Holds `TEMPODEX_HOME` and the remotes' password variables. By default the process's. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  readonly clock?: () => Date;
}

export interface BookOptions {
  /** A path such as `work/clients`. By default the root. */
  readonly book?: string;
}

export interface SyncOptions {
  /** By default, all that are not paused. */
  readonly remotes?: readonly string[];
  readonly dryRun?: boolean;
  /** What to do with the changes that the deletion guard holds. */
  readonly decision?: 'allow-deletes' | 'restore-missing';
  /** Lists every card afresh, and tries again those that were set aside. */
  readonly full?: boolean;
  /** Stops the sync after the writes under way. The next one carries on. */
  readonly signal?: AbortSignal;
}

export interface SyncResult {
  readonly dryRun: boolean;
  /** The run to undo, if a contact changed. */
  readonly run: number | null;
  readonly conflicts: number;
  readonly remotes: readonly RemoteResult[];
}

/** An open store. Commands and the daemon can work on it at the same time. */
export interface Tempodex {
  lookupSession(options?: BookOptions): Promise<ContactLookupSession>;
  adminSession(options?: BookOptions & { readonly readOnly?: boolean }): Promise<ContactAdminSession>;
  /** Checks an address and gives its id. A national phone number is read in the configured region. */
  addressId(kind: AddressKind, address: string): string;
  /** The id of the person or organisation with this handle, UID, email, phone or unique name. */
  referenceId(who: string): Promise<string>;
  /** Adds a person or organisation that has only a name so far, and gives its id. The book is made if need be. */
  addReference(name: string, options?: BookOptions & { readonly organization?: boolean }): Promise<string>;
  /** One V1 contact, with all of its ranges. */
  contact(who: string): Promise<Contact>;
  /** The V1 contacts of a book by handle, or those of them that `tempodex list QUERY` finds. */
  contacts(options?: BookOptions & { readonly isolated?: boolean; readonly query?: string }): Promise<Contact[]>;
  /** A remote that fails is reported in the result, and stops no other. */
  sync(options?: SyncOptions): Promise<SyncResult>;
  import(inputs: ImportInput | readonly ImportInput[], options?: ImportOptions): Promise<ImportReport>;
  export(options: ExportOptions): Promise<ExportReport>;
  /** Waits for the calls under way and tidies the store. Every change is on disk without it. */
  close(): Promise<void>;
}
