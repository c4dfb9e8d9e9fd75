import { TempodexError } from '../../base/errors.js';
import type { RemoteSettings } from '../../config/settings.js';
import { connect } from '../../remotes/kinds.js';
import { type LoginPrompts, login } from '../../remotes/login.js';
import type { ConnectionOptions, OAuthTokens } from '../../remotes/options.js';
import type { InputOf } from '../inputs.js';
import type { Workspace } from '../workspace.js';
import { connectionOptions } from './connections.js';

/** How a person is asked for a login. Where one of these is missing, there is nobody to ask. */
export interface LoginHooks {
  readonly askPassword?: ((question: string) => Promise<string>) | undefined;
  readonly oauth?: LoginPrompts | undefined;
}

async function askPassword(name: string, { user }: RemoteSettings, hooks: LoginHooks): Promise<string> {
  if (hooks.askPassword) return hooks.askPassword(`Password for ${user} at ${name}: `);
  throw new TempodexError('usage', `Remote "${name}" needs a password, and there is no terminal to ask on.`, {
    hint: 'Give --password-env VAR or --password-command CMD to `tempodex remote add`, or run this in a terminal.',
  });
}

export const hasOwnPassword = (settings: RemoteSettings) =>
  settings.passwordEnv !== undefined || settings.passwordCommand !== undefined;

/** The password that is to be tried and kept, if the remote logs in with a saved one. */
async function newPassword(name: string, settings: RemoteSettings, given: string | undefined, hooks: LoginHooks) {
  const savesPassword = !settings.oauth && settings.user !== undefined && !hasOwnPassword(settings);
  if (savesPassword) return given ?? askPassword(name, settings, hooks);
  if (given === undefined) return undefined;
  throw new TempodexError('usage', `Remote "${name}" would not use that password.`, {
    hint: 'A password needs a user, and takes the place of a variable, a command or OAuth.',
  });
}

/** Asks for a login, unless it is given, and tries it. Nothing is kept until `keep` is called. */
export async function tryLogin(
  workspace: Workspace,
  { name, password: given }: InputOf<'loginRemote'>,
  settings: RemoteSettings,
  hooks: LoginHooks,
) {
  const password = await newPassword(name, settings, given, hooks);
  let options: ConnectionOptions = connectionOptions(workspace, name, settings, password);
  let tokens: OAuthTokens | undefined;
  if (options.oauth) {
    if (!hooks.oauth) {
      throw new TempodexError(
        'usage',
        `Remote "${name}" needs a person's consent, and there is no way to ask for it.`,
        {
          hint: 'Give onConsentUrl, a function that shows them the address to open.',
        },
      );
    }
    const save = async (fresh: OAuthTokens) => {
      tokens = fresh;
    };
    options = { ...options, oauth: { ...options.oauth, load: async () => tokens, save } };
    await login(options, hooks.oauth);
  }
  const connection = await connect(options);
  try {
    const books = await connection.discover();
    const keep = async () => {
      if (password !== undefined) await workspace.secrets.save(name, 'password', password);
      if (tokens) await workspace.secrets.save(name, 'oauth', JSON.stringify(tokens));
    };
    return { books, keep };
  } finally {
    connection.close();
  }
}
