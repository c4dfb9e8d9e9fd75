import type { RecordId } from '../books/records/record.js';
import { type Instant, instantOf } from '../schema/day.js';
import type { SetAside } from './report.js';
import type { MountState } from './state.js';

export const PROMPT_RETRIES = 3;
const FIRST_WAIT_MS = 10 * 60_000;
const LONGEST_WAIT_MS = 24 * 60 * 60_000;

/** The `version` of a create that the server acknowledged, and whose card cannot be found. It is never due by itself. */
export const UNFOUND = 'unfound';

function isDue({ version, backoff }: SetAside, now: Instant): boolean {
  if (!backoff) return version !== UNFOUND;
  const wait = Date.parse(backoff.until) - Date.parse(now);
  // A wait longer than any was set by a clock that was ahead.
  return wait <= 0 || wait > LONGEST_WAIT_MS;
}

/** When a write that has failed so often is made again. The waits double up to a day. */
export function backoffAfter(failures: number, now: Instant): NonNullable<SetAside['backoff']> {
  const wait = failures <= PROMPT_RETRIES ? 0 : FIRST_WAIT_MS * 2 ** (failures - PROMPT_RETRIES - 1);
  return { failures, until: instantOf(new Date(Date.parse(now) + Math.min(wait, LONGEST_WAIT_MS))) };
}

/** The writes that one mount's server has refused, by record. Such a write is not made again until it differs or is due. */
export class Refusals {
  private readonly standing = new Map<RecordId, SetAside>();
  /** Those that are tried again in this sync. */
  readonly due = new Map<RecordId, SetAside>();
  private readonly fromThisSync = new Set<SetAside>();

  constructor({ setAside }: MountState, now: Instant, triesAllAgain: boolean) {
    for (const card of setAside) {
      if (card.direction !== 'push' || !card.record) continue;
      (triesAllAgain || isDue(card, now) ? this.due : this.standing).set(card.record, card);
    }
  }

  of(record: RecordId): SetAside | undefined {
    return this.standing.get(record);
  }

  /** Whether the record's last write was refused, even if it is now due again. */
  has(record: RecordId): boolean {
    return this.standing.has(record) || this.due.has(record);
  }

  all(): SetAside[] {
    return [...this.standing.values()];
  }

  /** Those that this sync has met with, and that stand. */
  fresh(): SetAside[] {
    return this.all().filter((card) => this.fromThisSync.has(card));
  }

  add(card: SetAside & { readonly record: RecordId }): void {
    this.standing.set(card.record, card);
    this.fromThisSync.add(card);
  }

  lift(record: RecordId): void {
    this.standing.delete(record);
  }

  /** A refusal that may pass is tried again at the next few syncs, before the waits begin. */
  nextBackoff(record: RecordId, now: Instant, mayPass: boolean): SetAside['backoff'] {
    const failures = this.due.get(record)?.backoff?.failures ?? 0;
    return backoffAfter(1 + (mayPass ? failures : Math.max(failures, PROMPT_RETRIES)), now);
  }
}
