import { MEBIBYTE } from '../limits.js';

/** What the API takes. docs/reference/api.md lists these for users. */
export const API_LIMITS = {
  /** A form with a photo fits, and so do the ids of 100,000 contacts. */
  bodyBytes: 8 * MEBIBYTE,
  /** Just under 48 MiB of files, in Base64. */
  importBytes: 64 * MEBIBYTE,
  /** For a request that has no login yet. */
  anonymousBytes: MEBIBYTE / 4,
  usualItems: 100,
  mostItems: 10_000,
  requests: { burst: 2000, perSecond: 200 },
  /** Requests with a wrong secret, from one address. */
  failures: { burst: 30, perSecond: 1 },
  /** The two steps of a sign-in, from one address, which may be a whole office's. Each asks the provider. */
  signIns: { burst: 200, perSecond: 2 },
  /** Of one login: the streams of changes that are open, and the imports, syncs, exports and backups under way. */
  streams: 16,
  longCalls: 4,
} as const;
