import type { Remote } from '../sync/remote.js';

export interface DiscoveredBook {
  readonly url: string;
  readonly name: string;
  readonly readOnly: boolean;
  /** Given by a kind whose books form a tree, as folders do. */
  readonly place?: PlaceInTree;
}

interface PlaceInTree {
  /** The names that lead to the book from the account's own, for which there are none. */
  readonly steps: readonly string[];
  readonly hasCards: boolean;
  /** The URL that it was known by, if it has been renamed. */
  readonly formerUrl: string | undefined;
  /** For one that is new, the URL of a known book of which it seems to be a backup. */
  readonly copyOf: string | undefined;
  /** It is empty, and is another than the one that held the cards: a mount point without its disk, say. */
  readonly isReplaced: boolean;
}

/** A book, with the token of a listing of it. */
export interface KnownBook {
  readonly url: string;
  readonly token: string | undefined;
}

/** Follows a remote that is cheap to look at, between its syncs. */
export interface RemoteWatch {
  /** Whether something may have changed since the last look. */
  readonly isDue: boolean;
  /** The books that there are, each with the token that a listing would give now. */
  look(known: readonly KnownBook[]): Promise<KnownBook[]>;
  close(): void;
}

/** One account, of any kind of remote. */
export interface Connection {
  /** The account's address books, or the one that the URL names. Finding none is an error. */
  discover(known?: readonly KnownBook[]): Promise<DiscoveredBook[]>;
  /** A book at a URL that `discover` gave, now or in an earlier run. It sends nothing yet. */
  open(bookUrl: string): Remote;
  /** Checks, as cheaply as it can, that the remote answers and takes the login. */
  probe(): Promise<void>;
  /** Only a kind whose changes can be noticed without a sync has this. */
  watch?(): RemoteWatch;
  /** Stops what is in flight and closes the sockets. */
  close(): void;
}
