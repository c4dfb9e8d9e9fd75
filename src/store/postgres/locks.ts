// Locks for long work, such as a sync, are PostgreSQL's advisory locks, which end with the connection that took them.
// A process takes all of its own on one connection. That connection also locks a random number, its `holder`, so any
// transaction can ask the server whether the connection still lives, and with it the locks.
import { createHash, randomInt } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import type { Session } from './session.js';

export interface Lock {
  readonly holder: number;
  /** Fires when this process learns that it has lost the lock. The server may know sooner: see `livesSql`. */
  readonly lost: AbortSignal;
  /** It never fails. */
  release(): Promise<void>;
}

interface Line {
  readonly session: Session;
  readonly holder: number;
}

/** An SQL condition: the connection of this holder is open. */
export const livesSql = (holder: number | string) => `not pg_try_advisory_xact_lock_shared(${holder})`;

export class Locks {
  private line: Promise<Line> | undefined;
  private users = 0;
  /** The server lets a connection take its own lock again, so within the process they are kept apart here. */
  private readonly taken = new Set<string>();

  constructor(private readonly connect: () => Promise<Session>) {}

  /** Takes a workspace's lock of this name, unless somebody has it. */
  async tryLock(workspace: number, name: string): Promise<Lock | undefined> {
    const key = `${workspace}, ${createHash('sha1').update(name).digest().readUInt32BE() >>> 1}`;
    if (this.taken.has(key)) return undefined;
    this.taken.add(key);
    let lock: Lock | undefined;
    try {
      lock = await this.take(`select where pg_try_advisory_lock(${key})`, `select pg_advisory_unlock(${key})`);
    } finally {
      if (!lock) this.taken.delete(key);
    }
    const release = lock?.release;
    return lock && { ...lock, release: async () => release?.().finally(() => this.taken.delete(key)) };
  }

  /** A lock that keeps nobody out, and only shows that this process lives. */
  async presence(): Promise<Lock> {
    return (await this.take('select', 'select')) as Lock;
  }

  private async take(locking: string, unlocking: string): Promise<Lock | undefined> {
    this.users++;
    let isHeld = false;
    try {
      this.line ??= this.open();
      const { session, holder } = await this.line;
      isHeld = (await session.query(locking)).length > 0;
      const release = async () => {
        await session.query(unlocking).catch(() => {});
        await this.leave();
      };
      return isHeld ? { holder, lost: session.lost, release } : undefined;
    } finally {
      if (!isHeld) await this.leave();
    }
  }

  private open(): Promise<Line> {
    const forget = () => {
      if (this.line === line) this.line = undefined;
    };
    const line = this.connect().then(async (session) => {
      const holder = randomInt(2 ** 32, 2 ** 47);
      setMaxListeners(0, session.lost);
      session.lost.addEventListener('abort', forget);
      await session.query(`select pg_advisory_lock(${holder})`);
      return { session, holder };
    });
    line.catch(forget);
    return line;
  }

  /** The last user gives the connection back. */
  private async leave(): Promise<void> {
    this.users--;
    if (this.users > 0) return;
    const { line } = this;
    this.line = undefined;
    const session = (await line?.catch(() => undefined))?.session;
    await session?.query('select pg_advisory_unlock_all()').catch(() => {});
    session?.release();
  }
}
