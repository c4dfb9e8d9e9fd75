import type { SyncRequest } from '../operations/sync/sync.js';

type Signals = Required<Record<'signal' | 'cutOff', AbortSignal>>;

/** Breaks off a run in which nothing has moved for a while, if that keeps some remote waiting. */
export class Watchdog {
  /** To be passed to the run. The signals fire with the daemon's own, or when the run is broken off. */
  readonly request: Signals & Pick<SyncRequest, 'onProgress'>;
  hasFired = false;
  private readonly timer: NodeJS.Timeout;
  private readonly released = new AbortController();

  constructor(daemon: Signals, patience: number, isAnyWaiting: () => boolean) {
    const [stop, cut] = [this.follower(daemon.signal), this.follower(daemon.cutOff)];
    this.timer = setInterval(() => {
      if (!isAnyWaiting()) return;
      this.hasFired = true;
      stop.abort();
      cut.abort();
    }, patience);
    this.request = { signal: stop.signal, cutOff: cut.signal, onProgress: () => this.timer.refresh() };
  }

  release(): void {
    clearInterval(this.timer);
    this.released.abort();
  }

  /** `AbortSignal.any` would do, but on Node 20 it leaves something behind in a signal that lives for months. */
  private follower(leader: AbortSignal): AbortController {
    const controller = new AbortController();
    if (leader.aborted) controller.abort();
    leader.addEventListener('abort', () => controller.abort(), { signal: this.released.signal });
    return controller;
  }
}
