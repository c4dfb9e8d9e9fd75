import { TempodexError } from '../../base/errors.js';
import { onDay, search } from '../../books/search/search.js';
import { hasBook } from '../../books/tree/existing.js';
import type { Reader, Writer } from '../../books/tree/transaction.js';
import type { Setting } from '../../config/edit.js';
import { editConfig, previewConfig } from '../../config/file.js';
import { checkRemoteName } from '../../config/remote-name.js';
import { removeSecret, saveSecret } from '../../config/secrets.js';
import type { RemoteSettings } from '../../config/settings.js';
import { type LoginPrompts, login } from '../../remotes/http/oauth.js';
import { connect, kindOf } from '../../remotes/kinds.js';
import type { ConnectionOptions, OAuthTokens } from '../../remotes/options.js';
import { type BookPath, formatBookPath, ROOT } from '../../schema/book-path.js';
import { forgetMount, statesOf } from '../../sync/state.js';
import { forgetOutcome } from '../sync/last-syncs.js';
import { betweenSyncs, type Workspace } from '../workspace.js';
import { ACCOUNTS, type Account, accountOf, bookOf } from './accounts.js';
import { connectionOptions, settingsOf } from './connections.js';

/** How a person is asked for a login. Without `password`, there is nobody to ask. */
export interface Prompts {
  readonly password?: ((question: string) => Promise<string>) | undefined;
  readonly oauth: LoginPrompts;
}

async function askPassword(name: string, { user }: RemoteSettings, prompts: Prompts): Promise<string> {
  if (prompts.password) return prompts.password(`Password for ${user} at ${name}: `);
  throw new TempodexError('usage', `Remote "${name}" needs a password, and there is no terminal to ask on.`, {
    hint: 'Give --password-env VAR or --password-command CMD to `tempodex remote add`, or run this in a terminal.',
  });
}

const hasOwnPassword = (settings: RemoteSettings) =>
  settings.passwordEnv !== undefined || settings.passwordCommand !== undefined;

/** Asks for a login and tries it. Nothing is kept until `keep` is called. */
async function tryLogin(workspace: Workspace, name: string, settings: RemoteSettings, prompts: Prompts) {
  const asks = !settings.oauth && settings.user !== undefined && !hasOwnPassword(settings);
  const password = asks ? await askPassword(name, settings, prompts) : undefined;
  let options: ConnectionOptions = connectionOptions(workspace, name, settings, password);
  let tokens: OAuthTokens | undefined;
  if (options.oauth) {
    const save = async (fresh: OAuthTokens) => {
      tokens = fresh;
    };
    options = { ...options, oauth: { ...options.oauth, load: async () => tokens, save } };
    await login(options, prompts.oauth);
  }
  const connection = await connect(options);
  try {
    const books = await connection.discover();
    const keep = async () => {
      if (password !== undefined) await saveSecret(workspace.home, name, 'password', password);
      if (tokens) await saveSecret(workspace.home, name, 'oauth', JSON.stringify(tokens));
    };
    return { books, keep };
  } finally {
    connection.close();
  }
}

async function forgetRemote(writer: Writer, name: string): Promise<void> {
  for (const mount of (await statesOf(writer, name)).keys()) await forgetMount(writer, mount);
  writer.data.delete(ACCOUNTS, name);
}

function refuseTaken({ config }: Workspace, name: string): void {
  if (!config.remotes.has(name)) return;
  throw new TempodexError('usage', `There is already a remote named "${name}".`, {
    hint: `Choose another name, or run \`tempodex remote remove ${name}\` first; its contacts stay.`,
  });
}

/** Contacts are matched within a book. Those of a parent would meet none of its children's, and be on its remotes twice. */
async function refuseToDouble(reader: Reader, settings: RemoteSettings, { books }: Account): Promise<void> {
  const { book } = settings;
  if (book === ROOT || books.some((own) => own.child === undefined || hasBook(reader, bookOf(settings, own)))) return;
  for await (const _ of search(reader, { book, isolated: true }, '', onDay(reader.today))) {
    const message = `The book ${formatBookPath(book)} holds contacts, and this account has ${books.length} address books:`;
    throw new TempodexError('usage', message, {
      details: books.map(({ child, url }) => `${child}  ${url}`),
      hint: 'Give the URL of the one that is to mirror that book, or a new --book for them all.',
    });
  }
}

/** Checks the login, and only then saves the remote. Returns the books that it is mounted on. */
export async function addRemote(
  workspace: Workspace,
  name: string,
  address: string,
  given: Readonly<Record<string, Setting>>,
  prompts: Prompts,
): Promise<BookPath[]> {
  checkRemoteName(name);
  refuseTaken(workspace, name);
  const entry = { url: kindOf(address).resolveAddress(address), ...given };
  const settings = settingsOf(
    { ...workspace, config: await previewConfig(workspace.home, ['remotes', name], entry) },
    name,
  );
  if (!settings.oauth && kindOf(settings.url).needsOAuth?.(settings.url)) {
    throw new TempodexError('usage', `${address} takes no password, only OAuth with a client of your own.`, {
      hint: 'Give --client-id and --client-secret-env. docs/guide/remotes.md says how to get them.',
    });
  }
  if (hasOwnPassword(settings) && settings.user === undefined) {
    throw new TempodexError('usage', 'A password needs a user to go with it.', { hint: 'Add --user NAME.' });
  }
  const { books, keep } = await tryLogin(workspace, name, settings, prompts);

  return betweenSyncs(workspace, async (current) => {
    refuseTaken(current, name);
    const paths = await current.tree.write({ kind: 'edit' }, async (writer) => {
      const account = accountOf(settings, books, undefined, writer.today);
      await refuseToDouble(writer, settings, account);
      await forgetRemote(writer, name);
      writer.data.put(ACCOUNTS, name, account);
      const mounted = account.books.map((book) => bookOf(settings, book));
      for (const path of mounted) writer.ensureBook(path);
      return mounted;
    });
    await keep();
    await editConfig(workspace.home, ['remotes', name], entry);
    return paths;
  });
}

/** Asks for a new password or consent, and keeps it if the server takes it. */
export async function logIn(workspace: Workspace, name: string, prompts: Prompts): Promise<void> {
  const { keep } = await tryLogin(workspace, name, settingsOf(workspace, name), prompts);
  await keep();
}

export function setPaused(opened: Workspace, name: string, paused: boolean): Promise<void> {
  return betweenSyncs(opened, async (workspace) => {
    settingsOf(workspace, name);
    await editConfig(workspace.home, ['remotes', name, 'paused'], paused || undefined);
  });
}

/** Forgets a remote, its login and its links. No contact is deleted, here or there. */
export function removeRemote(opened: Workspace, name: string): Promise<void> {
  return betweenSyncs(opened, async (workspace) => {
    settingsOf(workspace, name);
    await workspace.tree.write({ kind: 'edit' }, (writer) => forgetRemote(writer, name));
    await editConfig(workspace.home, ['remotes', name], undefined);
    for (const kind of ['password', 'oauth'] as const) await removeSecret(workspace.home, name, kind);
    await forgetOutcome(workspace.home, name);
  });
}
