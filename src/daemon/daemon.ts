import { setMaxListeners } from 'node:events';
import type { Config } from '../config/settings.js';
import { asOnlyDaemon, noteDaemon } from '../operations/local/daemon-status.js';
import { backUpIfDue } from '../operations/upkeep/backup/automatic.js';
import type { Workspace } from '../operations/workspace.js';
import { type Instant, instantOf } from '../schema/day.js';
import { deviceHolds } from '../sides/guard/device-holds.js';
import { Agenda } from './agenda.js';
import { type DaemonEvent, failureOf, type WorkspaceEvent } from './events.js';
import type { Metrics } from './metrics.js';
import { type Overrides, withOverrides } from './overrides.js';
import { PACE, type Pace, untilNextTick } from './pace.js';
import { Runner } from './runner.js';
import { Serving } from './serving.js';
import { BackupWatch } from './watches/backups.js';
import { ChangeWatch } from './watches/changes.js';
import { ConfigWatch } from './watches/config.js';
import { RemoteWatches } from './watches/remotes.js';
import { RepairWatch } from './watches/repairs.js';

export interface DaemonOptions {
  readonly overrides: Overrides;
  /** Given the settings as they are now, since they say how to log. */
  readonly onEvent: (event: WorkspaceEvent, config: Config) => void;
  /** Stops the daemon after the writes under way. */
  readonly signal: AbortSignal;
  /** Breaks off the requests that `signal` lets finish. */
  readonly cutOff: AbortSignal;
  readonly pace?: Pace;
  readonly metrics?: Metrics | undefined;
}

/** How long after the last write the store is tidied. */
const QUIET_MILLISECONDS = 10_000;

const meaningOf = (config: Config) => JSON.stringify({ ...config, remotes: [...config.remotes] });

class Daemon {
  private readonly startedAt: Instant;
  private readonly agenda: Agenda;
  private readonly runner: Runner;
  private readonly serving: Serving;
  private readonly watches = {
    backups: new BackupWatch(),
    changes: new ChangeWatch(),
    config: new ConfigWatch(),
    repairs: new RepairWatch(),
    remotes: new RemoteWatches(),
  };
  private lastRunAt: Instant | undefined;
  private untidySince: number | undefined;
  private isConfigBroken = false;
  private storeTrouble: string | undefined;

  constructor(
    private workspace: Workspace,
    private readonly options: DaemonOptions,
  ) {
    const { signal, cutOff, metrics, pace = PACE } = options;
    const shared = { workspace: () => this.workspace, report: (event: DaemonEvent) => this.report(event) };
    this.startedAt = workspace.tree.moment().now;
    this.agenda = new Agenda(this.config, this.now());
    this.runner = new Runner({ ...shared, now: () => this.now(), agenda: this.agenda, signal, cutOff, pace });
    this.serving = new Serving({ ...shared, health: () => this.health(), onWrite: () => this.noteWrite(), metrics });
    metrics?.follow(async () => ({ isHealthy: this.health().ok, failingRemotes: this.agenda.failing.length }));
  }

  async run(): Promise<void> {
    const { signal, cutOff, pace = PACE } = this.options;
    // Each remote's probe listens for it.
    setMaxListeners(0, signal);
    // A store that is damaged or too new is refused at the start.
    await this.workspace.tree.followCalendar();
    await this.serving.start(this.config.daemon);
    try {
      this.report({ event: 'started', schedule: this.config.daemon.schedule, remotes: this.agenda.names });
      await this.announce();
      // Each run tells of them, but without a remote there is none.
      const devices = this.agenda.names.length === 0 ? await this.workspace.tree.read(deviceHolds) : [];
      if (devices.length > 0) this.report({ event: 'held', devices });
      while (!signal.aborted) {
        await this.step();
        await untilNextTick(pace, this.now(), signal);
      }
    } finally {
      this.watches.remotes.close();
      await Promise.all([this.serving.close(cutOff), this.runner.idle]);
    }
    await this.workspace.tree.store.close();
    this.report({ event: 'stopped', isCutShort: false });
  }

  private get config(): Config {
    return withOverrides(this.workspace.config, this.options.overrides);
  }

  private now(): number {
    return this.workspace.tree.settings.clock?.().getTime() ?? Date.now();
  }

  private report(event: DaemonEvent): void {
    if (event.event === 'sync') {
      this.lastRunAt = instantOf(new Date(this.now()));
      this.untidySince ??= this.now();
      this.watches.backups.noteChange();
    }
    this.options.onEvent(event, this.config);
  }

  private noteWrite(): void {
    this.untidySince = this.now();
    this.watches.backups.noteChange();
  }

  /** Anyone may ask for this, so it names no contact, remote or path. */
  private health() {
    return {
      ok: this.storeTrouble === undefined && this.workspace.tree.store.writeFailure === undefined,
      startedAt: this.startedAt,
      lastRunAt: this.lastRunAt ?? null,
      remotes: this.agenda.names.length,
      failingRemotes: this.agenda.failing.length,
      configurationOk: !this.isConfigBroken && !this.serving.isBehind,
    };
  }

  private async announce(): Promise<void> {
    await noteDaemon(this.workspace.home, { startedAt: this.startedAt, url: this.serving.url });
    this.report({ event: 'listening', url: this.serving.url });
  }

  private async step(): Promise<void> {
    const { agenda, runner, watches } = this;
    await this.followConfig();
    await this.workspace.tree.store.retryWriting();
    try {
      if (await this.serving.follow(this.config.daemon)) await this.announce();
      const { atRest } = agenda;
      for (const name of await watches.changes.poll(this.workspace, atRest, this.now())) agenda.want(name, 'change');
      for (const name of await watches.repairs.poll(this.workspace, agenda.failing)) agenda.release(name);
      for (const name of watches.remotes.poll(this.workspace, atRest, agenda.failing)) {
        agenda.release(name);
        agenda.want(name, 'change');
      }
      this.storeTrouble = undefined;
    } catch (error) {
      const failure = failureOf(error);
      if (failure.message !== this.storeTrouble) this.report({ event: 'trouble', about: 'store', failure });
      this.storeTrouble = failure.message;
      return;
    }
    const now = this.now();
    if (this.untidySince !== undefined && Math.abs(now - this.untidySince) >= QUIET_MILLISECONDS) {
      this.untidySince = undefined;
      runner.enqueue(() => this.workspace.tree.store.compact());
    }
    agenda.advance(now);
    runner.begin(agenda.take(now));
    if (watches.backups.poll(now, !agenda.isBusy)) runner.enqueue(() => this.backUp());
  }

  private async backUp(): Promise<void> {
    const outcome = await backUpIfDue(this.workspace, this.options.signal);
    this.watches.backups.noteOutcome(outcome?.problem !== undefined);
    if (outcome) this.report({ event: 'backup', ...outcome });
  }

  private async followConfig(): Promise<void> {
    try {
      const workspace = await this.watches.config.poll(this.workspace);
      if (!workspace) return;
      const isNews = this.isConfigBroken || meaningOf(workspace.config) !== meaningOf(this.workspace.config);
      [this.workspace, this.isConfigBroken] = [workspace, false];
      this.agenda.follow(this.config);
      this.serving.forgetFailure();
      if (isNews) this.report({ event: 'reloaded' });
    } catch (error) {
      this.isConfigBroken = true;
      this.report({ event: 'trouble', about: 'configuration', failure: failureOf(error) });
    }
  }
}

/** Syncs and serves until it is told to stop. It throws only if it cannot start, or cannot tidy up at the end. */
export function runDaemon(workspace: Workspace, options: DaemonOptions): Promise<void> {
  return asOnlyDaemon(workspace.home, () => new Daemon(workspace, options).run());
}
