import { setImmediate as nextTurn } from 'node:timers/promises';
import type { PoolClient, QueryResult } from 'pg';

/** The server ends a session that is silent for this long, and so frees the locks of a process that is frozen. */
export const SILENCE_MILLISECONDS = 30_000;
const HEARTBEAT_MILLISECONDS = 5000;
/** How long work that needs no statement may keep the process to itself. */
const TURN_MILLISECONDS = 50;

/** A statement that is run often. Each connection plans it once. */
export interface Prepared {
  readonly name: string;
  readonly text: string;
}

/** Where statements can be run: one connection, or any that is free. */
export interface Sql {
  /** Without values, the text may hold several statements. The rows are then those of all, in order. */
  query<Row>(statement: string | Prepared, values?: readonly unknown[]): Promise<Row[]>;
}

interface SessionEvents {
  onStatement(): void;
  /** Gives the error to throw for one of the driver's. */
  worded(error: unknown): Error;
}

/** One connection, from when it is taken from the pool until it is given back. */
export class Session implements Sql {
  private readonly losing = new AbortController();
  private readonly heartbeat = setInterval(() => this.query('select').catch(() => {}), HEARTBEAT_MILLISECONDS).unref();
  private queue: Promise<unknown> = Promise.resolve();
  private turnBegan = performance.now();
  private isReleased = false;
  /** Fires when the connection has failed, or a statement has. Either way its transaction and its locks are over. */
  readonly lost: AbortSignal = this.losing.signal;

  constructor(
    private readonly client: PoolClient,
    private readonly events: SessionEvents,
  ) {
    client.on('error', this.lose);
  }

  query<Row>(statement: string | Prepared, values?: readonly unknown[]): Promise<Row[]> {
    const rows = this.queue.then(() => this.run<Row>(statement, values));
    this.queue = rows.catch(() => {});
    return rows;
  }

  /** Lets timers and other workspaces' requests run, if they have had to wait. */
  async giveWay(): Promise<void> {
    if (performance.now() - this.turnBegan < TURN_MILLISECONDS) return;
    await nextTurn();
    this.turnBegan = performance.now();
  }

  release(): void {
    if (this.isReleased) return;
    this.isReleased = true;
    clearInterval(this.heartbeat);
    this.client.off('error', this.lose);
    this.client.release(this.lost.aborted);
  }

  private readonly lose = (error: unknown): void => {
    if (!this.lost.aborted) this.losing.abort(this.events.worded(error));
    this.release();
  };

  private async run<Row>(statement: string | Prepared, values: readonly unknown[] | undefined): Promise<Row[]> {
    this.lost.throwIfAborted();
    // By now the connection may be in another workspace's transaction.
    if (this.isReleased) throw new TypeError('A transaction was used after its end.');
    this.events.onStatement();
    try {
      const named = typeof statement === 'string' ? { text: statement } : statement;
      const results: QueryResult | QueryResult[] = await this.client.query({ ...named, values: values && [...values] });
      this.turnBegan = performance.now();
      return [results].flat().flatMap(({ rows }) => rows);
    } catch (error) {
      this.lose(error);
      throw this.lost.reason;
    }
  }
}
