import type { Config } from '../config/settings.js';
import type { Failure } from '../sync/report.js';
import { hasSlot, nextSlot } from './slots.js';

/** Why a remote is synced. `change` is an edit from anywhere else, or a range that started or ended. */
export type Trigger = 'start' | 'schedule' | 'wake' | 'change' | 'configuration' | 'retry';

export interface Turn {
  readonly name: string;
  readonly trigger: Trigger;
  /** Its last turn failed. */
  readonly isRecovering: boolean;
}

interface Entry {
  settings: string;
  schedule: string;
  trigger: Trigger | undefined;
  isUnderWay: boolean;
  failures: number;
  /** A firm pause outlasts a sleep: the network may be another by then, but the password is the same. */
  pause: { readonly until: number; readonly isFirm: boolean } | undefined;
}

/** An agenda as JSON, between two jobs: each remote's entry, with the time of its next slot. */
type SavedAgenda = readonly (readonly [name: string, entry: Entry, nextSlot: number | null])[];

const MINUTE = 60_000;
/** A longer gap between two looks at the clock means that the machine slept, or that the clock was set. */
const SLEEP = MINUTE;
const BACKOFF = {
  passing: { first: 5000, longest: 30 * MINUTE },
  // Providers lock an account after a few wrong passwords, and only a person can mend one.
  lasting: { first: 30 * MINUTE, longest: 12 * 60 * MINUTE },
} as const;

/** Which remotes are due, and when. It keeps no timer and reads no clock: times are given, in milliseconds. */
export class Agenda {
  private readonly entries = new Map<string, Entry>();
  private zone: string | undefined;

  constructor(
    config: Config,
    private lookedAt: number,
  ) {
    this.follow(config, 'start');
  }

  /** The remotes that are not paused. */
  get names(): string[] {
    return [...this.entries.keys()];
  }

  get atRest(): string[] {
    return this.names.filter((name) => !this.isUnderWay(name));
  }

  /** Whether any remote's turn is under way. */
  get isBusy(): boolean {
    return this.names.some((name) => this.isUnderWay(name));
  }

  get failing(): string[] {
    return [...this.entries].flatMap(([name, { failures }]) => (failures > 0 ? name : []));
  }

  /** A remote that is new, resumed or changed is due at once, whatever went wrong with it before. */
  follow({ remotes, daemon, timeZone }: Config, trigger: Trigger = 'configuration'): void {
    this.zone = timeZone;
    for (const name of this.names) if (remotes.get(name)?.paused ?? true) this.entries.delete(name);
    for (const [name, { schedule = daemon.schedule, ...rest }] of remotes) {
      if (rest.paused) continue;
      const [known, settings] = [this.entries.get(name), JSON.stringify(rest)];
      const fresh = { settings, trigger, isUnderWay: known?.isUnderWay ?? false, failures: 0, pause: undefined };
      this.entries.set(name, { ...(known?.settings === settings ? known : fresh), schedule });
    }
  }

  /** What `resume` needs, and when a remote is next due. A turn that was cut off is to be taken again. */
  suspend(): { saved: SavedAgenda; dueAt: number | undefined } {
    const saved = Array.from(this.entries, ([name, entry]) => {
      const trigger = entry.trigger ?? (entry.isUnderWay ? 'retry' : undefined);
      return [name, { ...entry, trigger, isUnderWay: false }, nextSlot(entry.schedule, this.zone) ?? null] as const;
    });
    // A remote that is pausing is looked at in each slot all the same, as it may have been mended.
    const times = saved.flatMap(([, { trigger, pause }, slot]) => [
      slot ?? Number.POSITIVE_INFINITY,
      ...(trigger ? [pause?.until ?? this.lookedAt] : []),
    ]);
    return { saved, dueAt: times.length > 0 ? Math.min(...times) : undefined };
  }

  /** Carries on from an agenda that any daemon has suspended. */
  resume(saved: SavedAgenda, config: Config): void {
    this.entries.clear();
    for (const [name, entry, slot] of saved) {
      this.entries.set(name, entry);
      if (slot !== null && slot <= this.lookedAt) this.want(name, 'schedule');
    }
    this.follow(config);
  }

  /** Marks what the passing of time has made due. A slot that falls during a run is made up for after it, once. */
  advance(now: number): void {
    const hasSlept = Math.abs(now - this.lookedAt) > SLEEP;
    for (const entry of this.entries.values()) {
      if (hasSlept && !entry.pause?.isFirm) entry.pause = undefined;
      if (hasSlept) entry.trigger ??= 'wake';
      else if (!entry.trigger && hasSlot(entry.schedule, this.zone, this.lookedAt, now)) entry.trigger = 'schedule';
    }
    this.lookedAt = now;
  }

  isUnderWay(name: string): boolean {
    return this.entries.get(name)?.isUnderWay ?? false;
  }

  want(name: string, trigger: Trigger): void {
    const entry = this.entries.get(name);
    if (entry) entry.trigger ??= trigger;
  }

  /** Ends a remote's pause, because someone has mended it. */
  release(name: string): void {
    const entry = this.entries.get(name);
    if (entry) entry.pause = undefined;
  }

  /** The remotes whose turn it is. None is given again before `finish`. */
  take(now: number): Turn[] {
    return [...this.entries].flatMap(([name, entry]) => {
      const { trigger, isUnderWay, pause, failures } = entry;
      if (!trigger || isUnderWay || (pause && now < pause.until)) return [];
      Object.assign(entry, { trigger: undefined, isUnderWay: true });
      return { name, trigger, isRecovering: failures > 0 };
    });
  }

  /** Ends a turn. After a failure, returns when the remote is tried again. */
  finish(name: string, now: number, failure?: Failure): number | undefined {
    const entry = this.entries.get(name);
    if (!entry) return undefined;
    entry.isUnderWay = false;
    if (!failure) {
      Object.assign(entry, { failures: 0, pause: undefined });
      return undefined;
    }
    // What failed were the settings that have been replaced since.
    if (entry.trigger === 'configuration') return now;
    const isLasting = failure.code === 'login';
    const { first, longest } = BACKOFF[isLasting ? 'lasting' : 'passing'];
    const asked = failure.retryAt ? Date.parse(failure.retryAt) : 0;
    const until = Math.max(now + Math.min(first * 2 ** entry.failures++, longest), asked);
    Object.assign(entry, { trigger: 'retry', pause: { until, isFirm: isLasting || asked > 0 } });
    return until;
  }
}
