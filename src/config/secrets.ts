import { type ExecException, exec } from 'node:child_process';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { TempodexError } from '../base/errors.js';
import type { Environment, Home } from './home.js';
import { fileError, readIfThere, writePrivately } from './private-file.js';
import { checkRemoteName } from './remote-name.js';
import type { RemoteSettings } from './settings.js';

export type SecretKind = 'password' | 'oauth';

/** Long enough to unlock a password manager, and short enough that a daemon moves on. */
const COMMAND_SECONDS = 120;

function secretFile(home: Home, name: string, kind: SecretKind): string {
  checkRemoteName(name);
  // The name goes in the middle, since Windows reserves `con.*` and drops a final dot.
  return join(home.secretsFolder, `remote-${name}.${kind}`);
}

export async function saveSecret(home: Home, name: string, kind: SecretKind, secret: string): Promise<void> {
  await writePrivately(secretFile(home, name, kind), `${secret}\n`);
}

export async function readSecret(home: Home, name: string, kind: SecretKind): Promise<string | undefined> {
  return (await readIfThere(secretFile(home, name, kind)))?.replace(/\r?\n$/, '');
}

/** Removing one that is not there is no error. */
export async function removeSecret(home: Home, name: string, kind: SecretKind): Promise<void> {
  const file = secretFile(home, name, kind);
  try {
    await rm(file, { force: true });
  } catch (error) {
    throw fileError('remove', file, error);
  }
}

type PasswordSettings = Pick<RemoteSettings, 'passwordEnv' | 'passwordCommand'>;

/** The password from the remote's variable, else its command. Nothing if it names neither. */
export async function ownPassword(
  name: string,
  { passwordEnv, passwordCommand }: PasswordSettings,
  env: Environment,
): Promise<string | undefined> {
  if (passwordEnv !== undefined) return fromVariable(name, passwordEnv, env);
  return passwordCommand === undefined ? undefined : fromCommand(name, passwordCommand, env);
}

/** The remote's own password, else its saved secret, if it has one. */
export async function passwordFor(
  home: Home,
  name: string,
  settings: PasswordSettings,
  env: Environment = process.env,
): Promise<string | undefined> {
  return (await ownPassword(name, settings, env)) ?? readSecret(home, name, 'password');
}

function fromVariable(name: string, variable: string, env: Environment): string {
  const password = env[variable];
  if (typeof password === 'string' && password !== '') return password;
  // What is not in capitals may be the password itself, given in place of a variable's name.
  const shown = variable === variable.toUpperCase() ? variable : 'named by passwordEnv';
  throw new TempodexError('config', `The variable ${shown}, which holds the password for ${name}, is not set.`, {
    hint: `Set it (a daemon sees only what was set when it started), or name another with --password-env or in remotes.${name}.passwordEnv.`,
  });
}

function failureOf(error: ExecException | null): string {
  if (error === null) return 'printed no password';
  if (typeof error.code === 'number') return `ended with status ${error.code}`;
  if (typeof error.code === 'string') return `failed (${error.code})`;
  return error.killed ? `took more than ${COMMAND_SECONDS} seconds` : `was ended by ${error.signal}`;
}

function fromCommand(name: string, command: string, env: Environment): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = { env, timeout: COMMAND_SECONDS * 1000, windowsHide: true };
    const child = exec(command, options, (error, output) => {
      const [password] = output.split(/\r?\n/, 1);
      if (error === null && password) return resolve(password);
      // Node's error is not given as the cause, since it quotes the command and its output.
      const hint = `Run the command yourself to see why. It is that of --password-command, or remotes.${name}.passwordCommand.`;
      reject(new TempodexError('login', `The password command for ${name} ${failureOf(error)}.`, { hint }));
    });
    child.stdin?.end();
  });
}
