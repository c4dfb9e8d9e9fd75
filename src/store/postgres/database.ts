import pg from 'pg';
import { messageOf, systemCode, TempodexError } from '../../base/errors.js';
import { EntryCaches } from './entries/cache.js';
import { Locks } from './locks.js';
import { migrate } from './schema.js';
import { type Prepared, Session, SILENCE_MILLISECONDS, type Sql } from './session.js';

const CONNECTIONS = 12;
const CONNECT_MILLISECONDS = 10_000;
/** A statement with no answer by then has met a dead network, since the server gives up on a lock sooner. */
const STATEMENT_MILLISECONDS = 60_000;
const LOCK_MILLISECONDS = 20_000;

/** An acknowledged write must be on disk, whatever the server's default. */
const SESSION_SETTINGS = `
  set idle_in_transaction_session_timeout = ${SILENCE_MILLISECONDS};
  set idle_session_timeout = ${SILENCE_MILLISECONDS};
  set lock_timeout = ${LOCK_MILLISECONDS};
  set default_transaction_isolation = 'read committed';
  select set_config('synchronous_commit', 'on', false) where current_setting('synchronous_commit') = 'off'`;

const HINTS: Readonly<Record<string, string>> = {
  '28000': 'Check the user in TEMPODEX_DATABASE_URL, and that pg_hba.conf lets it in from this machine.',
  '28P01': 'Check the user and the password in TEMPODEX_DATABASE_URL.',
  '3D000': 'Create it with createdb, or name another in TEMPODEX_DATABASE_URL.',
  '42501': 'Make the user in TEMPODEX_DATABASE_URL the owner of the database.',
  '42704': 'tempodex needs PostgreSQL 14 or later.',
  '25006': 'Point TEMPODEX_DATABASE_URL at the primary, not at a standby.',
  '53100': "Make room on the database's disk. What was saved before is intact.",
  '53300': `Raise max_connections: each daemon or command takes up to ${CONNECTIONS}.`,
};
const USUAL_HINT = 'Check that PostgreSQL is running there, and try again. What was saved before is intact.';

/** A failure of the database, or of the way to it. */
export class DatabaseError extends TempodexError {
  /** The server gave up waiting for another's lock. */
  get isLockTimeout(): boolean {
    return systemCode(this.cause) === '55P03';
  }
}

/** The server and the database, without the login. */
function placeOf(url: string): string {
  try {
    if (!/^postgres(?:ql)?:\/\//.test(url)) throw new TypeError('Another scheme');
    const { host, port, database } = new pg.Client({ connectionString: url });
    return `${host}:${port}/${database}`;
  } catch (error) {
    // Neither the value nor the parser's message is shown, since they may hold a password.
    const problem =
      systemCode(error) === 'ENOENT' ? 'names a certificate file that is not there' : 'is not a URL of PostgreSQL';
    throw new TempodexError('config', `TEMPODEX_DATABASE_URL ${problem}.`, {
      hint: 'Write it like postgres://USER:PASSWORD@HOST:5432/DATABASE, with punctuation in the password percent-encoded.',
    });
  }
}

/** One process's connections to the database, with what it remembers of it and the locks that it holds there. */
export class Database implements Sql {
  readonly place: string;
  readonly caches = new EntryCaches();
  readonly locks = new Locks(() => this.connect());
  /** How many times this process has sent statements. */
  roundTrips = 0;
  private readonly pool: pg.Pool;
  private readonly prepared = new WeakSet<pg.PoolClient>();

  private constructor(url: string) {
    this.place = placeOf(url);
    this.pool = new pg.Pool({
      connectionString: url,
      application_name: 'tempodex',
      max: CONNECTIONS,
      connectionTimeoutMillis: CONNECT_MILLISECONDS,
      query_timeout: STATEMENT_MILLISECONDS,
      keepAlive: true,
      allowExitOnIdle: true,
    });
    // The pool drops an idle connection that fails, and a session hears of its own.
    this.pool.on('error', () => {}).on('connect', (client) => client.on('error', () => {}));
  }

  /** Connects, and creates or migrates the schema if need be. */
  static async open(url: string): Promise<Database> {
    const database = new Database(url);
    try {
      await database.transaction((session) => migrate(session, database.place));
      return database;
    } catch (error) {
      await database.close();
      throw error;
    }
  }

  query<Row>(statement: string | Prepared, values?: readonly unknown[]): Promise<Row[]> {
    return this.withSession((session) => session.query<Row>(statement, values));
  }

  /** `work` begins and ends its own transaction. If it throws, that is rolled back. */
  async withSession<Result>(work: (session: Session) => Promise<Result>): Promise<Result> {
    const session = await this.connect();
    try {
      return await work(session);
    } catch (error) {
      await session.query('rollback').catch(() => {});
      throw error;
    } finally {
      session.release();
    }
  }

  transaction<Result>(work: (session: Session) => Promise<Result>): Promise<Result> {
    return this.withSession(async (session) => {
      await session.query('begin');
      const result = await work(session);
      await session.query('commit');
      return result;
    });
  }

  async close(): Promise<void> {
    if (!this.pool.ending) await this.pool.end();
  }

  private async connect(): Promise<Session> {
    const client = await this.pool.connect().catch((error) => Promise.reject(this.worded(error)));
    const session = new Session(client, {
      onStatement: () => this.roundTrips++,
      worded: (error) => this.worded(error),
    });
    if (!this.prepared.has(client)) await session.query(SESSION_SETTINGS);
    this.prepared.add(client);
    return session;
  }

  private worded(cause: unknown): DatabaseError {
    // A host with several addresses fails with an error for each, and no message of its own.
    const reason = messageOf(cause instanceof AggregateError ? cause.errors[0] : cause).replace(/\.$/, '');
    const hint = HINTS[systemCode(cause) ?? ''] ?? USUAL_HINT;
    return new DatabaseError('store', `Cannot use the database at ${this.place}: ${reason}.`, { hint, cause });
  }
}
