import type { Scope } from '../books/records/record.js';
import type { GroupStyle, SyncMode } from '../schema/side-choices.js';
import type { Remote } from './remote.js';

/** One remote address book, and the book of ours that it is mounted on. */
export interface Mount extends Scope {
  /** The remote's name; for one of an account's several books, followed by `/` and that book's. */
  readonly name: string;
  /** Where it is and as whom. When this or the book changes, the mount starts afresh. */
  readonly address: string;
  readonly mode: SyncMode;
  readonly groups: GroupStyle;
  /** How many writes may be under way at once. */
  readonly concurrency: number;
  readonly remote: Remote;
}

/** The name of the remote that a mount of this name belongs to. */
export const remoteOf = (mount: string) => mount.split('/')[0] ?? mount;
