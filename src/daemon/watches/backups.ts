const LOOK_MILLISECONDS = 60_000;
/** After a failure, and the longest that a backup waits for the syncs to pause. */
const PATIENCE_MILLISECONDS = 30 * 60_000;

/** Says when to see whether the day's backup is due. One made between syncs holds the fewest unsent changes. */
export class BackupWatch {
  private lookedAt: number | undefined;
  private hasNews = true;
  private hasFailed = false;

  noteChange(): void {
    this.hasNews = true;
  }

  noteOutcome(hasFailed: boolean): void {
    this.hasFailed = hasFailed;
  }

  poll(now: number, isAtRest: boolean): boolean {
    this.lookedAt ??= now;
    const waited = Math.abs(now - this.lookedAt);
    const isEager = isAtRest && !this.hasFailed && (this.hasNews || waited >= LOOK_MILLISECONDS);
    if (!isEager && waited < PATIENCE_MILLISECONDS) return false;
    [this.lookedAt, this.hasNews] = [now, false];
    return true;
  }
}
