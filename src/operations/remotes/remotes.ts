import { resolve } from 'node:path';
import { TempodexError } from '../../base/errors.js';
import { advise, step } from '../../base/next-step.js';
import { onDay, search } from '../../books/search/search.js';
import { hasBook } from '../../books/tree/existing.js';
import type { Reader, Writer } from '../../books/tree/transaction.js';
import type { Setting } from '../../config/edit.js';
import { absoluteFiles } from '../../config/remote-files.js';
import { checkRemoteName } from '../../config/remote-name.js';
import type { RemoteSettings } from '../../config/settings.js';
import type { DiscoveredBook } from '../../remotes/connection.js';
import { kindOf } from '../../remotes/kinds.js';
import { formatBookPath, parseBookPath, ROOT } from '../../schema/book-path.js';
import { forgetMount, statesOf } from '../../sync/state.js';
import type { InputOf } from '../inputs.js';
import { betweenSyncs } from '../sync/between-syncs.js';
import { forgetSyncs } from '../sync/last-syncs.js';
import type { Workspace } from '../workspace.js';
import { ACCOUNTS, type Account, type AccountBook, accountOf, bookOf } from './accounts.js';
import { treeAccountOf } from './book-trees.js';
import { settingsOf } from './connections.js';
import { hasOwnPassword, type LoginHooks, tryLogin } from './logins.js';
import type { AddRemoteResult, Remote } from './results.js';

async function forgetRemote(writer: Writer, name: string): Promise<void> {
  for (const mount of (await statesOf(writer, name)).keys()) await forgetMount(writer, mount);
  writer.data.delete(ACCOUNTS, name);
}

function refuseTaken({ config }: Workspace, name: string): void {
  if (!config.remotes.has(name)) return;
  throw new TempodexError('usage', `There is already a remote named "${name}".`, {
    hint: advise`Choose another name, or run ${step('removeRemote', { name })} first; its contacts stay.`,
  });
}

/** A folder with no cards of its own, above subfolders that have some, has none for our contacts to meet. */
function booksToMatch({ books }: Account, [own, ...below]: readonly DiscoveredBook[]): readonly AccountBook[] {
  const isOnlyParent = own?.place?.hasCards === false && below.some(({ place }) => place?.hasCards);
  return isOnlyParent ? books.slice(1) : books;
}

/** Contacts are matched within a book. Those of a parent would meet none of its children's, and be on its remotes twice. */
async function refuseToDouble(reader: Reader, settings: RemoteSettings, books: readonly AccountBook[]): Promise<void> {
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

/** What is saved of a new remote. Its password is no setting. */
function entryOf({ isGuest }: Workspace, input: InputOf<'addRemote'>): Setting {
  const { name: _name, password: _password, url, book, clientId, clientSecretEnv, ...plain } = input;
  if (clientSecretEnv && !clientId) throw new TempodexError('usage', '--client-secret-env needs --client-id.');
  return {
    url: kindOf(url).resolveAddress(url),
    ...(book !== undefined && { book: formatBookPath(parseBookPath(book)) }),
    ...plain,
    ...absoluteFiles(input, resolve),
    ...(isGuest && { publicOnly: true }),
    ...(clientId && { oauth: { clientId, ...(clientSecretEnv && { clientSecretEnv }) } }),
  };
}

/** Checks the login, and only then saves the remote. */
export async function addRemote(
  workspace: Workspace,
  input: InputOf<'addRemote'>,
  hooks: LoginHooks = {},
): Promise<AddRemoteResult> {
  const { name, url: address } = input;
  checkRemoteName(name);
  refuseTaken(workspace, name);
  const entry = entryOf(workspace, input);
  const settings = settingsOf({ ...workspace, config: await workspace.settings.previewRemote(name, entry) }, name);
  if (!settings.oauth && kindOf(settings.url).needsOAuth?.(settings.url)) {
    throw new TempodexError('usage', `${address} takes no password, only OAuth with a client of your own.`, {
      hint: 'Give --client-id and --client-secret-env. docs/guide/providers.md says how to get them.',
    });
  }
  if (hasOwnPassword(settings) && settings.user === undefined) {
    throw new TempodexError('usage', 'A password needs a user to go with it.', { hint: 'Add --user NAME.' });
  }
  const { books, keep } = await tryLogin(workspace, input, settings, hooks);

  return betweenSyncs(workspace, async (current) => {
    refuseTaken(current, name);
    const paths = await current.tree.write({ kind: 'edit' }, async (writer) => {
      const account = kindOf(settings.url).hasBookTree
        ? treeAccountOf(writer, settings, books, undefined).account
        : accountOf(settings, books, undefined, writer.today);
      await refuseToDouble(writer, settings, booksToMatch(account, books));
      await forgetRemote(writer, name);
      writer.data.put(ACCOUNTS, name, account);
      const mounted = account.books.map((book) => bookOf(settings, book));
      for (const path of mounted) writer.ensureBook(path);
      return mounted;
    });
    await keep();
    await workspace.settings.setRemote(name, entry);
    return { name, books: paths.map(formatBookPath) };
  });
}

/** Asks for a new password or consent, and keeps it if the server takes it. */
export async function loginRemote(
  workspace: Workspace,
  input: InputOf<'loginRemote'>,
  hooks: LoginHooks = {},
): Promise<void> {
  const { keep } = await tryLogin(workspace, input, settingsOf(workspace, input.name), hooks);
  await keep();
}

export async function remotes({ config }: Workspace): Promise<Remote[]> {
  return Array.from(config.remotes, ([name, { url, book, user, mode, paused }]) => ({
    name,
    url,
    book: formatBookPath(book),
    user: user ?? null,
    mode,
    paused,
  }));
}

function setPaused(opened: Workspace, name: string, paused: boolean): Promise<void> {
  return betweenSyncs(opened, async (workspace) => {
    settingsOf(workspace, name);
    await workspace.settings.changeRemote(name, 'paused', paused || undefined);
  });
}

export function pauseRemote(workspace: Workspace, { name }: InputOf<'pauseRemote'>): Promise<void> {
  return setPaused(workspace, name, true);
}

export function resumeRemote(workspace: Workspace, { name }: InputOf<'resumeRemote'>): Promise<void> {
  return setPaused(workspace, name, false);
}

/** Forgets a remote, its login and its links. No contact is deleted, here or there. */
export function removeRemote(opened: Workspace, { name }: InputOf<'removeRemote'>): Promise<void> {
  return betweenSyncs(opened, async (workspace) => {
    settingsOf(workspace, name);
    await workspace.tree.write({ kind: 'edit' }, (writer) => forgetRemote(writer, name));
    await workspace.settings.setRemote(name, undefined);
    for (const kind of ['password', 'oauth'] as const) await workspace.secrets.remove(name, kind);
    await forgetSyncs(workspace, name);
  });
}
