export const FIRST_SIZE = 10;
const MAX_SIZE = 1000;
const MAX_GROWTH = 10;
const TARGET_BYTES = 2 * 1024 * 1024;
const TARGET_MILLISECONDS = 5000;

/** What one multiget cost. */
export interface Cost {
  readonly cards: number;
  readonly bytes: number;
  readonly milliseconds: number;
}

/** How many cards to ask for after a batch of this cost. `timeout` is in seconds. */
export function batchSize(last: Cost | undefined, timeout: number): number {
  if (!last) return FIRST_SIZE;
  const milliseconds = Math.min(TARGET_MILLISECONDS, (timeout * 1000) / 4);
  // Where the delay is the line's and not the cards', ever smaller batches would only make things slower.
  const byTime = Math.max(FIRST_SIZE, (last.cards * milliseconds) / last.milliseconds);
  const byBytes = (last.cards * TARGET_BYTES) / last.bytes;
  return Math.max(1, Math.floor(Math.min(MAX_SIZE, last.cards * MAX_GROWTH, byTime, byBytes)));
}

/** Each time-out may cost a minute, so a larger batch is tried again only after this many have been answered. */
const ANSWERS_BEFORE_GROWTH = 20;

/** The most cards in a batch that the gateway before a server has shown patience for. */
export class BatchLimit {
  cards = Infinity;
  #answers = 0;

  noteTimeout(cards: number): void {
    this.cards = Math.min(this.cards, Math.ceil(cards / 2));
    this.#answers = 0;
  }

  noteAnswer(): void {
    this.#answers++;
    if (this.#answers % ANSWERS_BEFORE_GROWTH === 0) this.cards *= 2;
  }
}

/** The cap on the reply to a query for the whole book. */
export const QUERY_BYTES = 64 * 1024 * 1024;

/**
 * Whether to query the whole book for the cards that remain. Xandikos scans its book for each href in a multiget or a
 * GET, but only once for a query.
 */
export function prefersQuery(last: Cost, remaining: number): boolean {
  const perCard = last.milliseconds / last.cards;
  const slow = last.milliseconds > 1000 && perCard > 5 && remaining > last.cards;
  return slow && (remaining * last.bytes) / last.cards < QUERY_BYTES;
}
