import { homedir } from 'node:os';
import { join as joinHere, posix, win32 } from 'node:path';

/** Where one installation keeps its files. None of them need exist yet. */
export interface Home {
  readonly configFile: string;
  readonly secretsFolder: string;
  readonly storeFolder: string;
  readonly stateFolder: string;
  readonly backupsFolder: string;
}

export type Environment = Readonly<Record<string, string | undefined>>;

const NAME = 'tempodex';

export const certificateFolderOf = (home: Home) => joinHere(home.secretsFolder, 'server');
/** The settings and secrets of a restore that is under way, or was cut off. */
export const stagedRestoreFileOf = (home: Home) => joinHere(home.secretsFolder, 'restoring.json');

/** The folder named by `TEMPODEX_HOME`, or else the platform's usual folders. */
export function findHome(env: Environment, platform: NodeJS.Platform): Home {
  const { isAbsolute, join, resolve } = platform === 'win32' ? win32 : posix;
  // Secrets go with the data, because people publish their configuration folders.
  const home = (config: string, data = config, stateFolder = join(data, 'state')): Home => ({
    configFile: join(config, 'config.yaml'),
    secretsFolder: join(data, 'secrets'),
    storeFolder: join(data, 'store'),
    stateFolder,
    backupsFolder: join(data, 'backups'),
  });
  if (env.TEMPODEX_HOME) return home(resolve(env.TEMPODEX_HOME));

  const user = (platform === 'win32' ? env.USERPROFILE : env.HOME) || homedir();
  const under = (base: string | undefined, usual: string) =>
    join(base && isAbsolute(base) ? base : join(user, usual), NAME);
  if (platform === 'darwin') return home(join(user, 'Library/Application Support', NAME));
  if (platform === 'win32')
    return home(under(env.APPDATA, 'AppData/Roaming'), under(env.LOCALAPPDATA, 'AppData/Local'));
  return home(
    under(env.XDG_CONFIG_HOME, '.config'),
    under(env.XDG_DATA_HOME, '.local/share'),
    under(env.XDG_STATE_HOME, '.local/state'),
  );
}
