import { setMaxListeners } from 'node:events';
import { isSameJson } from '../../base/same-json.js';
import { loadConfig } from '../../config/file.js';
import { readIfThere } from '../../config/private-file.js';
import type { Config } from '../../config/settings.js';
import { DEFAULT_WORKSPACE } from '../../config/workspace-name.js';
import type { Host } from '../../operations/hosted/host.js';
import { ensureWorkspace, workspacesOf } from '../../operations/hosted/workspaces.js';
import type { Workspace } from '../../operations/workspace.js';
import { type Instant, instantOf } from '../../schema/day.js';
import { noteRunning, runningDaemons } from '../../store/postgres/daemons.js';
import type { Lock } from '../../store/postgres/locks.js';
import { JobQueue } from '../../store/postgres/queue.js';
import { countDue, markAllDue, offerDue } from '../../store/postgres/schedules.js';
import { checkSchema, NewerSchema } from '../../store/postgres/schema.js';
import { totalUsage } from '../../store/postgres/workspaces.js';
import type { DaemonOptions } from '../daemon.js';
import { failureOf, type WorkspaceEvent } from '../events.js';
import { withOverrides } from '../overrides.js';
import { PACE, untilNextTick } from '../pace.js';
import { Serving } from '../serving.js';
import { TextWatch } from '../watches/config.js';
import { Workers } from './workers.js';

/** One of any number of daemons on a database. Each serves every workspace, and takes its share of the syncs. */
class HostedDaemon {
  private readonly startedAt: Instant;
  private readonly serving: Serving;
  private readonly workers: Workers;
  private readonly fileWatch = new TextWatch();
  private presence: Lock | undefined;
  private lastRunAt: Instant | undefined;
  private isConfigBroken = false;
  private trouble: string | undefined;
  private schemaTrouble: NewerSchema | undefined;

  constructor(
    private readonly host: Host,
    private readonly queue: JobQueue,
    /** The default one, as it was at the start. */
    workspace: Workspace,
    private readonly options: DaemonOptions,
  ) {
    const { signal, cutOff, overrides, metrics, pace = PACE } = options;
    const report = (event: WorkspaceEvent) => this.report(event);
    this.startedAt = instantOf(new Date(this.now()));
    this.workers = new Workers(queue, { host, overrides, report, now: () => this.now(), signal, cutOff, pace });
    this.serving = new Serving({
      workspace: () => ({ ...workspace, config: this.config }),
      workspaceNamed: (name) => this.served(name),
      workspacesOf: (email) => workspacesOf(host, email),
      ensureWorkspace: (name) => ensureWorkspace(host, name),
      report,
      health: () => this.health(),
      metrics,
    });
    metrics?.follow(async () => ({
      isHealthy: this.health().ok,
      jobs: this.workers.count,
      roundTrips: host.database.roundTrips,
      ...(await Promise.all([totalUsage(host.database), countDue(host.database)]).then(
        ([usage, due]) => ({ ...usage, due }),
        () => ({}),
      )),
    }));
  }

  async run(): Promise<void> {
    const { signal, cutOff, pace = PACE } = this.options;
    const { database } = this.host;
    setMaxListeners(0, signal, cutOff);
    await this.serving.start(this.config.daemon);
    try {
      // Its schedule may be another than the last daemon's. If none is running, syncs may also have been missed.
      await markAllDue(database, { afresh: (await runningDaemons(database)).length === 0 });
      await this.showPresence();
      this.report({ event: 'started', schedule: this.config.daemon.schedule, remotes: [], database: database.place });
      this.report({ event: 'listening', url: this.serving.url });
      while (!signal.aborted) {
        await this.step();
        await untilNextTick(pace, this.now(), signal);
      }
    } finally {
      await Promise.all([this.serving.close(cutOff), this.workers.idle()]);
      await this.presence?.release();
    }
  }

  get config(): Config {
    return withOverrides(this.host.machine, this.options.overrides);
  }

  private now(): number {
    return this.host.options.clock?.().getTime() ?? Date.now();
  }

  /** Whoever reaches a workspace through the server is not the operator. */
  private async served(name: string): Promise<Workspace | undefined> {
    if (this.schemaTrouble) throw this.schemaTrouble;
    const workspace = await this.host.find(name);
    return workspace && { ...workspace, isGuest: true };
  }

  private report(event: WorkspaceEvent): void {
    if (event.event === 'sync') this.lastRunAt = instantOf(new Date(this.now()));
    this.options.onEvent(event, this.config);
  }

  /** Anyone may ask for this. A remote that fails is its workspace's trouble, and not the daemon's. */
  private health() {
    return {
      ok: this.trouble === undefined && this.presence?.lost.aborted === false,
      startedAt: this.startedAt,
      lastRunAt: this.lastRunAt ?? null,
      configurationOk: !this.isConfigBroken && !this.serving.isBehind,
    };
  }

  private async showPresence(): Promise<void> {
    const { database } = this.host;
    const [old, presence] = [this.presence, await database.locks.presence()];
    try {
      await noteRunning(database, presence, {
        pid: process.pid,
        url: this.serving.url ?? null,
        startedAt: this.startedAt,
      });
      this.presence = presence;
    } finally {
      await (this.presence === presence ? old : presence)?.release();
    }
  }

  private async step(): Promise<void> {
    const { database } = this.host;
    await this.followConfig();
    try {
      if (await this.serving.follow(this.config.daemon)) {
        this.report({ event: 'listening', url: this.serving.url });
        await this.showPresence();
      }
      if (this.presence?.lost.aborted) await this.showPresence();
      await checkSchema(database, database.place);
      await this.queue.add(await offerDue(database));
      this.workers.fill();
      if (this.trouble !== undefined) this.report({ event: 'recovered' });
      [this.trouble, this.schemaTrouble] = [undefined, undefined];
    } catch (error) {
      const failure = failureOf(error);
      if (failure.message !== this.trouble) this.report({ event: 'trouble', about: 'store', failure });
      this.trouble = failure.message;
      if (error instanceof NewerSchema) this.schemaTrouble = error;
    }
  }

  private async followConfig(): Promise<void> {
    const { host } = this;
    if (!this.fileWatch.isNew(await readIfThere(host.home.configFile).then((text) => `=${text ?? ''}`, String))) return;
    try {
      const machine = await loadConfig(host.home);
      const isNews = this.isConfigBroken || !isSameJson(machine, host.machine);
      [host.machine, this.isConfigBroken] = [machine, false];
      this.serving.forgetFailure();
      if (!isNews) return;
      this.report({ event: 'reloaded' });
      // Without the database, a new schedule still takes effect after each workspace's next sync.
      await markAllDue(host.database, { afresh: false }).catch(() => {});
    } catch (error) {
      this.isConfigBroken = true;
      this.report({ event: 'trouble', about: 'configuration', failure: failureOf(error) });
    }
  }
}

/** Syncs and serves every workspace until it is told to stop, and then closes the host. It throws only if it cannot start. */
export async function runHostedDaemon(host: Host, options: DaemonOptions): Promise<void> {
  let queue: JobQueue | undefined;
  try {
    queue = await JobQueue.open(host.database);
    const daemon = new HostedDaemon(
      host,
      queue,
      await host.get(DEFAULT_WORKSPACE, { toleratesBrokenConfig: true }),
      options,
    );
    await daemon.run();
    options.onEvent({ event: 'stopped', isCutShort: false }, daemon.config);
  } finally {
    await queue?.close();
    await host.close();
  }
}
