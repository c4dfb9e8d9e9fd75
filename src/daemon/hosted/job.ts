// A job does for one workspace what a daemon on lowdb does all the time, until none of its remotes is under way. Then
// it leaves its agenda in the database, with the time at which the workspace next needs a daemon.

import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { DateTime } from 'luxon';
import type { Config } from '../../config/settings.js';
import type { Host, HostedWorkspace } from '../../operations/hosted/host.js';
import { reloaded, type Workspace } from '../../operations/workspace.js';
import { DatabaseError } from '../../store/postgres/database.js';
import { beginJob, type Claim, endJob } from '../../store/postgres/schedules.js';
import { WorkspaceRemoved } from '../../store/postgres/workspaces.js';
import { Agenda } from '../agenda.js';
import { type DaemonEvent, failureOf, type Report } from '../events.js';
import { type Overrides, withOverrides } from '../overrides.js';
import type { Pace } from '../pace.js';
import { Runner } from '../runner.js';
import { ChangeWatch } from '../watches/changes.js';
import { ConfigWatch } from '../watches/config.js';
import { RepairWatch } from '../watches/repairs.js';

export interface JobContext {
  readonly host: Host;
  readonly overrides: Overrides;
  readonly report: Report;
  readonly now: () => number;
  readonly signal: AbortSignal;
  readonly cutOff: AbortSignal;
  readonly pace: Pace;
}

/** A signal that fires with any of these, or with `ended`. `AbortSignal.any` leaks on Node 20. */
function anyOf(leaders: readonly AbortSignal[], ended: AbortSignal): AbortSignal {
  const follower = new AbortController();
  setMaxListeners(0, follower.signal);
  ended.addEventListener('abort', () => follower.abort());
  for (const leader of leaders) {
    if (leader.aborted) follower.abort();
    leader.addEventListener('abort', () => follower.abort(), { signal: ended });
  }
  return follower.signal;
}

class Job {
  private readonly agenda: Agenda;
  private readonly runner: Runner;
  private readonly watches = { changes: new ChangeWatch(), config: new ConfigWatch(), repairs: new RepairWatch() };
  private readonly ended = new AbortController();
  private readonly signal: AbortSignal;
  private wake = new AbortController();

  constructor(
    private workspace: Workspace,
    private readonly claim: Claim,
    private readonly context: JobContext,
    lockLost: AbortSignal,
  ) {
    const signal = anyOf([context.signal, lockLost], this.ended.signal);
    const cutOff = anyOf([context.cutOff, lockLost], this.ended.signal);
    this.signal = signal;
    this.agenda = new Agenda(this.config, context.now());
    if (claim.agenda !== null) this.agenda.resume(JSON.parse(claim.agenda), this.config);
    const report = (event: DaemonEvent) => {
      context.report(event);
      this.wake.abort();
    };
    this.runner = new Runner({
      ...context,
      workspace: () => this.workspace,
      agenda: this.agenda,
      report,
      signal,
      cutOff,
    });
    signal.addEventListener('abort', () => this.wake.abort());
  }

  /** Returns the agenda to keep, and how long the workspace can be left alone. */
  async run(): Promise<{ agenda: string; milliseconds: number | undefined }> {
    const { agenda, signal } = this;
    const { pace, now } = this.context;
    try {
      await this.releaseMended();
      do {
        this.wake = new AbortController();
        await this.step();
        if (agenda.isBusy) await sleep(pace.tick, undefined, { signal: this.wake.signal }).catch(() => {});
      } while (agenda.isBusy && !signal.aborted);
      await this.runner.idle;
    } finally {
      // After a failure, nothing of the job may outlive its lock.
      this.ended.abort();
      await this.runner.idle;
    }
    agenda.advance(now());
    const { saved, dueAt } = agenda.suspend();
    // A range starts or ends at midnight, whatever the schedule.
    const midnight = DateTime.fromMillis(now(), { zone: this.config.timeZone }).endOf('day').toMillis() + 1;
    const milliseconds = dueAt === undefined ? undefined : Math.max(0, Math.min(dueAt, midnight) - now());
    return { agenda: JSON.stringify(saved), milliseconds };
  }

  private get config(): Config {
    return withOverrides(this.workspace.config, this.context.overrides);
  }

  /** Since the last job a remote may have got a new login, or have been synced by hand. */
  private async releaseMended(): Promise<void> {
    const { failing } = this.agenda;
    if (failing.length === 0) return;
    const lastSyncs = await this.workspace.status.lastSyncs();
    const hasSucceeded = (name: string) => lastSyncs.has(name) && !lastSyncs.get(name)?.error;
    for (const name of failing) if (this.claim.mended.includes(name) || hasSucceeded(name)) this.agenda.release(name);
  }

  private async step(): Promise<void> {
    const { agenda, watches } = this;
    const { now } = this.context;
    const changed = await watches.config.poll(this.workspace);
    if (changed) {
      this.workspace = changed;
      agenda.follow(this.config);
    }
    const { atRest } = agenda;
    for (const name of await watches.changes.poll(this.workspace, atRest, now())) agenda.want(name, 'change');
    for (const name of await watches.repairs.poll(this.workspace, agenda.failing)) agenda.release(name);
    agenda.advance(now());
    this.runner.begin(agenda.take(now()));
  }
}

/** How long a workspace whose settings or entries cannot be read is left alone, unless it changes. */
const TROUBLE_PAUSE_MILLISECONDS = 15 * 60_000;

async function runLocked(opened: HostedWorkspace, context: JobContext, lockLost: AbortSignal): Promise<void> {
  const { id, store } = opened;
  const claim = await beginJob(context.host.database, id);
  if (!claim) return;
  let next: { agenda: string | null; milliseconds: number | undefined };
  try {
    next = await new Job(await reloaded(opened), claim, context, lockLost).run();
  } catch (error) {
    if (error instanceof DatabaseError || error instanceof WorkspaceRemoved || lockLost.aborted) throw error;
    context.report({ event: 'trouble', about: 'store', failure: failureOf(error) });
    next = { agenda: claim.agenda, milliseconds: TROUBLE_PAUSE_MILLISECONDS };
  }
  await store.locked((session) => endJob(session, id, next.agenda, next.milliseconds));
}

/** Does nothing if the workspace has a job under way, here or elsewhere. If it throws, the workspace stays due. */
export async function runJob(name: string, context: JobContext): Promise<void> {
  const workspace = await context.host.find(name, { isApart: true, toleratesBrokenConfig: true });
  await workspace?.store.ifFree('job', (lost) => runLocked(workspace, context, lost));
}
