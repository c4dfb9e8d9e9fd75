// An account whose books form a tree, as a folder and its subfolders do. Its own book is always mounted, and each book
// below it on the child book of the same path. A book with others below it is isolated, so that no card is there twice.
import type { Reader } from '../../books/tree/transaction.js';
import type { RemoteSettings } from '../../config/settings.js';
import type { DiscoveredBook, KnownBook } from '../../remotes/connection.js';
import { type BookPath, childOf, formatBookPath, isWithin, ROOT } from '../../schema/book-path.js';
import { MOUNTS } from '../../sync/state.js';
import { type Account, type AccountBook, addressOf, bookOf, mountNameOf } from './accounts.js';

interface TreeAccount {
  readonly account: Account;
  /** What a person should know, by the URL of the book that it concerns. */
  readonly notices: ReadonlyMap<string, string>;
}

const childIn = ({ child }: AccountBook) => (child ?? ROOT) as BookPath;
const isBelow = (path: BookPath, ancestor: BookPath) => path !== ancestor && isWithin(path, ancestor);
const holds = (outer: AccountBook, inner: AccountBook) => inner.url.startsWith(`${outer.url}/`);

function booksEverIn(account: Account | undefined, settings: RemoteSettings): AccountBook[] {
  return account?.address === addressOf(settings) ? [...account.books, ...(account.absent ?? [])] : [];
}

/** The books that the account has had, each with the token of its last sync. */
export async function knownBooks(
  { data }: Reader,
  name: string,
  settings: RemoteSettings,
  account: Account | undefined,
): Promise<KnownBook[]> {
  const known: KnownBook[] = [];
  for (const book of booksEverIn(account, settings))
    known.push({ url: book.url, token: (await data.get(MOUNTS, mountNameOf(name, book)))?.token });
  return known;
}

/** A book keeps its child book when it is renamed. Two names that give one path are told apart by a number. */
function placed(found: readonly DiscoveredBook[], earlier: readonly AccountBook[]): AccountBook[] {
  const taken = new Set(earlier.map(childIn));
  return found.map(({ url, readOnly, place }) => {
    const old = earlier.find((book) => book.url === url) ?? earlier.find((book) => book.url === place?.formerUrl);
    if (old) return { ...old, url, readOnly };
    const wanted = (place?.steps ?? []).reduce(childOf, ROOT);
    if (wanted === ROOT) return { url, readOnly };
    let child = wanted;
    for (let number = 2; taken.has(child); number++) child = `${wanted}-${number}` as BookPath;
    taken.add(child);
    return { url, child, readOnly };
  });
}

/** The books whose contacts `parent` holds now, and which would be in no folder once it is isolated. */
function strandedBy(reader: Reader, settings: RemoteSettings, parent: AccountBook, all: readonly AccountBook[]) {
  if (parent.isolated) return [];
  const covered = all.filter((book) => holds(parent, book)).map((book) => bookOf(settings, book));
  const isCovered = (path: BookPath) => covered.some((book) => isWithin(path, book) || isWithin(book, path));
  return reader.head.books.filter((path) => isBelow(path, bookOf(settings, parent)) && !isCovered(path));
}

const copyNotice = (url: string, original: string) =>
  `${url} is not synced, as it looks like a copy of ${original}. Move it away, or start its name with a dot.`;

const strandedNotice = (url: string, books: readonly BookPath[]) =>
  `${url} is not synced yet. The folder above it also holds the contacts of ${books.join(', ')}, and would lose them: make a subfolder for each of those books too.`;

const absentNotice = (url: string, book: BookPath) =>
  `${url} has gone. Its contacts stay in the book ${formatBookPath(book)}, and are synced again if it comes back.`;

/** Folds a discovery into what is known. A book that has gone is remembered, and deletes nothing. */
export function treeAccountOf(
  reader: Reader,
  settings: RemoteSettings,
  found: readonly DiscoveredBook[],
  known: Account | undefined,
): TreeAccount {
  const earlier = booksEverIn(known, settings);
  const isKnown = ({ child }: AccountBook) => earlier.some((book) => book.child === child);
  const all = placed(found, earlier);
  const notices = new Map<string, string>();
  for (const book of all.filter((one) => !isKnown(one))) {
    const parent = all.findLast((other) => isKnown(other) && holds(other, book));
    const stranded = parent ? strandedBy(reader, settings, parent, all) : [];
    const original = found.find(({ url }) => url === book.url)?.place?.copyOf;
    if (original) notices.set(book.url, copyNotice(book.url, original));
    else if (stranded.length > 0) notices.set(book.url, strandedNotice(book.url, stranded));
  }
  const unmounted = [...notices.keys()];
  const mounted = all.filter(({ url }) => !notices.has(url));
  const books = mounted.map((book): AccountBook => {
    const hasChildren = mounted.some((other) => isBelow(childIn(other), childIn(book)));
    return hasChildren ? { ...book, isolated: true } : book;
  });
  const absent = earlier.filter(({ child }) => !books.some((book) => book.child === child));
  for (const book of settings.isolated ? [] : absent)
    if (known?.books.includes(book)) notices.set(book.url, absentNotice(book.url, bookOf(settings, book)));
  for (const { url, readOnly } of settings.mode === 'two-way' ? books : [])
    if (readOnly) notices.set(url, `${url} is read-only, so no change is written to it.`);

  const account: Account = {
    address: addressOf(settings),
    books,
    ...(unmounted.length > 0 && { unmounted }),
    ...(absent.length > 0 && { absent }),
    discoveredOn: earlier.length > 0 && known ? known.discoveredOn : reader.today,
  };
  return { account, notices };
}
