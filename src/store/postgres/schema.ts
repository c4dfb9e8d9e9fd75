import { TempodexError } from '../../base/errors.js';
import type { Sql } from './session.js';

/** Each is run once, in order. One that has been released is never changed. docs/internals/postgres.md explains them. */
const MIGRATIONS: readonly string[] = [
  `create schema if not exists tempodex;
  create table tempodex.migrations (version integer primary key, applied_at timestamptz not null default now());
  create sequence tempodex.spaces;
  create table tempodex.workspaces (
    id integer generated always as identity primary key,
    name text collate "C" not null unique,
    created_at timestamptz not null default now(),
    space bigint not null default nextval('tempodex.spaces'),
    version uuid not null default gen_random_uuid(),
    contacts bigint not null default 0,
    bytes bigint not null default 0,
    max_contacts bigint,
    max_bytes bigint
  ) with (fillfactor = 50);
  create table tempodex.entries (
    space bigint not null,
    table_name text collate "C" not null,
    key text collate "C" not null,
    long_key text,
    value text not null,
    is_contact boolean not null,
    primary key (space, table_name, key)
  );
  create index on tempodex.entries (key) where table_name = 'members';
  create table tempodex.blobs (
    space bigint not null,
    name text collate "C" not null,
    bytes bytea not null,
    primary key (space, name)
  );
  create table tempodex.kept_spaces (
    workspace integer not null references tempodex.workspaces on delete cascade,
    space bigint not null,
    primary key (workspace, space)
  );
  create table tempodex.notes (
    workspace integer not null references tempodex.workspaces on delete cascade,
    name text not null,
    value text not null,
    primary key (workspace, name)
  );
  create table tempodex.secrets (
    workspace integer not null references tempodex.workspaces on delete cascade,
    name text not null,
    sealed text not null,
    primary key (workspace, name)
  );
  create table tempodex.schedules (
    workspace integer primary key references tempodex.workspaces on delete cascade,
    due_at timestamptz,
    changed_at timestamptz,
    offered_at timestamptz,
    mended text[] not null default '{}',
    agenda text
  );
  create index on tempodex.schedules (least(due_at, changed_at));
  create table tempodex.daemons (
    holder bigint primary key,
    pid integer not null,
    url text,
    started_at text not null
  );
  insert into tempodex.workspaces (name) values ('default')`,
];

/** Workspaces' locks have a positive first key. */
const MIGRATION_LOCK = '0, 1';

async function versionOf(sql: Sql): Promise<number> {
  const exists = `select from pg_tables where schemaname = 'tempodex' and tablename = 'migrations'`;
  return (await sql.query(exists)).length === 0 ? 0 : appliedVersion(sql);
}

async function appliedVersion(sql: Sql): Promise<number> {
  const [row] = await sql.query<{ version: number }>('select max(version) as version from tempodex.migrations');
  return row?.version ?? 0;
}

/** The refusal to use a database that a newer tempodex has migrated. */
export class NewerSchema extends TempodexError {}

function refuseNewer(version: number, place: string): void {
  if (version <= MIGRATIONS.length) return;
  const message = `The database at ${place} has schema ${version}, from a newer tempodex; this one knows ${MIGRATIONS.length}.`;
  throw new NewerSchema('store', message, { hint: 'Upgrade tempodex. Nothing was changed.' });
}

/** Throws if a newer tempodex has migrated the database since it was opened. */
export async function checkSchema(sql: Sql, place: string): Promise<void> {
  refuseNewer(await appliedVersion(sql), place);
}

async function refuseOtherEncoding(sql: Sql, place: string): Promise<void> {
  const [row] = await sql.query<{ server_encoding: string }>('show server_encoding');
  if (row?.server_encoding === 'UTF8') return;
  throw new TempodexError('config', `The database at ${place} is in ${row?.server_encoding}, and names need UTF8.`, {
    hint: 'Make another with `createdb --encoding UTF8 --template template0 NAME`.',
  });
}

/** Brings the schema up to date, in the caller's transaction. Of several that start at once, one does the work. */
export async function migrate(sql: Sql, place: string): Promise<void> {
  if ((await versionOf(sql)) === MIGRATIONS.length) return;
  await sql.query(`select pg_advisory_xact_lock(${MIGRATION_LOCK})`);
  const version = await versionOf(sql);
  refuseNewer(version, place);
  await refuseOtherEncoding(sql, place);
  for (const [index, statements] of MIGRATIONS.entries()) {
    if (index >= version) await sql.query(`${statements}; insert into tempodex.migrations values (${index + 1})`);
  }
}
