import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { TempodexError } from '../../base/errors.js';
import type { Remains, Snapshot, Store, Transaction, ValuesOf, Wanted } from '../store.js';
import { type Database, DatabaseError } from './database.js';
import { columnsOf } from './entries/keys.js';
import { remainsOf, verifyEntries } from './entries/salvage.js';
import { deleteSpaces, newSpace, totalsOf, writeToSpace } from './entries/space.js';
import { decoded, SpaceView } from './entries/view.js';
import { innerStore } from './inner-store.js';
import { type Lock, livesSql } from './locks.js';
import { markChangedSql } from './schedules.js';
import type { Session } from './session.js';
import { checkQuota, type Meter } from './usage.js';
import { deleteKeptSpaces, WORKSPACE_COLUMNS, WorkspaceRemoved, type WorkspaceRow } from './workspaces.js';

const MENTION_AFTER_MILLISECONDS = 2000;
const GIVE_UP_AFTER_MILLISECONDS = 15 * 60_000;
const LONGEST_PAUSE_MILLISECONDS = 100;

const GET_ALL = {
  name: 'get-all',
  text: `select (
      select value from tempodex.entries
      where space = workspaces.space and table_name = wanted.table_name and key = wanted.key
    ) from tempodex.workspaces, unnest($2::text[], $3::text[]) with ordinality as wanted (table_name, key, place)
    where id = $1 order by place`,
};

const keptPlaceOf = (space: string) => `space ${space} of the database`;

function refuseAfterLongWait(began: number, lock: string): void {
  if (performance.now() - began < GIVE_UP_AFTER_MILLISECONDS) return;
  throw new TempodexError('busy', `Another tempodex has held this workspace's ${lock} lock for 15 minutes.`, {
    hint: 'Let it finish, or stop it, and try again.',
  });
}

interface StoreOptions {
  readonly meter: Meter;
  /** Called when another process has held a lock for a while. */
  readonly onWait?: ((lock: string) => void) | undefined;
  /** Called by `close`. */
  readonly onClose?: (() => Promise<void>) | undefined;
}

/** One workspace's store in PostgreSQL. docs/internals/postgres.md describes it. */
export class PostgresStore implements Store {
  /** A database that refuses writes is found out by asking it. */
  readonly writeFailure = undefined;
  /** While any of these is held, a write goes through only if the server agrees that it still is. */
  private readonly held = new Set<Lock>();
  /** Writes wait here and not on the row, where one busy workspace would use up the connections. */
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly database: Database,
    private readonly id: number,
    private readonly options: StoreOptions,
  ) {}

  async retryWriting(): Promise<void> {}

  async getAll<const All extends readonly Wanted[]>(...wanted: All): Promise<ValuesOf<All>> {
    const [tables, keys] = [wanted.map(([table]) => table.name), wanted.map(([, key]) => columnsOf(key).key)];
    const rows = await this.database.query<{ value: string | null }>(GET_ALL, [this.id, tables, keys]);
    if (rows.length < wanted.length) throw new WorkspaceRemoved();
    return wanted.map(([table], index) => {
      const json = rows[index]?.value;
      return json ? decoded(table, json) : undefined;
    }) as ValuesOf<All>;
  }

  read<Result>(work: (snapshot: Snapshot) => Promise<Result>): Promise<Result> {
    const { database, id } = this;
    return database.withSession(async (session) => {
      const [row] = await session.query<WorkspaceRow>(
        `begin isolation level repeatable read read only; select space, version from tempodex.workspaces where id = ${id}`,
      );
      if (!row) throw new WorkspaceRemoved();
      const cache = database.caches.at(id, row.version);
      const result = await work(new SpaceView(session, row.space, cache));
      await session.query('commit');
      database.caches.keep(id, cache);
      return result;
    });
  }

  snapshot<Result>(work: (snapshot: Snapshot) => Promise<Result>): Promise<Result> {
    return this.read(work);
  }

  write<Result>(work: (transaction: Transaction) => Promise<Result>): Promise<Result> {
    const { database, id } = this;
    const { meter } = this.options;
    return this.begun(async (session, row) => {
      const cache = database.caches.at(id, row.version);
      const view = new SpaceView(session, row.space, cache);
      const { result, changes, growth } = await writeToSpace({ sql: session, space: row.space, view, meter }, work);
      if (meter.isEdit(changes)) checkQuota(row, growth);
      if (changes.isEmpty && growth.bytes === 0) await session.query('commit');
      else {
        const version = randomUUID();
        await session.query(
          `update tempodex.workspaces set version = '${version}', contacts = contacts + ${growth.contacts},
            bytes = bytes + ${growth.bytes} where id = ${id}; ${meter.isNews(changes) ? markChangedSql(id) : ''}; commit`,
        );
        cache.advance(changes, version);
      }
      database.caches.keep(id, cache);
      return result;
    });
  }

  /** A transaction that has the workspace's row lock, as a write has, for the rows that are not entries. */
  locked<Result>(work: (session: Session, row: WorkspaceRow) => Promise<Result>): Promise<Result> {
    return this.begun(async (session, row) => {
      const result = await work(session, row);
      await session.query('commit');
      return result;
    });
  }

  async exclusive<Result>(name: string, work: () => Promise<Result>): Promise<Result> {
    const began = performance.now();
    let isMentioned = false;
    for (let pause = 2; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MILLISECONDS)) {
      const done = await this.ifFree(name, work);
      if (done) return done.result;
      refuseAfterLongWait(began, name);
      if (!isMentioned && performance.now() - began > MENTION_AFTER_MILLISECONDS) {
        isMentioned = true;
        this.options.onWait?.(name);
      }
      await sleep(pause * (0.5 + Math.random()));
    }
  }

  /** `exclusive` that does not wait. `work` is given a signal that fires if the lock is lost. */
  async ifFree<Result>(
    name: string,
    work: (lost: AbortSignal) => Promise<Result>,
  ): Promise<{ result: Result } | undefined> {
    const lock = await this.database.locks.tryLock(this.id, name);
    if (!lock) return undefined;
    this.held.add(lock);
    try {
      // A write that the last holder began while it still had the lock ends before this one reads anything.
      await this.locked(async () => {});
      return { result: await work(lock.lost) };
    } finally {
      this.held.delete(lock);
      await lock.release();
    }
  }

  verify(): Promise<void> {
    return this.readAfresh(verifyEntries);
  }

  salvage<Result>(work: (remains: Remains) => Promise<Result>): Promise<Result> {
    return this.readAfresh(async (data) => work(await remainsOf(data)));
  }

  replace(fill: (fresh: Store, old: Store) => Promise<'keep' | 'discard'>): Promise<string | undefined> {
    const { meter } = this.options;
    return this.locked(async (session, row) => {
      const space = await newSpace(session);
      const fate = await fill(innerStore(session, space, meter), innerStore(session, row.space, meter));
      const { contacts, bytes } = await totalsOf(session, space);
      // What is kept was damaged, and no quota stands in the way of its repair.
      const growth = { contacts: contacts - row.contacts, bytes: bytes - row.bytes, contactBytes: bytes - row.bytes };
      if (fate === 'discard') checkQuota(row, growth);
      if (fate === 'discard') await deleteSpaces(session, [row.space]);
      else await session.query('insert into tempodex.kept_spaces values ($1, $2)', [row.id, row.space]);
      await session.query(
        'update tempodex.workspaces set space = $2, version = gen_random_uuid(), contacts = $3, bytes = $4 where id = $1',
        [row.id, space, contacts, bytes],
      );
      await session.query(markChangedSql(row.id));
      return fate === 'keep' ? keptPlaceOf(row.space) : undefined;
    });
  }

  discardReplaced(): Promise<string[]> {
    return this.locked(async (session) => (await deleteKeptSpaces(session, this.id)).map(keptPlaceOf));
  }

  temporary<Result>(work: (empty: Store) => Promise<Result>): Promise<Result> {
    return this.database.withSession(async (session) => {
      await session.query('begin');
      const result = await work(innerStore(session, await newSpace(session), this.options.meter));
      await session.query('rollback');
      return result;
    });
  }

  /** The server's autovacuum does that. */
  async compact(): Promise<void> {}

  async close(): Promise<void> {
    await this.queue;
    await this.options.onClose?.();
  }

  /** What this process remembers says nothing of an entry that was changed behind its back. */
  private readAfresh<Result>(work: (snapshot: Snapshot) => Promise<Result>): Promise<Result> {
    this.database.caches.forget(this.id);
    return this.read(work);
  }

  /** Begins a transaction with the workspace's row locked. `work` ends it, and is run once at most. */
  private begun<Result>(work: (session: Session, row: WorkspaceRow) => Promise<Result>): Promise<Result> {
    const result = this.queue.then(async () => {
      for (const began = performance.now(); ; refuseAfterLongWait(began, 'store')) {
        const done = await this.database.withSession(async (session) => {
          const row = await this.lockRow(session);
          return row && { result: await work(session, row) };
        });
        if (done) return done.result;
      }
    });
    this.queue = result.catch(() => {});
    return result;
  }

  /** Nothing if another has had the row for so long that the server gave up waiting. */
  private async lockRow(session: Session): Promise<WorkspaceRow | undefined> {
    const holders = Array.from(this.held, ({ holder }) => livesSql(holder));
    const fence = holders.length > 0 ? `select where not (${holders.join(' and ')})` : '';
    try {
      const [row, lostLock] = await session.query<WorkspaceRow>(
        `begin; select ${WORKSPACE_COLUMNS} from tempodex.workspaces where id = ${this.id} for no key update; ${fence}`,
      );
      if (row?.id === undefined) throw new WorkspaceRemoved();
      if (!lostLock) return row;
    } catch (error) {
      if (error instanceof DatabaseError && error.isLockTimeout) return undefined;
      throw error;
    }
    throw new TempodexError('store', 'This process lost its lock in the database, and so has stopped writing.', {
      hint: 'Run it again: it carries on where it was. A daemon does so by itself.',
    });
  }
}
