import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { runDaemon } from '../../src/daemon/daemon.js';
import { openWorkspace } from '../../src/operations/local/open.js';
import { startDouble } from '../support/doubles/carddav.js';
import { temporaryFolder } from '../support/folders.js';

const NEVER = '0 0 1 1 *';
export const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 });

export async function server(quirks = {}) {
  const double = await startDouble(quirks);
  onTestFinished(() => double.stop());
  return double;
}

export const remoteAt = ({ url, user }, more = {}) => ({ url, user, passwordEnv: 'PASSWORD', book: 'shared', ...more });

/** JSON is YAML too. */
export function configure(home, remotes, daemon = {}) {
  const config = { timeZone: 'UTC', remotes, daemon: { schedule: NEVER, ...daemon } };
  writeFileSync(join(home, 'config.yaml'), JSON.stringify(config));
}

/** A daemon in this process, that looks around twenty times a second, on a clock that moves only by `skip`. */
export async function daemonWith(remotes, patience = 60_000) {
  const home = temporaryFolder();
  configure(home, remotes);
  let time = Date.parse('2025-06-15T12:00:00Z');
  const options = { env: { TEMPODEX_HOME: home, PASSWORD: 'correct-horse' }, clock: () => new Date(time) };
  const stop = new AbortController();
  const events = [];
  let looks = 0;
  const app = await openWorkspace(options);
  const read = app.tree.store.read.bind(app.tree.store);
  app.tree.store.read = (work) => read(work).finally(() => looks++);
  const pace = { tick: 50, gather: patience, slow: patience, stall: patience };
  const signals = { signal: stop.signal, cutOff: stop.signal };
  const ended = runDaemon(app, { overrides: {}, onEvent: (event) => events.push(event), ...signals, pace });
  onTestFinished(() => {
    stop.abort();
    return ended;
  });
  const of = (kind) => events.filter(({ event }) => event === kind);
  const until = (check) => vi.waitUntil(check, { timeout: 60_000, interval: 20 });
  return {
    home,
    of,
    /** The installation as another process has it. */
    other: await openWorkspace(options),
    /** The events of this kind, once there are so many. */
    seen: (kind, count = 1) => until(() => of(kind).length >= count && of(kind)),
    /** Lets the daemon look around often enough to do whatever it is going to. */
    settle() {
      const enough = looks + 20;
      return until(() => looks >= enough);
    },
    skip(seconds) {
      time += seconds * 1000;
    },
  };
}
