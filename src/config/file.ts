import { homedir } from 'node:os';
import { dirname, resolve } from 'node:path';
import { TempodexError } from '../base/errors.js';
import { BACKUP_DEFAULTS, DAEMON_DEFAULTS } from './defaults.js';
import type { Setting } from './edit.js';
import type { Home } from './home.js';
import { readEditedIfThere, writePrivately } from './private-file.js';
import { recall, remember } from './remembered.js';
import { absoluteFiles } from './remote-files.js';
import type { Config } from './settings.js';

export const DEFAULT_CONFIG: Config = { remotes: new Map(), daemon: DAEMON_DEFAULTS, backups: BACKUP_DEFAULTS };

/** A daemon has no working folder to speak of, so a relative path starts at the configuration's. */
function withAbsolutePaths(config: Config, { configFile }: Home): Config {
  const absolute = (path: string) =>
    /^~[/\\]/.test(path) ? resolve(homedir(), path.slice(2)) : resolve(dirname(configFile), path);
  const remotes = [...config.remotes].map(
    ([name, remote]) => [name, { ...remote, ...absoluteFiles(remote, absolute) }] as const,
  );
  const { daemon, backups } = config;
  const { tls } = daemon;
  const files = typeof tls === 'object' && { certFile: absolute(tls.certFile), keyFile: absolute(tls.keyFile) };
  return {
    ...config,
    remotes: new Map(remotes),
    daemon: files ? { ...daemon, tls: files } : daemon,
    backups: backups.folder ? { ...backups, folder: absolute(backups.folder) } : backups,
  };
}

/** The text of a configuration, wherever it is kept. */
interface ConfigText {
  readonly text: string;
  /** What an error calls it, such as the path of its file. */
  readonly label: string;
  readonly home: Home;
}

async function fileOf(home: Home): Promise<ConfigText> {
  return { text: (await readEditedIfThere(home.configFile)) ?? '', label: home.configFile, home };
}

async function checked(text: string, label: string): Promise<Config> {
  const { checkSource, parseSource } = await import('./check.js');
  return checkSource(parseSource(text, label));
}

export async function configIn({ text, label, home }: ConfigText): Promise<Config> {
  return text ? withAbsolutePaths(await checked(text, label), home) : DEFAULT_CONFIG;
}

/** For work that must be possible with a broken configuration, which then counts as none. */
export function orDefaultIfBroken(loading: Promise<Config>, isTolerated: boolean | undefined): Promise<Config> {
  return loading.catch((error) => {
    if (isTolerated && error instanceof TempodexError && error.code === 'config') return DEFAULT_CONFIG;
    throw error;
  });
}

/** A missing or empty file gives the defaults. */
export async function loadConfig(home: Home): Promise<Config> {
  const text = await readEditedIfThere(home.configFile);
  if (!text) return DEFAULT_CONFIG;
  return withAbsolutePaths(recall(home, text) ?? (await checked(text, home.configFile)), home);
}

/** Makes the next `loadConfig` quick, if the file is valid. It is for commands that write anyway. */
export async function rememberConfig(home: Home): Promise<void> {
  const text = await readEditedIfThere(home.configFile);
  const config = text && !recall(home, text) && (await checked(text, home.configFile).catch(() => undefined));
  if (text && config) await remember(home, text, config);
}

/**
 * Sets one value, or removes it when given `undefined`, and keeps the file's comments. An edit that would leave the
 * file invalid writes nothing. The caller holds the lock.
 *
 * @example await editConfig(home, ['remotes', 'work', 'paused'], true)
 */
export async function editConfig(home: Home, path: readonly string[], value: Setting | undefined): Promise<Config> {
  const { edited, config } = await draftEdit(await fileOf(home), path, value);
  await writePrivately(home.configFile, edited);
  await rememberConfig(home);
  return config;
}

/** What `editConfig` would make of the configuration, for trying a login before it is saved. */
export async function previewConfig(home: Home, path: readonly string[], value: Setting | undefined): Promise<Config> {
  return (await draftEdit(await fileOf(home), path, value)).config;
}

/** The text with one value set or removed, and what it then means. */
export async function draftEdit(
  { text, label, home }: ConfigText,
  path: readonly string[],
  value: Setting | undefined,
) {
  const [{ checkSource, parseSource }, { applyEdit }] = [await import('./check.js'), await import('./edit.js')];
  const source = parseSource(text, label);
  // In a file with a mistake, the edit could write over a list or a stray word that stands where it expects keys.
  checkSource(source);
  const { document } = source;
  applyEdit(document, path, value);
  const edited = document.toString({ lineWidth: 0, verifyAliasOrder: false });
  // Lines of a text that is never written would mislead.
  const config = checkSource({ ...parseSource(edited, label), where: () => `${label} was not changed` });
  return { edited, config: withAbsolutePaths(config, home) };
}
