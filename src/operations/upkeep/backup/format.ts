// A backup is JSON lines in gzip: a header, one line for each part, and a checksum of all that. It names no path and
// knows nothing of how a store keeps its tables. docs/reference/backup-format.md is the specification.
import { TempodexError } from '../../../base/errors.js';
import type { SecretKind } from '../../../config/secrets.js';
import type { Instant } from '../../../schema/day.js';

export const FORMAT_NAME = 'tempodex-backup';
export const FORMAT_VERSION = 1;

export const LONGEST_LINE = 64 << 20;
/** A file may expand to this many times its size, once it is past `FREE_EXPANSION` bytes. */
export const MOST_EXPANSION = 200;
export const FREE_EXPANSION = 16 << 20;

/** What a backup holds besides the store. */
export interface Belongings {
  /** The text of the configuration file. */
  readonly settings?: string | undefined;
  readonly secrets: readonly { readonly remote: string; readonly kind: SecretKind; readonly secret: string }[];
  /** The certificates and keys that the server made for itself, which devices have come to trust. */
  readonly serverFiles: readonly { readonly name: string; readonly text: string }[];
}

export const SERVER_FILE_NAME = /^[a-z][a-z-]{0,40}\.pem$/;

export interface Header extends Belongings {
  readonly createdAt: Instant;
}

/** One entry of a table in its stored form, or one blob. */
export type Part =
  | { readonly table: string; readonly key: string; readonly stored: unknown }
  | { readonly blob: string; readonly bytes: Uint8Array };

export function unusable(file: string, problem: string, cause?: unknown): TempodexError {
  return new TempodexError('invalid-input', `${file} ${problem}. Nothing was changed.`, {
    hint: 'Use another backup, or another copy of this one. `tempodex backup list` shows the automatic ones.',
    cause,
  });
}
