// A workspace that is kept in this machine's folders: the store in lowdb, the settings in YAML, the rest in small files.
import { existsSync } from 'node:fs';
import { Tree } from '../../books/tree/tree.js';
import { editConfig, loadConfig, orDefaultIfBroken, previewConfig, rememberConfig } from '../../config/file.js';
import { type Environment, findHome, type Home, stagedRestoreFileOf } from '../../config/home.js';
import { readEditedIfThere, readIfThere, writePrivately } from '../../config/private-file.js';
import { DEFAULT_WORKSPACE, isHosted, needsDatabase } from '../../config/workspace-name.js';
import { folderDisk } from '../../store/lowdb/disk.js';
import { LowdbStore } from '../../store/lowdb/lowdb-store.js';
import type { Store } from '../../store/store.js';
import type { LastSync, SecretStore, SettingsStore, StatusStore, Workspace, WorkspaceOptions } from '../workspace.js';
import { daemonStatus } from './daemon-status.js';
import { readStateFile, writeStateFile } from './state-files.js';

const LAST_SYNCS_FILE = 'remotes.json';
const BACKUPS_FILE = 'backups.json';

function settingsIn(home: Home, store: Store): SettingsStore {
  return {
    async load() {
      if (existsSync(stagedRestoreFileOf(home))) await (await import('./staged-restore.js')).finishRestore(home, store);
      return loadConfig(home);
    },
    text: () => readEditedIfThere(home.configFile),
    stage: (restore) => writePrivately(stagedRestoreFileOf(home), JSON.stringify(restore)),
    // The text itself works on every file system, and through links.
    version: () => readIfThere(home.configFile).then((text) => `=${text ?? ''}`, String),
    previewRemote: (name, entry) => previewConfig(home, ['remotes', name], entry),
    async setRemote(name, entry) {
      await editConfig(home, ['remotes', name], entry);
    },
    async changeRemote(name, key, value) {
      await editConfig(home, ['remotes', name, key], value);
    },
    remember: () => rememberConfig(home),
  };
}

function secretsIn(home: Home, env: Environment): SecretStore {
  // It brings in child processes, which a command that reaches no remote does without.
  const files = () => import('../../config/secrets.js');
  return {
    read: async (remote, kind) => (await files()).readSecret(home, remote, kind),
    save: async (remote, kind, secret) => (await files()).saveSecret(home, remote, kind, secret),
    remove: async (remote, kind) => (await files()).removeSecret(home, remote, kind),
    passwordFor: async (remote, settings) => (await files()).passwordFor(home, remote, settings, env),
    variable: (name) => env[name],
  };
}

function statusIn(home: Home): StatusStore {
  return {
    async lastSyncs() {
      const byRemote = await readStateFile<Record<string, LastSync>>(home, LAST_SYNCS_FILE);
      return new Map(Object.entries(byRemote ?? {}));
    },
    saveLastSyncs: (all) => writeStateFile(home, LAST_SYNCS_FILE, Object.fromEntries(all)),
    backups: async () => (await readStateFile(home, BACKUPS_FILE)) ?? {},
    saveBackups: (notes) => writeStateFile(home, BACKUPS_FILE, notes),
    daemon: () => daemonStatus(home),
  };
}

/** Opens this machine's workspace or, with TEMPODEX_DATABASE_URL, one of the database's. End with `closeWorkspace`. */
export async function openWorkspace(options: WorkspaceOptions = {}): Promise<Workspace> {
  const { env = process.env, clock, onWait, toleratesBrokenConfig } = options;
  const name = env.TEMPODEX_WORKSPACE || DEFAULT_WORKSPACE;
  if (isHosted(env)) return (await import('../hosted/host.js')).openHostedWorkspace(options, name);
  if (name !== DEFAULT_WORKSPACE) throw needsDatabase();
  const home = findHome(env, process.platform);
  const store = new LowdbStore(folderDisk(home.storeFolder, onWait));
  const settings = settingsIn(home, store);
  const config = await orDefaultIfBroken(settings.load(), toleratesBrokenConfig);
  const tree = new Tree(store, { timeZone: config.timeZone, region: config.region, clock });
  return { tree, config, settings, secrets: secretsIn(home, env), status: statusIn(home), home };
}

/** Leaves the store tidy. Every change is on disk without it. */
export function closeWorkspace({ tree }: Workspace): Promise<void> {
  return tree.store.close();
}
