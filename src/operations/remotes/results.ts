import type { SyncMode } from '../../schema/side-choices.js';

export interface Remote {
  readonly name: string;
  readonly url: string;
  readonly book: string;
  readonly user: string | null;
  readonly mode: SyncMode;
  readonly paused: boolean;
}

export interface AddRemoteResult {
  readonly name: string;
  /** The books that the account's address books are mounted on. */
  readonly books: readonly string[];
}
