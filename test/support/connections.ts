import { onTestFinished } from 'vitest';
import { TempodexError } from '../../src/base/errors.js';
import { connect } from '../../src/remotes/carddav/connection.js';
import type { Connection } from '../../src/remotes/connection.js';
import type { ConnectionOptions } from '../../src/remotes/options.js';

function noSuchHost(): Error {
  return Object.assign(new Error('tests look up no names'), { code: 'ENOTFOUND' });
}

/** A resolver that knows no name, so that no test reaches real DNS or any host but loopback. */
export const NO_DNS: NonNullable<ConnectionOptions['dns']> = {
  resolveSrv: () => Promise.reject(noSuchHost()),
  resolveTxt: () => Promise.reject(noSuchHost()),
  lookup: (_host, _options, done) => process.nextTick(done, noSuchHost(), ''),
};

interface Account {
  readonly url: string;
  readonly user?: string;
  readonly password?: string;
}

/** Options for a remote named "home" that uses no DNS and never pauses. */
export function optionsFor({ url, user, password }: Account, more: Partial<ConnectionOptions> = {}): ConnectionOptions {
  const login = { user, password: async () => password ?? '' };
  const limits = { allowHttp: false, timeout: 60, concurrency: 4 };
  return { name: 'home', url, ...login, ...limits, dns: NO_DNS, wait: async () => {}, ...more };
}

/** A connection that is closed when the test ends. */
export function connectTo(account: Account, more: Partial<ConnectionOptions> = {}): Connection {
  const connection = connect(optionsFor(account, more));
  onTestFinished(() => connection.close());
  return connection;
}

/** The error that `work` fails with, which must be ours and have a hint. */
export async function failureOf(work: Promise<unknown> | (() => unknown)): Promise<TempodexError> {
  try {
    await (typeof work === 'function' ? work() : work);
  } catch (error) {
    if (error instanceof TempodexError && error.hint) return error;
    throw error;
  }
  throw new Error('It was expected to fail.');
}
