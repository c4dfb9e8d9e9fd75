import type { Environment, Home } from '../../config/home.js';
import type { Config } from '../../config/settings.js';
import type { Database } from '../../store/postgres/database.js';
import type { Keyring } from './keyring.js';

/** What the workspaces of one process have in common. */
export interface Installation {
  readonly database: Database;
  readonly keyring: Keyring;
  readonly env: Environment;
  readonly home: Home;
  /** This machine's configuration file. */
  readonly machine: Config;
}
