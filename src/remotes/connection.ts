import type { Remote } from '../sync/remote.js';

export interface DiscoveredBook {
  readonly url: string;
  readonly name: string;
  readonly readOnly: boolean;
}

/** One account, of any kind of remote. */
export interface Connection {
  /** The account's address books, or the one that the URL names. Finding none is an error. */
  discover(): Promise<DiscoveredBook[]>;
  /** A book at a URL that `discover` gave, now or in an earlier run. It sends nothing yet. */
  open(bookUrl: string): Remote;
  /** Checks, as cheaply as it can, that the remote answers and takes the login. */
  probe(): Promise<void>;
  /** Stops what is in flight and closes the sockets. */
  close(): void;
}
