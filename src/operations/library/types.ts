import type { ExportOptions, ExportResult, ImportInput, ImportOptions, ImportResult } from '../../formats/types.js';
import type { AddressKind, ContactAdminSession, ContactLookupSession } from '../../osid/types.js';
import type { Contact } from '../../schema/contact.js';
import type { AddTokenResult, Member, RemoveMemberResult, Session, Token } from '../access/results.js';
import type { Book, CreateBookResult, RestoreBookResult } from '../books/results.js';
import type { Listing, Overview } from '../browsing/results.js';
import type {
  AddContactResult,
  AddressHolder,
  CheckFinding,
  DeletedContact,
  DeleteResult,
  DismissDuplicateResult,
  DuplicatePair,
  EditResult,
  ForgetResult,
  MergeResult,
  Person,
  PersonSummary,
  RestoreResult,
  SplitResult,
} from '../contacts/results.js';
import type { AddDeviceResult, Device, DeviceSetup } from '../devices/results.js';
import type { OpenedForm } from '../forms/results.js';
import type { InputOf } from '../inputs.js';
import type { Conflict, Run, RunResult, UndoResult } from '../log/results.js';
import type { AddRemoteResult, Remote } from '../remotes/results.js';
import type { Status, SyncResult } from '../sync/results.js';
import type { BackupSummary, KeptBackup, RepairResult, RestoreBackupResult } from '../upkeep/results.js';

// The library's promises are spelled out here, in formats/types.ts and in the operations' inputs and results, so
// that a change inside cannot alter them.

export interface OpenOptions {
  /** One folder for configuration and data. By default the command's: `TEMPODEX_HOME`, or the platform's folders. */
  readonly home?: string;
  /** With `TEMPODEX_DATABASE_URL`, the workspace to open. By default `TEMPODEX_WORKSPACE`, or `default`. */
  readonly workspace?: string;
  /** Holds the `TEMPODEX_` variables and the remotes' password variables. By default the process's. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  readonly clock?: () => Date;
  /** Opens a damaged store too, for `repair` or `restoreBackup`. */
  readonly mayBeDamaged?: boolean;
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
  /** Tells what changed, by person and field. */
  readonly steps?: boolean;
  /** Stops the sync after the writes under way. The next one carries on. */
  readonly signal?: AbortSignal;
}

export interface LoginOptions {
  /** For OAuth: shows a person the address at which to give consent, in a browser on this machine. */
  readonly onConsentUrl?: (url: string) => void | Promise<void>;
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

  /** The people and organisations that match, by name, with their emails and phones. */
  people(input?: InputOf<'people'>): Promise<PersonSummary[]>;
  /** One person, organisation or group, with phone numbers and every value that it ever had. */
  person(who: string | InputOf<'person'>): Promise<Person>;
  /** Who had an email, phone or URL on a day, by default today. */
  whoHad(input: InputOf<'whoHad'>): Promise<AddressHolder[]>;
  /** The doubtful values and cards. It reads the whole store, and fails if that is damaged. */
  check(input?: InputOf<'check'>): Promise<CheckFinding[]>;
  /** The pairs that may be one person, the likeliest first. */
  duplicates(input?: InputOf<'duplicates'>): Promise<DuplicatePair[]>;
  /** The book is made if need be. */
  addContact(input: InputOf<'addContact'>): Promise<AddContactResult>;
  /** Sets, ends or re-dates values, all in one run. */
  editContact(input: InputOf<'editContact'>): Promise<EditResult>;
  /** A stretch of `people`, for a program that asks again and again. It keeps every contact's line in memory. */
  browse(input?: InputOf<'browse'>): Promise<Listing>;
  /** The books and groups of one day, with their sizes. */
  overview(input?: InputOf<'overview'>): Promise<Overview>;
  /** Remembers that two contacts are different people, so that `duplicates` no longer suggests them. */
  dismissDuplicate(input: InputOf<'dismissDuplicate'>): Promise<DismissDuplicateResult>;
  joinGroup(input: InputOf<'joinGroup'>): Promise<RunResult>;
  leaveGroup(input: InputOf<'leaveGroup'>): Promise<RunResult>;
  /** A contact's values as rows to edit. */
  openForm(input: InputOf<'openForm'>): Promise<OpenedForm>;
  /** Saves the changes to a form, or makes a contact of them. It refuses to overwrite what changed meanwhile. */
  saveForm(input: InputOf<'saveForm'>): Promise<EditResult>;
  /** Makes one earlier value hold again. */
  restoreValue(input: InputOf<'restoreValue'>): Promise<EditResult>;
  /** Their history stays, and `restoreContact` brings one back. */
  deleteContacts(input: InputOf<'deleteContacts'>): Promise<DeleteResult>;
  deletedContacts(): Promise<DeletedContact[]>;
  /** Brings back a deleted contact, or with `at`, the values of that day. */
  restoreContact(input: InputOf<'restoreContact'>): Promise<RestoreResult>;
  /** Makes two contacts one, with the first one's name. */
  mergeContacts(input: InputOf<'mergeContacts'>): Promise<MergeResult>;
  /** Takes back the latest merge into a contact. */
  splitContact(input: InputOf<'splitContact'>): Promise<SplitResult>;
  /** Deletes a person's cards from the remotes, and erases their history. It cannot be undone. */
  forgetContact(input: InputOf<'forgetContact'>): Promise<ForgetResult>;

  /** The latest runs, or those of one contact, the newest first. */
  log(input?: InputOf<'log'>): Promise<Run[]>;
  /** Takes a run back, by default the last. Undoing an undo redoes. */
  undo(input?: InputOf<'undo'>): Promise<UndoResult>;
  /** The edits that did not stand, the oldest first. */
  conflicts(): Promise<Conflict[]>;
  /** Takes the value that did not stand, from today on. */
  chooseConflict(input: InputOf<'chooseConflict'>): Promise<RunResult>;
  /** Takes conflicts off the list, and leaves the contacts as they are. */
  dismissConflicts(input: InputOf<'dismissConflicts'>): Promise<{ readonly dismissed: readonly number[] }>;

  books(): Promise<Book[]>;
  /** What someone who puts contacts in this book may not expect, such as that no server gets them. */
  bookAdvice(input: InputOf<'bookAdvice'>): Promise<string[]>;
  createBook(input: InputOf<'createBook'>): Promise<CreateBookResult>;
  /** Its sub-books, contacts, remotes and devices follow. */
  moveBook(input: InputOf<'moveBook'>): Promise<RunResult>;
  renameBook(input: InputOf<'renameBook'>): Promise<RunResult>;
  /** Its contacts go to its parent. */
  removeBook(input: InputOf<'removeBook'>): Promise<RunResult>;
  /** Makes a book what it was on a day, as one run. */
  restoreBook(input: InputOf<'restoreBook'>): Promise<RestoreBookResult>;
  /** Puts contacts in a book as well, or moves them there. */
  assignBook(input: InputOf<'assignBook'>): Promise<RunResult>;
  /** A contact that is in no other book goes to this one's parent. */
  unassignBook(input: InputOf<'unassignBook'>): Promise<RunResult>;

  remotes(): Promise<Remote[]>;
  /** Checks the login, and only then saves the remote. */
  addRemote(input: InputOf<'addRemote'>, options?: LoginOptions): Promise<AddRemoteResult>;
  /** Tries a new password or consent, and keeps it if the server takes it. */
  loginRemote(input: InputOf<'loginRemote'>, options?: LoginOptions): Promise<void>;
  pauseRemote(input: InputOf<'pauseRemote'>): Promise<void>;
  resumeRemote(input: InputOf<'resumeRemote'>): Promise<void>;
  /** Forgets a remote and its login. No contact is deleted, here or there. */
  removeRemote(input: InputOf<'removeRemote'>): Promise<void>;
  status(): Promise<Status>;
  devices(): Promise<Device[]>;
  /** Makes a login for one phone or mail client. */
  addDevice(input: InputOf<'addDevice'>): Promise<AddDeviceResult>;
  /** Gives a device a new password. Its cards stay as they are. */
  resetDevicePassword(input: InputOf<'resetDevicePassword'>): Promise<AddDeviceResult>;
  /** Makes the links that set up a phone with no typing. */
  deviceSetup(input: InputOf<'deviceSetup'>): Promise<DeviceSetup>;
  /** Ends a login at once. No contact is deleted. */
  removeDevice(input: InputOf<'removeDevice'>): Promise<void>;

  members(): Promise<Member[]>;
  /** Lets someone sign in to the page through the daemon's provider. */
  addMember(input: InputOf<'addMember'>): Promise<Member>;
  changeMember(input: InputOf<'changeMember'>): Promise<Member>;
  /** Ends their sessions, tokens and devices too. */
  removeMember(input: InputOf<'removeMember'>): Promise<RemoveMemberResult>;
  tokens(): Promise<Token[]>;
  /** Makes a token with which a script uses the HTTP API. */
  addToken(input: InputOf<'addToken'>): Promise<AddTokenResult>;
  removeToken(input: InputOf<'removeToken'>): Promise<void>;
  /** The browsers that are signed in to the page, the latest first. */
  sessions(): Promise<Session[]>;
  endSessions(input: InputOf<'endSessions'>): Promise<{ readonly ended: readonly string[] }>;

  /** The backups that were made automatically, the newest first. */
  backups(): Promise<KeptBackup[]>;
  /** Writes the store and the settings to one file, while others go on using them. */
  createBackup(input: InputOf<'createBackup'>): Promise<BackupSummary>;
  /** Reads a backup to its end, and fails unless it is whole. */
  verifyBackup(input: InputOf<'verifyBackup'>): Promise<BackupSummary>;
  /** Makes this installation the one in the backup, all or nothing. */
  restoreBackup(input: InputOf<'restoreBackup'>): Promise<RestoreBackupResult>;
  /** Makes a damaged store whole again, and says who was recovered and who was not. */
  repair(input?: InputOf<'repair'>): Promise<RepairResult>;

  /** Waits for the calls under way and tidies the store. Every change is on disk without it. */
  close(): Promise<void>;
}
