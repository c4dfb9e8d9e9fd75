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

/** The value of the variable that a setting names, if it names one. `what` says what it holds. */
function secretIn(
  { secrets }: Workspace,
  variable: string | undefined,
  { what, setting }: { what: string; setting: string },
): string | undefined {
  if (variable === undefined) return undefined;
  const secret = secrets.variable(variable);
  if (secret) return secret;
  throw new TempodexError('config', `The variable that holds ${what} is not set.`, {
    hint: `Set it, or change ${setting}.`,
  });
}

function clientCertificate(
  workspace: Workspace,
  name: string,
  settings: RemoteSettings,
): ConnectionOptions['clientCertificate'] {
  const { clientCertFile: file, clientKeyFile: keyFile, clientKeyPasswordEnv } = settings;
  if (file === undefined) return undefined;
  const password = secretIn(workspace, clientKeyPasswordEnv, {
    what: `the password of the client key for ${name}`,
    setting: `remotes.${name}.clientKeyPasswordEnv`,
  });
  return { file, keyFile, password };
}

function oauthOptions(workspace: Workspace, name: string, oauth: NonNullable<RemoteSettings['oauth']>): OAuthOptions {
  const { secrets } = workspace;
  const { clientSecretEnv, ...endpoints } = oauth;
  const clientSecret = secretIn(workspace, clientSecretEnv, {
    what: `the client secret for ${name}`,
    setting: `remotes.${name}.oauth.clientSecretEnv`,
  });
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
  const { url, user, digestOnly, allowHttp, caFile, timeout, concurrency, oauth, isolated } = settings;
  const common = {
    name,
    url,
    user,
    digestOnly,
    allowHttp,
    caFile,
    timeout,
    concurrency,
    isolated,
    allowedNetworks: settings.publicOnly ? (workspace.config.hosting?.allowedNetworks ?? []) : undefined,
    clientCertificate: clientCertificate(workspace, name, settings),
    variable: (key: string) => workspace.secrets.variable(key),
  };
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
