import { join } from 'node:path';
import { LRUCache } from 'lru-cache';
import { TempodexError } from '../../base/errors.js';
import { Tree } from '../../books/tree/tree.js';
import { configIn, loadConfig, orDefaultIfBroken } from '../../config/file.js';
import { type Environment, findHome, type Home } from '../../config/home.js';
import type { Config } from '../../config/settings.js';
import { needsDatabase, WORKSPACE_NAME } from '../../config/workspace-name.js';
import { Database } from '../../store/postgres/database.js';
import { type Opening, openingOf } from '../../store/postgres/notes.js';
import { PostgresStore } from '../../store/postgres/postgres-store.js';
import type { Workspace, WorkspaceOptions } from '../workspace.js';
import type { Installation } from './installation.js';
import { Keyring } from './keyring.js';
import { METER } from './meter.js';
import { secretsIn } from './secrets.js';
import { settingsIn, settingsLabelOf, withMachine } from './settings.js';
import { statusIn } from './status.js';

/** For how many workspaces, and for how long after its last request, a process keeps one's store and settings. */
const IN_USE = { max: 2000, ttl: 5 * 60_000, ttlAutopurge: true, updateAgeOnGet: true };

export interface HostedWorkspace extends Workspace {
  readonly id: number;
  readonly name: string;
  readonly store: PostgresStore;
}

interface Use {
  /** Gives it a store of its own, so that a lock which it loses stops nobody else's writes. */
  readonly isApart?: boolean;
  /** Closing its store closes the host. */
  readonly isOnly?: boolean;
  /** Settings that cannot be read count as none. A phone must not be locked out by a mistake in a remote's. */
  readonly toleratesBrokenConfig?: boolean | undefined;
}

/** The workspaces of one database. */
export class Host implements Installation {
  private readonly stores = new LRUCache<number, PostgresStore>(IN_USE);
  private readonly parsed = new LRUCache<string, Config>(IN_USE);

  private constructor(
    readonly database: Database,
    readonly keyring: Keyring,
    readonly env: Environment,
    readonly home: Home,
    public machine: Config,
    readonly options: WorkspaceOptions,
  ) {}

  /** The caller ends with `close`. */
  static async open(options: WorkspaceOptions = {}): Promise<Host> {
    const { env = process.env, toleratesBrokenConfig } = options;
    if (!env.TEMPODEX_DATABASE_URL) throw needsDatabase();
    const home = findHome(env, process.platform);
    const machine = await orDefaultIfBroken(loadConfig(home), toleratesBrokenConfig);
    const keyring = new Keyring(env.TEMPODEX_SECRET_KEY);
    return new Host(await Database.open(env.TEMPODEX_DATABASE_URL), keyring, env, home, machine, options);
  }

  /** The workspace as it is now, if there is one of that name. That takes one statement. */
  async find(name: string, use: Use = { toleratesBrokenConfig: true }): Promise<HostedWorkspace | undefined> {
    const opening = WORKSPACE_NAME.test(name) ? await openingOf(this.database, name) : undefined;
    if (!opening) return undefined;
    const { id } = opening;
    const store = this.storeOf(id, use);
    const settings = settingsIn(this, store, id, name);
    const loading = opening.isRestoring ? settings.load() : this.configOf(opening, name);
    const config = withMachine(await orDefaultIfBroken(loading, use.toleratesBrokenConfig), this.machine);
    return {
      id,
      name,
      store,
      tree: new Tree(store, { timeZone: config.timeZone, region: config.region, clock: this.options.clock }),
      config,
      settings,
      secrets: secretsIn(this, store, id),
      status: statusIn(this.database, store, id),
      home: { ...this.home, backupsFolder: join(this.home.backupsFolder, `workspace-${name}-${id}`) },
      database: this.database.place,
    };
  }

  /** `find` for a name that a person gave. */
  async get(name: string, use: Use = {}): Promise<HostedWorkspace> {
    const workspace = await this.find(name, use);
    if (workspace) return workspace;
    // What stands in a name's place by mistake may be the database's URL, with its password.
    const shown = WORKSPACE_NAME.test(name) ? `"${name}"` : 'of that name';
    throw new TempodexError('usage', `There is no workspace ${shown}.`, {
      hint: '`tempodex workspace list` shows those there are, and `tempodex workspace add NAME` makes one.',
    });
  }

  close(): Promise<void> {
    return this.database.close();
  }

  private storeOf(id: number, { isApart, isOnly }: Use): PostgresStore {
    const options = { meter: METER, onWait: this.options.onWait, onClose: isOnly ? () => this.close() : undefined };
    if (isApart || isOnly) return new PostgresStore(this.database, id, options);
    const store = this.stores.get(id) ?? new PostgresStore(this.database, id, options);
    this.stores.set(id, store);
    return store;
  }

  private async configOf({ settings }: Opening, name: string): Promise<Config> {
    const text = settings ?? '';
    const config = this.parsed.get(text) ?? (await configIn({ text, label: settingsLabelOf(name), home: this.home }));
    this.parsed.set(text, config);
    return config;
  }
}

/** One workspace, for a command or the library. */
export async function openHostedWorkspace(options: WorkspaceOptions, name: string): Promise<Workspace> {
  const host = await Host.open(options);
  try {
    return await host.get(name, { isOnly: true, toleratesBrokenConfig: options.toleratesBrokenConfig });
  } catch (error) {
    await host.close();
    throw error;
  }
}
