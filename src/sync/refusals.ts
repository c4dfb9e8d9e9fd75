import type { RecordId } from '../books/records/record.js';
import { type Instant, instantOf } from '../schema/day.js';
import type { SetAside } from './report.js';
import type { MountState } from './state.js';

const PROMPT_RETRIES = 3;

/** The writes that one mount's server has refused, by record. Such a write is not made again until it differs or is due. */
export class Refusals {
  private readonly standing = new Map<RecordId, SetAside>();
  /** Those that are tried again in this sync. */
  readonly due = new Map<RecordId, SetAside>();

  constructor({ setAside }: MountState, now: Instant, triesAllAgain: boolean) {
    for (const card of setAside) {
      if (card.direction !== 'push' || !card.record) continue;
      const isDue = triesAllAgain || (card.backoff !== undefined && card.backoff.until <= now);
      (isDue ? this.due : this.standing).set(card.record, card);
    }
  }

  of(record: RecordId): SetAside | undefined {
    return this.standing.get(record);
  }

  all(): SetAside[] {
    return [...this.standing.values()];
  }

  add(card: SetAside & { readonly record: RecordId }): void {
    this.standing.set(card.record, card);
  }

  lift(record: RecordId): void {
    this.standing.delete(record);
  }

  /** A failing server is soon asked again, and a card that it fails on for good about once a day. */
  nextBackoff(record: RecordId, now: Instant): SetAside['backoff'] {
    const failures = 1 + (this.due.get(record)?.backoff?.failures ?? 0);
    const minutes = failures <= PROMPT_RETRIES ? 0 : Math.min(10 * 2 ** (failures - PROMPT_RETRIES - 1), 24 * 60);
    return { failures, until: instantOf(new Date(Date.parse(now) + minutes * 60_000)) };
  }
}
