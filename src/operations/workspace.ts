import { TempodexError } from '../base/errors.js';
import { Tree } from '../books/tree/tree.js';
import type { Setting } from '../config/edit.js';
import type { Environment, Home } from '../config/home.js';
import type { SecretKind } from '../config/secrets.js';
import type { Config, RemoteSettings } from '../config/settings.js';
import type { Instant } from '../schema/day.js';
import type { Failure } from '../sync/report.js';
import type { Role } from './access/results.js';
import type { StagedRestore } from './upkeep/restores.js';

export { DEFAULT_WORKSPACE } from '../config/workspace-name.js';

/** Where the settings are kept. Whoever changes them does so between syncs. */
export interface SettingsStore {
  load(): Promise<Config>;
  /** A text that differs whenever the settings may. It is cheap, and does not fail. */
  version(): Promise<string>;
  /** The settings as they would be with this remote, checked and not saved. */
  previewRemote(name: string, entry: Setting): Promise<Config>;
  /** Saves a remote, or with `undefined` removes it. */
  setRemote(name: string, entry: Setting | undefined): Promise<void>;
  /** Saves one of a remote's settings, or with `undefined` gives it its default. */
  changeRemote(name: string, key: keyof RemoteSettings, value: Setting | undefined): Promise<void>;
  /** The settings as a backup holds them: the text of a configuration file. */
  text(): Promise<string | undefined>;
  /** Has `load` put these in place if it finds the store restored, and drop them if not. */
  stage(restore: StagedRestore): Promise<void>;
  /** A chance to make the next `load` quicker, for work that writes anyway. */
  remember(): Promise<void>;
}

/** Where the remotes' passwords and tokens are kept. */
export interface SecretStore {
  read(remote: string, kind: SecretKind): Promise<string | undefined>;
  save(remote: string, kind: SecretKind, secret: string): Promise<void>;
  /** Removing one that is not there is no error. */
  remove(remote: string, kind: SecretKind): Promise<void>;
  /** The password from the variable or command that the settings name, or else the saved one. */
  passwordFor(remote: string, settings: RemoteSettings): Promise<string | undefined>;
  /** An environment variable that a setting names. */
  variable(name: string): string | undefined;
}

/** How a remote's syncs have gone. */
export interface LastSync {
  readonly lastSuccess?: Instant | undefined;
  readonly lastAttempt: Instant;
  readonly error?: Failure | undefined;
}

export interface DaemonStatus {
  readonly running: boolean;
  readonly pid?: number | undefined;
  /** Where its server listens, if it has one. */
  readonly url?: string | undefined;
  readonly startedAt?: Instant | undefined;
}

interface MadeBackup {
  readonly file: string;
  readonly createdAt: Instant;
}

/** The latest backup of either kind. */
interface BackupNotes {
  /** `mark` stands for what the store held then. */
  readonly daily?: (MadeBackup & { readonly mark: string }) | undefined;
  readonly manual?: MadeBackup | undefined;
  /** Why the daily one has failed since. */
  readonly problem?: string | undefined;
}

/** How things are going. It is kept outside the store, which a sync that changes nothing leaves alone. */
export interface StatusStore {
  /** By remote. */
  lastSyncs(): Promise<Map<string, LastSync>>;
  saveLastSyncs(all: ReadonlyMap<string, LastSync>): Promise<void>;
  backups(): Promise<BackupNotes>;
  saveBackups(notes: BackupNotes): Promise<void>;
  daemon(): Promise<DaemonStatus>;
}

/** One person's or one team's address books, with all that an operation needs to work on them. */
export interface Workspace {
  /** Unset on lowdb, whose one workspace is the default one. */
  readonly name?: string | undefined;
  /** Where the database is, for a workspace that is in one. It holds no login. */
  readonly database?: string | undefined;
  /** It was reached through a host's server, and so by somebody who need not be the operator. */
  readonly isGuest?: boolean | undefined;
  /** The member on whose behalf it is used. Unset for the machine's own user. */
  readonly member?: { readonly email: string; readonly role: Role } | undefined;
  readonly tree: Tree;
  /** The settings as they were when last loaded. */
  readonly config: Config;
  readonly settings: SettingsStore;
  readonly secrets: SecretStore;
  readonly status: StatusStore;
  /** This machine's folders, for what belongs to the machine: an editor's drafts, a certificate, the daemon's lock. */
  readonly home: Home;
  /** By `passwordCommand`, what it printed. While this is set, each command is run once. */
  readonly passwords?: Map<string, string> | undefined;
}

export interface WorkspaceOptions {
  /** Gives the `TEMPODEX_` variables and those that hold passwords. By default the process's. */
  readonly env?: Environment;
  readonly clock?: (() => Date) | undefined;
  /** Called when another process has held a lock for a while. */
  readonly onWait?: (lock: string) => void;
  /** For work that must be possible with a broken configuration, which then counts as none. */
  readonly toleratesBrokenConfig?: boolean | undefined;
}

/** The same workspace with its settings as they are now. */
export async function reloaded(workspace: Workspace): Promise<Workspace> {
  const config = await workspace.settings.load();
  const { store, settings } = workspace.tree;
  const tree = new Tree(store, { ...settings, timeZone: config.timeZone, region: config.region });
  return { ...workspace, config, tree };
}

/** For a daemon and its API, which go on with the settings that they have while the configuration is broken. */
export function reloadedUnlessBroken(workspace: Workspace): Promise<Workspace> {
  return reloaded(workspace).catch((error) => {
    if (error instanceof TempodexError && error.code === 'config') return workspace;
    throw error;
  });
}

/** For a dry run, a copy that keeps its changes to the tree in memory. */
export function scratchIf(dryRun: boolean | undefined, workspace: Workspace): Workspace {
  return dryRun ? { ...workspace, tree: workspace.tree.scratch() } : workspace;
}
