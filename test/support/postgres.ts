import { afterAll, onTestFinished } from 'vitest';
import { Host } from '../../src/operations/hosted/host.js';
import { temporaryFolder } from './folders.js';
import { POSTGRES_PROGRAMS, startPostgres } from './postgres-server.js';
import { canRun } from './programs.js';

/** Whether the tests that need PostgreSQL can run. If not it says so, or fails under TEMPODEX_REQUIRE_PEERS=1. */
export const hasPostgres = canRun(POSTGRES_PROGRAMS ? [] : ['PostgreSQL']);

let started: ReturnType<typeof startPostgres> | undefined;
afterAll(async () => (await started)?.stop());

/** The test file's server, started when it is first needed. A crash of the server alone loses nothing without fsync. */
export function postgres() {
  started ??= startPostgres(['fsync=off']);
  return started;
}

/** The environment of an installation on an empty database. */
export const newDatabase = async (how?) => (await postgres()).newDatabase(how);

/** A host with connections and a home of its own, as another machine's process has. */
export async function openHost(env, options = {}) {
  const host = await Host.open({ ...options, env: { TEMPODEX_HOME: temporaryFolder(), ...env } });
  onTestFinished(() => host.close());
  return host;
}

/** Gives a function that opens the store of one empty workspace, each time as another process would. */
export async function postgresStores() {
  const env = await newDatabase();
  return async () => (await (await openHost(env)).get('default')).store;
}
