import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { runHostedDaemon } from '../../src/daemon/hosted/daemon.js';
import { perform } from '../../src/operations/catalogue.js';
import { addWorkspace } from '../../src/operations/hosted/workspaces.js';
import { eventually } from '../daemon/stage.js';
import { clientOf } from '../server/stage.js';
import { temporaryFolder } from '../support/folders.js';
import { newDatabase, openHost } from '../support/postgres.js';
import { runSql } from '../support/postgres-server.js';

const NEVER = '0 0 1 1 *';

/** A database with these workspaces. Each is a function that performs an operation there, as the operator's command does. */
export async function hosted(...names) {
  const env = await newDatabase();
  const host = await openHost(env);
  const stage = { env, host, sql: (text, values?) => runSql(env.TEMPODEX_DATABASE_URL, text, values) };
  for (const name of names) {
    if (name !== 'default') await addWorkspace(host, { name });
    stage[name] = async (operation, input?, hooks?) =>
      perform(await host.get(name), { operation, input, hooks, face: 'library' });
  }
  return stage;
}

export const importing = (...cards) => ({
  files: [{ name: 'a.vcf', bytes: Buffer.from(cards.join('')) }],
  book: 'shared',
});
export const remoteInput = (name, { url, user, password }) => ({ name, url, user, password, book: 'shared' });
export const namesIn = async (workspace) => (await workspace('people')).map(({ name }) => name).sort();

/** A daemon in this process, with connections and a home of its own, that looks around twenty times a second. */
export async function daemonOn(env, { schedule = NEVER, config = {}, ...options } = {}) {
  const home = temporaryFolder();
  writeFileSync(join(home, 'config.yaml'), JSON.stringify(config));
  const host = await openHost({ ...env, TEMPODEX_HOME: home });
  const [stopping, events] = [new AbortController(), []];
  const ended = runHostedDaemon(host, {
    overrides: { schedule, listen: '127.0.0.1:0' },
    onEvent: (event) => events.push(event),
    signal: stopping.signal,
    cutOff: stopping.signal,
    pace: { tick: 50, gather: 200, slow: 60_000, stall: 60_000 },
    ...options,
  });
  const stop = () => {
    stopping.abort();
    return ended;
  };
  onTestFinished(stop);
  const of = (kind) => events.filter(({ event }) => event === kind);
  const address = await Promise.race([ended, eventually(() => of('listening')[0].url)]);
  const api = (token, operation, input = {}) =>
    fetch(`${address}api/v1/${operation}`, {
      method: 'POST',
      headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
      body: JSON.stringify(input),
    });
  return { host, address, of, stop, api, device: (login) => clientOf({ address }, login, 'tests') };
}
