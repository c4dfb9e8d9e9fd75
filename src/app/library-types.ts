import type { AddressKind, ContactAdminSession, ContactLookupSession } from '../books/osid/types.js';
import type { ErrorCode } from '../errors.js';
import type { Contact } from '../schema/contact.js';

// The library's promises are spelled out here, so that a change inside cannot alter them or show in its types.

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

/** The path of a file or folder, or a file's content with a name to report it by. */
export type ImportInput = string | { readonly name: string; readonly bytes: Uint8Array };

export interface ImportOptions extends BookOptions {
  /** The day on which the files were true, which makes them history. */
  readonly date?: string;
  /** Replays the history of each input, a folder in a git repository. */
  readonly git?: boolean;
  readonly encoding?: string;
  /** Whether a CSV file's dates have the day or the month first. */
  readonly dateOrder?: 'dmy' | 'mdy';
  readonly dryRun?: boolean;
}

type Notices = readonly { readonly file: string; readonly line: number | null; readonly message: string }[];

export interface ImportResult {
  readonly run: number | null;
  readonly book: string;
  readonly contacts: readonly {
    readonly handle: string;
    readonly name: string;
    readonly outcome: 'created' | 'updated' | 'history' | 'deleted' | 'unchanged';
    readonly isDeleted: boolean;
  }[];
  readonly conflicts: number;
  /** What did not come in. The rest did. */
  readonly problems: Notices;
  readonly warnings: Notices;
}

export interface ExportOptions extends BookOptions {
  /** A path, or a function that takes the text in pieces. */
  readonly output: string | ((text: string) => unknown);
  readonly format?: 'vcard3' | 'vcard4' | 'v1' | 'sortal' | 'vdir' | 'google-csv' | 'outlook-csv';
  readonly isolated?: boolean;
  readonly at?: string;
  readonly history?: boolean;
}

export interface ExportResult {
  readonly contacts: number;
  /** How many values the format had no place for, by their kind. */
  readonly leftOut: Readonly<Record<string, number>>;
  /** Contact files that the output folder holds besides this export. */
  readonly otherFiles: readonly string[];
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
