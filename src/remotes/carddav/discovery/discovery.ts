import { TempodexError } from '../../../base/errors.js';
import type { DiscoveredBook } from '../../connection.js';
import { NetworkFailure } from '../../http/failures.js';
import { NoAddressBook } from '../requests.js';
import type { DavServer } from '../server.js';
import { inspect } from './inspect.js';
import { booksFrom } from './walk.js';

const WELL_KNOWN = '/.well-known/carddav';

/** The address books at the server's address: at least one, or an error. */
export async function discover(server: DavServer): Promise<DiscoveredBook[]> {
  const { address } = server;
  // A path is meant as typed: a slip in one book's URL must not bring in all the others.
  if (address.pathname !== '/' && address.pathname !== WELL_KNOWN) {
    return booksFrom(server, await inspect(server, address), 'typed');
  }

  const failures: Failure[] = [];
  const unreachable = new Set<string>();
  for (const start of [...(await server.services()), new URL(WELL_KNOWN, address), new URL('/', address)]) {
    if (unreachable.has(start.origin)) continue;
    let spokeDav = false;
    try {
      const first = await inspect(server, start);
      spokeDav = true;
      return await booksFrom(server, first, 'guessed');
    } catch (error) {
      // Trying a wrong password again could lock the account.
      if (!(error instanceof TempodexError) || (error.code !== 'remote' && error.code !== 'network')) throw error;
      if (error.retryAt || (error instanceof NetworkFailure && error.kind !== 'gateway')) unreachable.add(start.origin);
      failures.push({ error, start, spokeDav });
    }
  }
  throw mostTelling(failures)?.error;
}

interface Failure {
  readonly error: TempodexError;
  readonly start: URL;
  /** A WebDAV server answered at the start, and the trouble came further on. */
  readonly spokeDav: boolean;
}

/** Most hosts have nothing at one starting point or another. That is the error only when there is no other news. */
function mostTelling(failures: readonly Failure[]): Failure | undefined {
  return (
    failures.find(({ error, spokeDav }) => spokeDav && !(error instanceof NoAddressBook)) ??
    failures.find(({ error }) => !(error instanceof NoAddressBook)) ??
    failures.find(({ spokeDav }) => spokeDav) ??
    // A redirect was set up for CardDAV, and leads nowhere.
    failures.find(({ error, start }) => error instanceof NoAddressBook && error.url.href !== start.href) ??
    failures.at(-1)
  );
}
