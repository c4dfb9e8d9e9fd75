import { TempodexError } from '../../base/errors.js';
import { advise, step } from '../../base/next-step.js';
import type { RemoteSettings } from '../../config/settings.js';
import type { ConnectionOptions, OAuthOptions } from '../../remotes/options.js';
import type { Workspace } from '../workspace.js';

export function settingsOf({ config }: Workspace, name: string): RemoteSettings {
  const settings = config.remotes.get(name);
  if (settings) return settings;
  const names = [...config.remotes.keys()];
  throw new TempodexError('usage', `There is no remote named ${JSON.stringify(name)}.`, {
    hint:
      names.length > 0
        ? `The remotes are ${names.join(', ')}.`
        : advise`Add one with ${step('addRemote', {}, ['name', 'url'])}.`,
  });
}

function oauthOptions({ secrets }: Workspace, name: string, oauth: NonNullable<RemoteSettings['oauth']>): OAuthOptions {
  const { clientSecretEnv, ...endpoints } = oauth;
  const clientSecret = clientSecretEnv && secrets.variable(clientSecretEnv);
  if (clientSecretEnv && !clientSecret) {
    throw new TempodexError('config', `The variable that holds the client secret for ${name} is not set.`, {
      hint: `Set it, or change remotes.${name}.oauth.clientSecretEnv.`,
    });
  }
  return {
    ...endpoints,
    clientSecret,
    async load() {
      const text = await secrets.read(name, 'oauth');
      try {
        return text === undefined ? undefined : JSON.parse(text);
      } catch {
        // The parser's message would quote the tokens. Having none asks for a new login.
        return undefined;
      }
    },
    save: (tokens) => secrets.save(name, 'oauth', JSON.stringify(tokens)),
  };
}

/** How to reach a remote with its saved login, or with a password that is not saved yet. */
export function connectionOptions(
  workspace: Workspace,
  name: string,
  settings: RemoteSettings,
  typed?: string,
): ConnectionOptions {
  const { url, user, allowHttp, caFile, timeout, concurrency, oauth, isolated } = settings;
  const common = { name, url, user, allowHttp, caFile, timeout, concurrency, isolated };
  if (oauth) return { ...common, oauth: oauthOptions(workspace, name, oauth) };
  if (user === undefined) return common;
  const password = async () => {
    const command = settings.passwordEnv === undefined ? settings.passwordCommand : undefined;
    const known = typed ?? (command === undefined ? undefined : workspace.passwords?.get(command));
    const found = known ?? (await workspace.secrets.passwordFor(name, settings));
    if (command !== undefined && found !== undefined) workspace.passwords?.set(command, found);
    if (found !== undefined) return found;
    throw new TempodexError('login', `No password is saved for remote "${name}".`, {
      hint: advise`Run ${step('loginRemote', { name })}, or set remotes.${name}.passwordEnv or passwordCommand.`,
    });
  };
  return { ...common, password };
}
