import type { Job, JobQueue } from '../../store/postgres/queue.js';
import { WorkspaceRemoved } from '../../store/postgres/workspaces.js';
import { failureOf, type WorkspaceEvent } from '../events.js';
import { type JobContext, runJob } from './job.js';

/** A job that has outlasted `Pace.gather` mostly waits for a remote, so it gives up its place and goes on. */
const MOST_JOBS = { fresh: 8, all: 256 };

interface WorkersContext extends Omit<JobContext, 'report'> {
  readonly report: (event: WorkspaceEvent) => void;
}

/** Takes jobs from the queue as long as this daemon has room for them. */
export class Workers {
  private readonly running = new Set<Promise<void>>();
  private readonly fresh = new Set<Job>();
  private taking: Promise<void> | undefined;

  constructor(
    private readonly queue: JobQueue,
    private readonly context: WorkersContext,
  ) {}

  get count(): number {
    return this.running.size;
  }

  fill(): void {
    const room = Math.min(MOST_JOBS.fresh - this.fresh.size, MOST_JOBS.all - this.running.size);
    if (this.taking || room <= 0 || this.context.signal.aborted) return;
    this.taking = this.queue
      .take(room)
      .catch(() => [])
      .then((jobs) => {
        this.taking = undefined;
        for (const job of jobs) this.begin(job);
        if (jobs.length === room) this.fill();
      });
  }

  /** Resolves once every job is over. Call it after the daemon's signal has fired. */
  async idle(): Promise<void> {
    await this.taking;
    await Promise.all(this.running);
  }

  private begin(job: Job): void {
    const makeRoom = () => {
      this.fresh.delete(job);
      this.fill();
    };
    this.fresh.add(job);
    const timer = setTimeout(makeRoom, this.context.pace.gather);
    const running = this.run(job).finally(() => {
      clearTimeout(timer);
      this.running.delete(running);
      makeRoom();
    });
    this.running.add(running);
  }

  private async run(job: Job): Promise<void> {
    const { workspace } = job;
    const { report } = this.context;
    try {
      await runJob(workspace, { ...this.context, report: (event) => report({ ...event, workspace }) });
      await this.queue.finish(job);
    } catch (error) {
      if (!(error instanceof WorkspaceRemoved))
        report({ event: 'trouble', about: 'store', failure: failureOf(error), workspace });
    }
  }
}
