import type { ErrorCode } from '../../base/errors.js';
import type { Instant } from '../../schema/day.js';
import type { SyncMode } from '../../schema/side-choices.js';
import type { FieldValue } from '../results.js';
import type { BackupStatus } from '../upkeep/results.js';

type Counts = { readonly create: number; readonly update: number; readonly delete: number };

/** What a sync did at one remote, as `sync --json` and the library give it. */
export interface RemoteResult {
  readonly remote: string;
  readonly pulled: Counts;
  readonly pushed: Counts;
  /** What the deletion guard holds back. */
  readonly held: readonly { name: string; direction: 'pull' | 'push'; action: 'delete' | 'strip' | 'revert' }[];
  /** The cards that cannot be read, or that the server refused. */
  readonly setAside: readonly {
    name: string | null;
    href: string;
    direction: 'pull' | 'push';
    reason: string;
    /** What the card is sent without meanwhile, in words. */
    leftOut: string | null;
    /** From when it is tried again even if it has not changed. */
    retryAt: Instant | null;
  }[];
  readonly problems: readonly string[];
  readonly warnings: readonly string[];
  /** What stopped this remote. */
  readonly error: { readonly code: ErrorCode; readonly message: string; readonly hint: string | null } | null;
}

/** What the guard holds of one device's removals. */
export interface HeldOnDevice {
  readonly device: string;
  readonly held: RemoteResult['held'];
}

/** One thing that a sync did, or in a dry run would do, to one contact. */
export interface SyncStep {
  readonly remote: string;
  readonly direction: 'pull' | 'push';
  readonly action: 'create' | 'update' | 'delete';
  readonly name: string;
  readonly handle: string;
  readonly added: readonly FieldValue[];
  readonly removed: readonly FieldValue[];
}

export interface SyncResult {
  readonly dryRun: boolean;
  /** The run to undo, if a contact changed. */
  readonly run: number | null;
  readonly conflicts: number;
  readonly remotes: readonly RemoteResult[];
  /** The devices whose deletions the guard holds. */
  readonly devices: readonly HeldOnDevice[];
  /** What was held of them until this sync's decision, if anything. */
  readonly settled?: readonly HeldOnDevice[];
  /** Only if they were asked for. */
  readonly steps?: readonly SyncStep[];
  /** Only if the day's automatic backup was due, and failed. */
  readonly backupProblem?: string;
}

export interface RemoteStatus extends Pick<RemoteResult, 'held' | 'setAside' | 'error'> {
  readonly name: string;
  readonly url: string;
  readonly book: string;
  /** The books that its address books are mounted on. */
  readonly books: readonly string[];
  /** The URLs of the account's address books that no remote syncs. */
  readonly unsynced: readonly string[];
  readonly mode: SyncMode;
  readonly paused: boolean;
  /** How many of its cards are linked to contacts. */
  readonly cards: number;
  readonly lastSuccess: Instant | null;
  readonly lastAttempt: Instant | null;
  /** By how many days our clock was ahead of the server's at the last sync, if by more than one. Behind is negative. */
  readonly clockOffsetDays: number | null;
  /** What is amiss though the last sync may have gone well, in sentences. */
  readonly warnings: readonly string[];
}

export interface Status {
  readonly remotes: readonly RemoteStatus[];
  /** The devices whose deletions the guard holds. */
  readonly devices: readonly HeldOnDevice[];
  readonly daemon: {
    readonly running: boolean;
    readonly pid: number | null;
    /** Where its server listens, if it has one. */
    readonly url: string | null;
    readonly startedAt: Instant | null;
  };
  /** How many conflicts are open. */
  readonly conflicts: number;
  readonly backups: BackupStatus;
  readonly configFile: string;
  readonly storeFolder: string;
}
