// A key may be any string. PostgreSQL's text holds no NUL and no lone surrogate, so a key is stored as it looks inside
// a JSON string; and an index holds no long text, so a long key is indexed by its beginning and its hash.
import { createHash } from 'node:crypto';
import { asInJson } from '../../overlay.js';

const LONGEST_KEY = 400;
/** Escaped, this many characters are still within `LONGEST_KEY`. */
const LONGEST_PREFIX = 60;

export interface KeyColumns {
  readonly key: string;
  readonly long_key: string | null;
}

export function columnsOf(key: string): KeyColumns {
  const escaped = asInJson(key);
  if (escaped.length <= LONGEST_KEY) return { key: escaped, long_key: null };
  const hash = createHash('sha256').update(escaped).digest('hex');
  return { key: `${escaped.slice(0, LONGEST_KEY)}${hash}`, long_key: escaped };
}

export function keyIn({ key, long_key }: KeyColumns): string {
  const escaped = long_key ?? key;
  return escaped.includes('\\') ? JSON.parse(`"${escaped}"`) : escaped;
}

/** What the `key` column begins with, for every key that begins with `prefix` and perhaps some others. */
export function columnPrefixOf(prefix: string): string {
  return asInJson(prefix.slice(0, LONGEST_PREFIX).replace(/[\ud800-\udbff]$/, ''));
}
