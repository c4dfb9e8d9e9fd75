// Tells an open page that something has changed, as server-sent events. Commands and other daemons write to the store
// too, so it is looked at every second.
import { setTimeout as sleep } from 'node:timers/promises';
import { streamSSE } from 'hono/streaming';
import { changeMarkOf } from '../../operations/change-mark.js';
import type { ApiContext, ApiServer } from './context.js';
import type { Logins } from './logins/logins.js';
import type { Places } from './rates.js';

const LOOK_MS = 1000;
/** Proxies drop a connection that is silent for a minute or so. */
const KEEP_ALIVE_LOOKS = 15;

export function sendChanges(c: ApiContext, server: ApiServer, logins: Logins, streams: Places): Response {
  const leave = streams.take(c.var.caller.key);
  const gone = new AbortController();
  const end = () => gone.abort();
  gone.signal.addEventListener('abort', leave);
  server.closing.addEventListener('abort', end, { signal: gone.signal });
  c.env.outgoing.on('close', end);
  if (server.closing.aborted || c.env.outgoing.destroyed) end();
  c.header('X-Accel-Buffering', 'no');

  /** Nothing once the login has ended. A store that is away is a change too, and so is its return. */
  async function look(): Promise<string | undefined> {
    try {
      const caller = await logins.find(c);
      return caller && `${caller.role}-${await changeMarkOf(caller.workspace)}`;
    } catch {
      return 'unreachable';
    }
  }

  return streamSSE(c, async (events) => {
    let told: string | undefined;
    for (let looks = 1; !gone.signal.aborted; looks++) {
      const mark = await server.track(look());
      if (mark !== told) await events.writeSSE({ event: 'change', data: mark ?? 'signed-out' });
      else if (looks % KEEP_ALIVE_LOOKS === 0) await events.write(':\n\n');
      if (mark === undefined) break;
      told = mark;
      await sleep(LOOK_MS, undefined, { signal: gone.signal }).catch(() => {});
    }
    end();
  });
}
