import type { Reader } from '../../books/tree/transaction.js';
import type { RemoteSettings } from '../../config/settings.js';
import type { Connection, DiscoveredBook } from '../../remotes/connection.js';
import { kindOf } from '../../remotes/kinds.js';
import { childOf, ROOT } from '../../schema/book-path.js';
import type { Day } from '../../schema/day.js';
import { AS_IS, listOf, shape } from '../../store/codec.js';
import { defineTable } from '../../store/table.js';
import type { Mount } from '../../sync/mount.js';

export interface AccountBook {
  readonly url: string;
  /** The child book that it is mounted on. Unset for an account that had only this book when it was added. */
  readonly child?: string | undefined;
  readonly readOnly: boolean;
  /** It has had books of the account below it, whose contacts it therefore leaves out. */
  readonly isolated?: true | undefined;
}

/** What discovery found for a remote, so that a sync need not look again. */
export interface Account {
  readonly address: string;
  readonly books: readonly AccountBook[];
  /** The URLs of books that appeared beside its only one. A child book for one would be mirrored into that. */
  readonly unmounted?: readonly string[] | undefined;
  /** The books of a tree that are not there now. One that comes back gets its place again. */
  readonly absent?: readonly AccountBook[] | undefined;
  readonly discoveredOn: Day;
}

const ACCOUNT_BOOK = shape<AccountBook>({ url: AS_IS, child: AS_IS, readOnly: AS_IS, isolated: AS_IS });

/** By remote. */
export const ACCOUNTS = defineTable(
  'accounts',
  shape<Account>({
    address: AS_IS,
    books: listOf(ACCOUNT_BOOK),
    unmounted: AS_IS,
    absent: listOf(ACCOUNT_BOOK),
    discoveredOn: AS_IS,
  }),
);

export const addressOf = ({ url, user }: RemoteSettings) => `${user ?? ''} ${url}`;

const lastSegment = (url: string) => url.split('/').filter(Boolean).at(-1);

/** Folds a discovery into what is known. A book keeps its place if it is renamed, or moves to another host. */
export function accountOf(
  settings: RemoteSettings,
  found: readonly DiscoveredBook[],
  known: Account | undefined,
  today: Day,
): Account {
  const account = { address: addressOf(settings), discoveredOn: today };
  const earlier = known?.address === account.address ? known.books : [];
  const [only] = earlier.length === 0 && found.length === 1 ? found : [];
  if (only) return { ...account, books: [{ url: only.url, readOnly: only.readOnly }] };

  const books: AccountBook[] = [];
  const unmounted: string[] = [];
  const children = new Set(earlier.map(({ child }) => child));
  const moved = earlier.filter((old) => !found.some(({ url }) => url === old.url));
  for (const { url, name, readOnly } of found) {
    const index = moved.findIndex((old) => lastSegment(old.url) === lastSegment(url));
    const old = earlier.find((book) => book.url === url) ?? (index < 0 ? undefined : moved.splice(index, 1)[0]);
    if (old) books.push({ url, child: old.child, readOnly });
    else if (children.has(undefined)) unmounted.push(url);
    if (old || children.has(undefined)) continue;
    let child: string = childOf(ROOT, name);
    for (let number = 2; children.has(child); number++) child = `${childOf(ROOT, name)}-${number}`;
    children.add(child);
    books.push({ url, child, readOnly });
  }
  return { ...account, books: books.length > 0 ? books : earlier, ...(unmounted.length > 0 && { unmounted }) };
}

/** Those of the account's books that no remote syncs. */
export async function unsyncedBooks({ data }: Reader, account: Account | undefined): Promise<string[]> {
  const urls = new Set(account?.unmounted);
  for await (const [, { books }] of urls.size > 0 ? data.scan(ACCOUNTS) : [])
    for (const { url } of books) urls.delete(url);
  return [...urls];
}

export const unsyncedNotice = (url: string) =>
  `The account has another address book, at ${url}, which is not synced. \`tempodex remote add NAME URL\` adds it.`;

/** A mount for each of the account's books. */
export function mountsOf(name: string, settings: RemoteSettings, account: Account, connection: Connection): Mount[] {
  return mountSettingsOf(name, settings, account).map(({ url, ...mount }) => ({
    ...mount,
    remote: connection.open(url),
  }));
}

/** A book that is read-only is only pulled. */
export function mountSettingsOf(
  name: string,
  settings: RemoteSettings,
  account: Account,
): (Omit<Mount, 'remote'> & { url: string })[] {
  return account.books
    .filter(({ readOnly }) => !(readOnly && settings.mode === 'push'))
    .map(({ url, child, readOnly, isolated }) => ({
      name: mountNameOf(name, { child }),
      address: `${account.address} ${url}`,
      book: bookOf(settings, { child }),
      isolated: isolated ?? settings.isolated,
      mode: readOnly ? 'pull' : settings.mode,
      groups: settings.groups ?? kindOf(url).groupStyle?.(url) ?? 'keep',
      concurrency: settings.concurrency,
      url,
    }));
}

export function mountNameOf(remote: string, { child }: Pick<AccountBook, 'child'>): string {
  return child === undefined ? remote : `${remote}/${child}`;
}

export function bookOf(settings: RemoteSettings, { child }: Pick<AccountBook, 'child'>): RemoteSettings['book'] {
  return child === undefined ? settings.book : child.split('/').reduce(childOf, settings.book);
}
