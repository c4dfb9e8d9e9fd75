// Runs the steps of config/Dockerfile in temporary folders, and then the daemons of config/compose.yaml on loopback,
// against a real PostgreSQL. No container engine is used, so the base images and the engine's own work are not tried.
import assert from 'node:assert/strict';
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parse } from 'yaml';
import { runSql, startPostgres, unusedPort } from '../support/postgres-server.js';

const VARIABLES = {
  DATABASE_PASSWORD: randomBytes(16).toString('hex'),
  TEMPODEX_SECRET_KEY: randomBytes(32).toString('base64'),
  TEMPODEX_METRICS_TOKEN: randomBytes(16).toString('hex'),
  TIME_ZONE: 'Europe/London',
  PUBLIC_URL: 'https://contacts.example.org',
};

function copyCheckout(to) {
  const listed = execFileSync('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  for (const file of String(listed).split('\0').filter(fs.existsSync)) fs.cpSync(file, join(to, file));
}

/** Each stage's file system is a folder of its own. Returns the last. */
function build(dockerfile, scratch) {
  const stages = new Map();
  let stage;
  const steps = {
    FROM(text) {
      stage = { root: fs.mkdtempSync(join(scratch, 'stage-')), env: { ...process.env } };
      stages.set(text.split(' AS ')[1], stage);
    },
    WORKDIR(path) {
      stage.cwd = join(stage.root, path);
      fs.mkdirSync(stage.cwd, { recursive: true });
    },
    COPY(text) {
      if (text === '. .') return copyCheckout(stage.cwd);
      const [, name, from, to] = /^--from=(\S+) (\S+) (\S+)$/.exec(text);
      fs.cpSync(join(stages.get(name).root, from), join(stage.cwd, to), { recursive: true, verbatimSymlinks: true });
    },
    RUN: (command) => execFileSync('sh', ['-c', command], { cwd: stage.cwd, env: stage.env }),
    ENV(text) {
      const [name, value] = text.split('=');
      stage.env[name] = value.replace(/^\//, `${stage.root}/`).replace('$PATH', stage.env.PATH);
    },
    HEALTHCHECK: (text) => Object.assign(stage, { healthCheck: JSON.parse(text.replace(/^CMD /, '')) }),
    ENTRYPOINT: (text) => Object.assign(stage, { program: JSON.parse(text)[0] }),
    CMD: (text) => Object.assign(stage, { command: JSON.parse(text) }),
    USER() {},
    EXPOSE() {},
  };
  for (const [, step, text] of fs.readFileSync(dockerfile, 'utf8').matchAll(/^([A-Z]+) (.*)$/gm)) steps[step](text);
  return stage;
}

/** Starts a service as its container would run, with a free port of loopback for the container's own. */
async function start(image, { environment, configs }, compose, databaseHost) {
  const address = `127.0.0.1:${await unusedPort()}`;
  const onLoopback = (words) => words.map((word) => word.replace(/[\d.]+:5233/, address));
  for (const { source, target } of configs) fs.writeFileSync(join(image.root, target), compose.configs[source].content);
  const url = environment.TEMPODEX_DATABASE_URL.replace('database:5432', databaseHost);
  const options = { cwd: image.cwd, env: { ...image.env, ...environment, TEMPODEX_DATABASE_URL: url } };
  const daemon = spawn(image.program, onLoopback(image.command), {
    ...options,
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  process.once('exit', () => daemon.kill());
  const [checker, ...check] = onLoopback(image.healthCheck);
  for (let tries = 0; spawnSync(checker, check, options).status !== 0; tries++) {
    assert.ok(tries < 100 && daemon.exitCode === null, 'A daemon did not become healthy.');
    await sleep(200);
  }
  return { daemon, address, run: (...words) => String(execFileSync(image.program, words, options)) };
}

async function use(first, second) {
  first.run('workspace', 'add', 'north');
  first.run('--workspace', 'north', 'add', 'Ada Lovelace');
  const { username, password, path, url } = JSON.parse(
    first.run('--workspace', 'north', 'device', 'add', 'phone', '--json'),
  );
  assert.equal(url, VARIABLES.PUBLIC_URL + path);
  const ask = async (target, options) => (await fetch(`http://${second.address}${target}`, options)).text();
  const login = { authorization: `Basic ${btoa(`${username}:${password}`)}` };
  assert.match(await ask(path, { method: 'PROPFIND', headers: login }), /\.vcf/);
  const token = { authorization: `Bearer ${VARIABLES.TEMPODEX_METRICS_TOKEN}` };
  assert.match(await ask('/metrics', { headers: token }), /^tempodex_contacts 1$/m);
  assert.match(await ask('/app/'), /<script/);
  for (const { daemon } of [first, second]) {
    daemon.kill();
    assert.deepEqual(await once(daemon, 'exit'), [0, null]);
  }
}

const text = fs.readFileSync('config/compose.yaml', 'utf8').replace(/\$\{(\w+)[^}]*\}/g, (_, name) => VARIABLES[name]);
const compose = parse(text, { merge: true });
const { database, first, second } = compose.services;
const [scratch, postgres] = [fs.mkdtempSync(join(tmpdir(), 'tempodex-image-')), await startPostgres()];
try {
  const { TEMPODEX_DATABASE_URL: url } = await postgres.newDatabase();
  const { POSTGRES_USER: user } = database.environment;
  await runSql(url, `create user ${user}`);
  await runSql(url, `create database ${user} owner ${user}`);
  const image = build(join(dirname('config/compose.yaml'), first.build.context, first.build.dockerfile), scratch);
  const { host } = new URL(url);
  await use(await start(image, first, compose, host), await start(image, second, compose, host));
  console.log("ok  the Dockerfile's steps build a command, and the compose file's two daemons serve one database");
} catch (error) {
  console.error(error);
  process.exitCode = 1;
} finally {
  await postgres.stop();
  fs.rmSync(scratch, { recursive: true, force: true });
  process.exit();
}
