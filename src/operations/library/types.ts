import type { ErrorCode } from '../../base/errors.js';
import type { ExportOptions, ExportResult, ImportInput, ImportOptions, ImportResult } from '../../formats/types.js';
import type { AddressKind, ContactAdminSession, ContactLookupSession } from '../../osid/types.js';
import type { Contact } from '../../schema/contact.js';

// The library's promises are spelled out here and in formats/types.ts, so that a change inside cannot alter them.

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

type Counts = { readonly create: number; readonly update: number; readonly delete: number };

/** What a sync did at one remote, as `sync --json` and the library give it. */
export interface RemoteResult {
  readonly remote: string;
  readonly pulled: Counts;
  readonly pushed: Counts;
  /** What the deletion guard holds back. */
  readonly held: readonly { name: string; direction: 'pull' | 'push'; action: 'delete' | 'strip' }[];
  /** The cards that are not tried again until they change. */
  readonly setAside: readonly { name: string | null; href: string; direction: 'pull' | 'push'; reason: string }[];
  readonly problems: readonly string[];
  readonly warnings: readonly string[];
  /** What stopped this remote. */
  readonly error: { readonly code: ErrorCode; readonly message: string; readonly hint: string | null } | null;
}

export interface SyncResult {
  readonly dryRun: boolean;
  /** The run to undo, if a contact changed. */
  readonly run: number | null;
  readonly conflicts: number;
  readonly remotes: readonly RemoteResult[];
  /** The devices whose deletions the guard holds. */
  readonly devices: readonly { readonly device: string; readonly held: RemoteResult['held'] }[];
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
  import(inputs: ImportInput | readonly ImportInput[], options?: ImportOptions): Promise<ImportResult>;
  export(options: ExportOptions): Promise<ExportResult>;
  /** Waits for the calls under way and tidies the store. Every change is on disk without it. */
  close(): Promise<void>;
}
