import { setTimeout as sleep } from 'node:timers/promises';
import { betweenSyncs } from '../operations/sync/between-syncs.js';
import { noteSyncs } from '../operations/sync/last-syncs.js';
import type { WorkspaceSyncReport } from '../operations/sync/reports.js';
import { syncRemotes } from '../operations/sync/sync.js';
import type { Workspace } from '../operations/workspace.js';
import { type Instant, instantOf } from '../schema/day.js';
import { remoteOf } from '../sync/mount.js';
import { emptyReport, type Failure } from '../sync/report.js';
import type { Agenda, Turn } from './agenda.js';
import { failureOf, type Report } from './events.js';
import type { Pace } from './pace.js';
import { probe } from './probe.js';
import { Watchdog } from './watchdog.js';

interface RunnerContext {
  readonly workspace: () => Workspace;
  readonly now: () => number;
  readonly agenda: Agenda;
  readonly report: Report;
  /** Stops after the writes under way. */
  readonly signal: AbortSignal;
  /** Breaks off the requests under way. */
  readonly cutOff: AbortSignal;
  readonly pace: Pace;
}

interface Probed extends Turn {
  readonly failure: Failure | undefined;
  readonly began: number;
  /** What the probe was given, so that the run need not ask a password manager again. */
  readonly passwords: ReadonlyMap<string, string>;
}

const slowness = (name: string, { slow }: Pace): Failure => ({
  code: 'network',
  message: `Remote "${name}" has not answered in ${slow / 1000} seconds.`,
  hint: 'It is synced as soon as it does; the others do not wait for it.',
});

/** A request that we broke off, as while a remote's books are looked for, is not that remote's failure. */
const withoutCutOffs = (report: WorkspaceSyncReport): WorkspaceSyncReport => ({
  ...report,
  remotes: report.remotes.map((remote) =>
    remote.error?.code === 'network' ? { ...remote, error: undefined } : remote,
  ),
});

/** Carries out turns: each remote is probed on its own, and those that answer are synced, one run at a time. */
export class Runner {
  private readonly probed: Probed[] = [];
  /** By remote, how many of its runs in a row have stood still and been broken off. */
  private readonly stalls = new Map<string, number>();
  private queue: Promise<void> = Promise.resolve();

  constructor(private readonly context: RunnerContext) {}

  /** Resolves once the runs that have been queued are over. */
  get idle(): Promise<void> {
    return this.queue;
  }

  begin(turns: readonly Turn[]): void {
    const probes = turns.map((turn) => this.probe(turn));
    const pause = sleep(this.context.pace.gather, undefined, { ref: false });
    const gathered = Promise.race([Promise.all(probes), pause]);
    for (const answered of probes) void Promise.all([answered, gathered]).then(() => this.enqueue(() => this.run()));
  }

  /** Runs work between this daemon's runs, unless it is stopping by then. */
  enqueue(work: () => Promise<void>): void {
    const { signal, report } = this.context;
    this.queue = this.queue
      .then(() => (signal.aborted ? undefined : work()))
      .catch((error) => report({ event: 'trouble', about: 'store', failure: failureOf(error) }));
  }

  private async probe(turn: Turn): Promise<void> {
    const { workspace, now, signal, report, pace } = this.context;
    const began = now();
    const timer = setTimeout(() => {
      const failure = slowness(turn.name, pace);
      report({ event: 'slow', remote: turn.name, failure });
      this.enqueue(() => this.note(new Map([[turn.name, failure]])));
    }, pace.slow).unref();
    const passwords = new Map<string, string>();
    const isSuspect = turn.isRecovering || this.stalls.has(turn.name);
    const failure = await probe({ ...workspace(), passwords }, turn.name, isSuspect, signal);
    clearTimeout(timer);
    this.probed.push({ ...turn, failure, began, passwords });
  }

  /** Leaves failures for `status` to show. A sync notes its own. */
  private async note(failures: ReadonlyMap<string, Failure>): Promise<void> {
    if (failures.size === 0) return;
    const write = (workspace: Workspace) =>
      noteSyncs(workspace, new Map([...failures].filter(([name]) => workspace.config.remotes.has(name))));
    await betweenSyncs(this.context.workspace(), write, { keepsGoodConfig: true });
  }

  private async run(): Promise<void> {
    const { workspace, agenda, pace } = this.context;
    const turns = this.probed.splice(0).filter(({ name }) => agenda.names.includes(name));
    if (turns.length === 0) return;
    const failures = new Map(turns.flatMap(({ name, failure }) => (failure ? [[name, failure] as const] : [])));
    const remotes = turns.flatMap(({ name, failure }) => (failure ? [] : name));
    let synced: WorkspaceSyncReport = { run: undefined, remotes: [], devices: [], conflicts: 0 };
    const stalls = Math.max(0, ...remotes.map((name) => this.stalls.get(name) ?? 0));
    const isAnyWaiting = () => remotes.length > 1 || this.probed.some(({ failure }) => !failure);
    const watchdog = new Watchdog(this.context, pace.stall * 2 ** Math.min(stalls, 10), isAnyWaiting);
    try {
      await this.note(failures);
      const passwords = new Map(turns.flatMap((turn) => [...turn.passwords]));
      if (remotes.length > 0)
        synced = await syncRemotes(
          { ...workspace(), passwords },
          { remotes, ...watchdog.request, keepsGoodConfig: true },
        );
    } catch (error) {
      const failure = failureOf(error);
      // One of them was paused or removed a moment ago. The rest get a new turn.
      if (failure.code === 'usage') return this.putBack(turns);
      for (const name of remotes) failures.set(name, failure);
    } finally {
      watchdog.release();
    }
    for (const name of remotes) {
      if (watchdog.hasFired) {
        // The closer probe of their next turns tells the one that hangs from the rest.
        this.stalls.set(name, (this.stalls.get(name) ?? 0) + 1);
        agenda.want(name, 'retry');
      } else this.stalls.delete(name);
    }
    this.finish(
      turns,
      watchdog.request.cutOff.aborted ? withoutCutOffs(synced) : synced,
      failures,
      watchdog.request.signal.aborted,
    );
  }

  private finish(
    turns: readonly Probed[],
    synced: WorkspaceSyncReport,
    failures: Map<string, Failure>,
    isCutShort: boolean,
  ): void {
    const { now, agenda, report } = this.context;
    const reports = [...synced.remotes, ...Array.from(failures, ([name, error]) => ({ ...emptyReport(name), error }))];
    const retries = new Map<string, Instant>();
    for (const { name } of turns) {
      const failure = reports.find(({ remote, error }) => error && remoteOf(remote) === name)?.error;
      const retry = agenda.finish(name, now(), failure);
      if (retry !== undefined) retries.set(name, instantOf(new Date(retry)));
    }
    report({
      event: 'sync',
      triggers: [...new Set(turns.map(({ trigger }) => trigger))],
      milliseconds: Math.max(0, ...turns.map(({ began }) => now() - began)),
      report: { ...synced, remotes: reports.sort((a, b) => (a.remote < b.remote ? -1 : 1)) },
      retries,
      isCutShort,
    });
  }

  private putBack(turns: readonly Probed[]): void {
    const { agenda, now } = this.context;
    for (const { name, trigger, failure } of turns) {
      agenda.finish(name, now(), failure);
      agenda.want(name, trigger);
    }
  }
}
