export const MEBIBYTE = 1024 * 1024;

/** What the server takes. docs/guide/server.md lists these for users. */
export const LIMITS = {
  cardBytes: 10 * MEBIBYTE,
  /** A multiget of 100,000 cards fits. */
  reportBytes: 16 * MEBIBYTE,
  /** The body of a PROPFIND or PROPPATCH. */
  propertyBytes: MEBIBYTE / 4,
  xmlDepth: 16,
  /** Properties, or the tests of a filter, in one request. Each is paid for once a card. */
  terms: 200,
  /** Of a card's name in a path, as percent-encoded. */
  hrefLength: 1024,
  headersMs: 20_000,
  requestMs: 120_000,
  /** For a client that has stopped reading its reply. */
  stalledMs: 120_000,
  idleMs: 75_000,
  connections: 1000,
} as const;
