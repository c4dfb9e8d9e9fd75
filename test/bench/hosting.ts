import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { startDouble } from '../support/doubles/carddav.js';
import { otherClient } from '../support/peers.js';
import { POSTGRES_PROGRAMS, runSql, startPostgres } from '../support/postgres-server.js';
import { card, fileName, numbers } from './cards.js';
import { expectOutput, figures, folder, heading, median, row, timed } from './measure.js';
import { filledPeer, REQUESTS, request, startDaemon, tempodex } from './programs.js';

const CONTACTS = 200;
const ROUNDS = 101;
const LOAD = { devices: 200, puts: 10, seconds: 240 };

function within3x(work, ours, lowdb) {
  const ratio = ours.wall / lowdb.wall;
  row(work, figures(ours), figures(lowdb), `${ratio.toFixed(1)}x`, `3x: ${ratio <= 3 ? 'met' : 'MISSED'}`);
}

/** Fills the default workspace by the command, and the others with copies of its rows, so one password opens all. */
async function fill(env, count) {
  const app = tempodex(env);
  await app.load(CONTACTS);
  const { password, path } = JSON.parse((await app.run('device', 'add', 'phone', '--book', 'all', '--json')).output);
  await runSql(
    env.TEMPODEX_DATABASE_URL,
    `create extension pg_stat_statements;
    insert into tempodex.workspaces (name, contacts, bytes)
      select 'w' || number, contacts, bytes from tempodex.workspaces, generate_series(0, ${count - 1}) as number;
    insert into tempodex.entries select copy.space, table_name, key, long_key, value, is_contact
      from tempodex.workspaces as copy, tempodex.entries where copy.name <> 'default' order by 1, 2, 3;
    analyze; checkpoint`,
  );
  return (daemon, number) => {
    const login = { url: daemon.origin + path, user: `phone@w${number}`, password };
    return { ...login, ...otherClient(login.url, login.user, password) };
  };
}

/** The two take turns, so that whatever else the machine does falls on both. */
async function inTurns(rounds, ...works) {
  const results = works.map(() => []);
  for (const round of numbers(rounds))
    for (const [index, work] of works.entries()) results[index].push(await work(round));
  return results.map((all) => all.sort((a, b) => a.wall - b.wall)[all.length >> 1]);
}

async function comparing(env, daemons, phoneOf, count) {
  heading(`${count} workspaces of ${CONTACTS} contacts`, 'Work', 'PostgreSQL', 'lowdb', 'Ratio', 'Target');
  const local = tempodex();
  await local.load(CONTACTS);
  const lowdb = await local.serve();
  const put = (phone, round) => timed(() => phone.put(fileName(CONTACTS + round), card(CONTACTS + round)));
  const [same, alternating, cold, alone] = await inTurns(
    ROUNDS,
    (round) => put(phoneOf(daemons[0], 0), round),
    (round) => put(phoneOf(daemons[round % 2], 1), round),
    (round) => put(phoneOf(daemons[0], 2 + (round % (count - 2))), round),
    (round) => put(lowdb, round),
  );
  await lowdb.stop();
  within3x('A PUT, through one daemon', same, alone);
  within3x('A PUT, through the two by turns', alternating, alone);
  within3x('A PUT, each to another workspace', cold, alone);

  for (const cards of [CONTACTS, CONTACTS * 25]) {
    const server = await filledPeer('radicale', cards);
    await request(server, 'REPORT', REQUESTS.query);
    const pull = async (app) => {
      await app.mount(server);
      return expectOutput(await app.run('sync'), /pulled [\d,]+ new/);
    };
    const pullHosted = async (round) => {
      await tempodex(env).run('workspace', 'add', `pull-${cards}-${round}`);
      return pull(tempodex({ ...env, TEMPODEX_WORKSPACE: `pull-${cards}-${round}` }));
    };
    within3x(`A first pull of ${cards} cards from Radicale`, ...(await inTurns(3, pullHosted, () => pull(tempodex()))));
    await server.stop();
  }
  await runSql(env.TEMPODEX_DATABASE_URL, 'delete from tempodex.schedules');
}

const tokenOf = async (phone) => /sync-token>([^<]+)</.exec(await request(phone, 'REPORT', REQUESTS.changes, '0'))[1];

/** The server counts the statements. Those of the daemons' own ticks are left out by being far rarer than the polls. */
async function polling({ TEMPODEX_DATABASE_URL: url }, daemons, phoneOf) {
  const body = REQUESTS.changes.replace(
    /<([\w:]*sync-token)\s*\/>/,
    `<$1>${await tokenOf(phoneOf(daemons[0], 0))}</$1>`,
  );
  await runSql(url, 'select pg_stat_statements_reset()');
  const polls = ROUNDS * 10;
  const time = await median(polls, (round) =>
    timed(() => request(phoneOf(daemons[round % 2], 0), 'REPORT', body, '0')),
  );
  const [{ calls }] = await runSql(
    url,
    `select sum(calls)::integer as calls from pg_stat_statements where calls > ${polls / 2}`,
  );
  return ['A poll with no change', `${figures(time)}, ${(calls / polls).toFixed(2)} statements`];
}

/** Has the daemon collect its garbage on SIGUSR2, and write down what is left. */
const COLLECTOR = `process.on('SIGUSR2', () => {
  gc();
  require('node:fs').writeFileSync(__filename + '.json', JSON.stringify(process.memoryUsage()));
})`;

async function memory(env, phoneOf, count) {
  const collector = join(folder(), 'collector.cjs');
  writeFileSync(
    collector,
    `require('node:v8').setFlagsFromString('--expose-gc');\nconst gc = require('node:vm').runInNewContext('gc');\n${COLLECTOR}`,
  );
  const daemon = await startDaemon({ ...env, TEMPODEX_HOME: folder(), NODE_OPTIONS: `--require ${collector}` });
  let listed = 0;
  for (const active of [0, count / 50, count / 5, count / 2, count]) {
    for (; listed < active; listed++) await tokenOf(phoneOf(daemon, listed));
    rmSync(`${collector}.json`, { force: true });
    process.kill(daemon.pid, 'SIGUSR2');
    while (!statSync(`${collector}.json`, { throwIfNoEntry: false })?.size) await sleep(50);
    const { rss, heapUsed } = JSON.parse(readFileSync(`${collector}.json`, 'utf8'));
    row(active, ...[rss, heapUsed].map((bytes) => `${Math.round(bytes / 2 ** 20)} MB`));
  }
  await daemon.stop();
}

/** Each device writes its cards, trying the daemons by turns until one acknowledges, as behind a load balancer. */
async function underFaults(postgres, daemons, phoneOf, count) {
  const [acknowledged, deadline] = [[], Date.now() + LOAD.seconds * 1000];
  const total = LOAD.devices * LOAD.puts;
  let failures = 0;
  const device = async (number) => {
    for (const put of numbers(LOAD.puts)) {
      const [workspace, contact] = [number % count, 1000 + number * LOAD.puts + put];
      for (let attempt = number; Date.now() < deadline; attempt++) {
        const sending = phoneOf(daemons[attempt % 2], workspace).put(fileName(contact), card(contact));
        if (
          await sending.then(
            () => acknowledged.push([workspace, contact]),
            () => false,
          )
        )
          break;
        failures++;
        await sleep(250);
      }
    }
  };
  const reach = async (share) => {
    while (acknowledged.length < total * share && Date.now() < deadline) await sleep(5);
  };
  const faults = async () => {
    await reach(1 / 3);
    await daemons[0].stop('SIGKILL');
    await reach(2 / 3);
    await postgres.crash();
    await postgres.start();
  };
  await Promise.all([faults(), ...numbers(LOAD.devices).map(device)]);
  let lost = 0;
  for (const [workspace, contact] of acknowledged)
    if (!(await phoneOf(daemons[1], workspace).get(fileName(contact)))?.includes(`person${contact}@`)) lost++;
  if (lost > 0 || acknowledged.length < total) process.exitCode = 1;
  return [
    `${LOAD.devices} devices, a daemon killed, the database crashed`,
    `${acknowledged.length} of ${total} writes acknowledged, ${failures} attempts failed, ${lost} lost`,
  ];
}

/** How long after a daemon gets this signal in mid-sync another has finished that sync. */
async function takeOver(postgres, signal) {
  const [env, remote] = [
    { ...(await postgres.newDatabase()), TEMPODEX_HOME: folder(), PASSWORD: '' },
    await startDouble(),
  ];
  env.PASSWORD = remote.password;
  const app = tempodex(env);
  await app.mount(remote);
  await app.load(1);
  remote.inject((asked, proceed) => (asked.method === 'PUT' ? 'stall' : proceed()));
  const until = async (isSo) => {
    for (let tries = 0; !(await isSo()); tries++) {
      if (tries > 2400) throw new Error('No daemon took the sync.');
      await sleep(50);
    }
  };
  const first = await startDaemon(env);
  await until(() => remote.requests.some(({ method }) => method === 'PUT'));
  remote.inject();
  const second = await startDaemon(env);
  process.kill(first.pid, signal);
  const time = await timed(() => until(async () => (await remote.list()).length > 0));
  await Promise.all([first.stop('SIGKILL'), second.stop(), remote.stop()]);
  return [`Taking over a sync after ${signal}`, figures(time)];
}

async function withPostgres(work) {
  if (!POSTGRES_PROGRAMS) throw new Error('This part needs PostgreSQL.');
  const postgres = await startPostgres(['shared_preload_libraries=pg_stat_statements']);
  await work(postgres).finally(postgres.stop);
}

function withTwoDaemons(count, work) {
  return withPostgres(async (postgres) => {
    const env = await postgres.newDatabase();
    const phoneOf = await fill(env, count);
    const daemons = await Promise.all([1, 2].map(() => startDaemon({ ...env, TEMPODEX_HOME: folder() })));
    await work({ postgres, env, phoneOf, daemons }).finally(() => Promise.all(daemons.map(({ stop }) => stop())));
  });
}

export const hosting = (count) =>
  withTwoDaemons(count, async ({ env, phoneOf, daemons }) => {
    await comparing(env, daemons, phoneOf, count);
    row(...(await polling(env, daemons, phoneOf)), '', '', '3 statements');
  });

export const remembering = (count) =>
  withPostgres(async (postgres) => {
    const env = await postgres.newDatabase();
    const phoneOf = await fill(env, count);
    const [{ size }] = await runSql(
      env.TEMPODEX_DATABASE_URL,
      `select pg_size_pretty(pg_total_relation_size('tempodex.entries')) as size`,
    );
    heading(`A daemon's memory, with ${count} workspaces in ${size}`, 'Active', 'Resident', 'Heap after a collection');
    await memory(env, phoneOf, count);
  });

export async function failing(count) {
  heading(`Faults, with ${count} workspaces`, 'Fault', 'Result');
  await withTwoDaemons(count, async ({ postgres, phoneOf, daemons }) =>
    row(...(await underFaults(postgres, daemons, phoneOf, count))),
  );
  await withPostgres(async (postgres) => {
    for (const cells of await Promise.all(['SIGKILL', 'SIGSTOP'].map((signal) => takeOver(postgres, signal))))
      row(...cells);
  });
}
