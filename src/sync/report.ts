import { type ErrorCode, TempodexError } from '../base/errors.js';
import type { RecordId, RunId } from '../books/records/record.js';
import type { Item } from '../history/facts/item.js';
import type { Instant } from '../schema/day.js';
import type { Held } from '../sides/guard/rule.js';
import type { Direction } from '../sides/links.js';
import type { Href } from './remote.js';

export type Action = 'create' | 'update' | 'delete';
type Tally = Record<Action, number>;

/** One thing that a sync did, or in a dry run would do, to one contact. */
export interface Step {
  readonly remote: string;
  readonly direction: Direction;
  readonly action: Action;
  readonly name: string;
  readonly handle: string;
  readonly added: readonly Item[];
  readonly removed: readonly Item[];
}

/** What a refused card is sent without, in the order in which that is tried. */
export const LEFT_OUT = ['new photo', 'new extras', 'all extras'] as const;
export type LeftOut = (typeof LEFT_OUT)[number];

export const LEFT_OUT_WORDS: Readonly<Record<LeftOut, string>> = {
  'new photo': 'its new photo',
  'new extras': 'any new photo or uncommon line',
  'all extras': 'any photo or uncommon line',
};

/** A card that is not tried again until it changes, or its backoff ends. */
export interface SetAside {
  readonly direction: Direction;
  readonly href: Href;
  readonly record?: RecordId | undefined;
  readonly name?: string | undefined;
  readonly reason: string;
  /** The ETag of a card that we cannot read, or the digest of one that the server refused. */
  readonly version: string;
  /** What a refused card is sent without meanwhile. */
  readonly leftOut?: LeftOut | undefined;
  /** How often a write has failed, and when it is made again. */
  readonly backoff?: { readonly failures: number; readonly until: Instant } | undefined;
}

export interface Failure {
  readonly code: ErrorCode;
  readonly message: string;
  readonly hint?: string | undefined;
  readonly retryAt?: string | undefined;
}

export interface RemoteReport {
  readonly remote: string;
  readonly pulled: Tally;
  readonly pushed: Tally;
  readonly held: readonly Held[];
  readonly setAside: readonly SetAside[];
  /** What went wrong with single cards. */
  readonly problems: string[];
  /** What is worth knowing and is no failure. */
  readonly warnings: string[];
  /** What stopped this remote. */
  error?: Failure | undefined;
}

export interface SyncReport {
  /** Unset if no contact changed. */
  readonly run: RunId | undefined;
  readonly remotes: readonly RemoteReport[];
  /** How many conflicts it added. */
  readonly conflicts: number;
}

export function setAsideMessage({ name, href, direction, reason, leftOut, backoff }: SetAside): string {
  const who = name ?? href;
  if (direction === 'pull') return `${who} cannot be read, and is set aside until it changes: ${reason}`;
  if (leftOut) return `${who} was refused, and is sent without ${LEFT_OUT_WORDS[leftOut]}: ${reason}`;
  return backoff
    ? `${who} was refused, and is set aside for a later sync: ${reason}`
    : `${who} is set aside: ${reason}`;
}

export function oldCardsWarning(cards: number): string {
  const what = cards === 1 ? 'A card has gone back to an old state' : `${cards} cards have gone back to old states`;
  return `${what}, as from a backup. The newer values stand, and \`tempodex conflicts\` offers the older ones.`;
}

export function emptyReport(remote: string): RemoteReport {
  const tally = () => ({ create: 0, update: 0, delete: 0 });
  return { remote, pulled: tally(), pushed: tally(), held: [], setAside: [], problems: [], warnings: [] };
}

/** An error as one remote's failure, which stops no other. A failure of the store stops everything, and is thrown on. */
export function remoteFailure(error: unknown): Failure {
  if (!(error instanceof TempodexError) || error.code === 'store' || error.code === 'busy') throw error;
  return { code: error.code, message: error.message, hint: error.hint, retryAt: error.retryAt };
}
