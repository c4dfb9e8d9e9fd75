import PgBoss from 'pg-boss';
import type { Database } from './database.js';

const QUEUE = 'sync';
const SETUP_LOCK = '0, 2';

export interface Job {
  readonly id: string;
  readonly workspace: string;
}

/** The workspaces that wait for a daemon, in pg-boss. Each waits once at most, and goes to one daemon. */
export class JobQueue {
  private constructor(private readonly boss: PgBoss) {}

  static async open(database: Database): Promise<JobQueue> {
    const boss = new PgBoss({
      db: { executeSql: async (text, values) => ({ rows: await database.query(text, values) }) },
      schema: 'tempodex_jobs',
      schedule: false,
      deleteAfterDays: 1,
    });
    // These are failures of its housekeeping, for want of the database. The daemon's own look reports that.
    boss.on('error', () => {});
    await database.transaction(async (session) => {
      await session.query(`select pg_advisory_xact_lock(${SETUP_LOCK})`);
      await boss.start();
      // A job is not retried, because a workspace that is still due is offered again.
      await boss.createQueue(QUEUE, { name: QUEUE, policy: 'short', retryLimit: 0 });
    });
    return new JobQueue(boss);
  }

  async add(workspaces: readonly string[]): Promise<void> {
    if (workspaces.length === 0) return;
    await this.boss.insert(
      workspaces.map((workspace) => ({ name: QUEUE, data: { workspace }, singletonKey: workspace })),
    );
  }

  /** The oldest jobs. pg-boss gives none when the database is away. */
  async take(most: number): Promise<Job[]> {
    const jobs = await this.boss.fetch<{ workspace: string }>(QUEUE, { batchSize: most });
    return jobs.map(({ id, data }) => ({ id, workspace: data.workspace }));
  }

  async finish({ id }: Job): Promise<void> {
    await this.boss.deleteJob(QUEUE, id);
  }

  close(): Promise<void> {
    return this.boss.stop({ graceful: false, close: false });
  }
}
