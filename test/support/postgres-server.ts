import { execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';

const DEBIAN = '/usr/lib/postgresql';
const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => Number(b) - Number(a)) : [];
const folders = [
  ...versions.map((version) => join(DEBIAN, version, 'bin')),
  ...(process.env.PATH ?? '').split(delimiter),
];

/** The folder of PostgreSQL's server programs, if they are installed. */
export const POSTGRES_PROGRAMS = folders.find((folder) => existsSync(join(folder, 'initdb')));

export async function unusedPort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Runs SQL on a connection of its own, and gives the rows. */
export async function runSql(url, text, values?) {
  const client = new pg.Client(url);
  client.on('error', () => {});
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

/** PostgreSQL refuses to run as root. */
function serverUser() {
  if (process.getuid?.() !== 0) return {};
  const [uid, gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'postgres'])));
  return { uid, gid };
}

/** A real server on loopback, with its files in a temporary folder. `settings` are such as `fsync=off`. */
export async function startPostgres(settings = []) {
  const [folder, port, user] = [mkdtempSync(join(tmpdir(), 'tempodex-postgres-')), await unusedPort(), serverUser()];
  if (user.uid) chownSync(folder, user.uid, user.gid);
  const options = { ...user, cwd: folder, stdio: 'ignore' };
  const flags = ['-D', 'data', '-U', 'u', '-A', 'trust', '-E', 'UTF8', '--no-locale', '--no-sync'];
  await once(spawn(join(POSTGRES_PROGRAMS, 'initdb'), flags, options), 'exit');
  const urlOf = (database) => `postgres://u@127.0.0.1:${port}/${database}`;
  let [server, databases] = [undefined, 0];

  async function start() {
    const given = ['unix_socket_directories=', ...settings].flatMap((setting) => ['-c', setting]);
    server = spawn(
      join(POSTGRES_PROGRAMS, 'postgres'),
      ['-D', 'data', '-h', '127.0.0.1', '-p', port, ...given],
      options,
    );
    while (!(await runSql(urlOf('postgres'), 'select').catch(() => undefined))) {
      if (server.exitCode !== null) throw new Error('PostgreSQL did not start.');
      await sleep(50);
    }
  }

  /** With no clean shutdown. */
  async function crash() {
    if (server.kill('SIGQUIT')) await once(server, 'exit');
  }

  await start();
  return {
    start,
    crash,
    /** The environment of an installation on an empty database. */
    async newDatabase(how = '') {
      const name = `d${++databases}`;
      await runSql(urlOf('postgres'), `create database ${name} ${how}`);
      return { TEMPODEX_DATABASE_URL: urlOf(name), TEMPODEX_SECRET_KEY: randomBytes(32).toString('base64') };
    },
    async stop() {
      await crash();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
