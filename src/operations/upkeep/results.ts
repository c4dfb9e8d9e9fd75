import type { Day, Instant } from '../../schema/day.js';
import type { ContactName } from '../results.js';

export interface BackupSummary {
  readonly file: string;
  readonly createdAt: Instant;
  /** Groups and deleted contacts count too. */
  readonly contacts: number;
  readonly photos: number;
  readonly devices: number;
  /** It holds remotes' passwords or tokens. */
  readonly hasSecrets: boolean;
}

/** A backup that tempodex made by itself: a daily one, or one of what a restore replaced. */
export interface KeptBackup {
  readonly file: string;
  readonly kind: 'daily' | 'replaced';
  readonly day: Day;
}

export interface BackupStatus {
  readonly automatic: boolean;
  /** Where the automatic backups go. */
  readonly folder: string;
  /** The latest backup, automatic or not. */
  readonly last: { readonly file: string; readonly createdAt: Instant } | null;
  /** Why the latest automatic backup failed, if it did. */
  readonly problem: string | null;
}

export interface RestoreBackupResult extends BackupSummary {
  /** The backup of what was here before, if anything was. */
  readonly replaced: string | null;
  /** Where the files of a damaged store were put, which could not be backed up. */
  readonly setAside: string | null;
  /** The contacts with changes that had not reached every remote when the backup was made. */
  readonly unsent: readonly ContactName[];
  /** The push-only remotes. They are paused, as a sync would overwrite them with the backup's values. */
  readonly paused: readonly string[];
  /** The remotes whose password or token is not here. */
  readonly needLogin: readonly string[];
}

/** Where a contact's present values were found. */
export type RecoveredFrom = 'damaged file' | 'older copy' | 'backup' | `${'remote' | 'device'}:${string}`;

export interface RepairResult {
  readonly dryRun: boolean;
  /** If this is empty, the store is whole and was left as it is. */
  readonly damage: readonly { readonly place: string; readonly problem: string }[];
  /** The contacts that the damage touched, and that are back. */
  readonly recovered: readonly (ContactName & { readonly from: RecoveredFrom })[];
  /** The contacts that are gone, with such values of theirs as the search index still had. */
  readonly lost: readonly (ContactName & { readonly traces: readonly string[] })[];
  /** The contacts that lost a photo. A remote that has it gives it back at the next sync. */
  readonly lostPhotos: readonly ContactName[];
  /** The devices whose logins are gone. */
  readonly lostDevices: readonly string[];
  /** What else a person should know, in whole sentences. */
  readonly notes: readonly string[];
  /** The backup that was drawn on. */
  readonly backup: Pick<BackupSummary, 'file' | 'createdAt'> | null;
  /** Where the damaged store's files were put. */
  readonly setAside: string | null;
}
