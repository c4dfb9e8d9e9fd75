import type { Hono } from 'hono';
import { stream } from 'hono/streaming';
import { TempodexError } from '../../base/errors.js';
import { type HooksOf, OPERATIONS, perform } from '../../operations/catalogue.js';
import { reloaded, type Workspace } from '../../operations/workspace.js';
import type { ApiContext, ApiEnv, ApiServer } from './context.js';
import { sendExport } from './downloads.js';
import { reported } from './errors.js';
import { bodyOf, type Input, type JsonSchema, queryOf } from './input.js';
import { API_LIMITS } from './limits.js';
import { checkAllowed, givesList, needOf } from './offers.js';
import { countBefore, listOf, windowOf } from './paging.js';
import type { Places } from './rates.js';
import { inputSchemaOf, LINES_TYPE, ROUTES } from './routes.js';
import type { CallName, Progress, StreamLine } from './types.js';

const PROGRESS_MS = 100;
/** Proxies drop a connection that is silent for a minute or so. */
const KEEP_ALIVE_MS = 15_000;
const LONG_CALLS: readonly CallName[] = ['import', 'export', 'sync', 'check'];

function hooksFor(name: CallName, tell: (progress: Progress) => void, signal: AbortSignal): unknown {
  if (name === 'import')
    return { onProgress: (done: number) => tell({ remote: null, label: 'Importing', done, total: null }) };
  if (name !== 'sync') return undefined;
  const onProgress: NonNullable<HooksOf<'sync'>>['onProgress'] = ({ remote, direction, done, total }) =>
    tell({ remote, label: `${direction === 'pull' ? 'Fetching from' : 'Sending to'} ${remote}`, done, total });
  return { onProgress, signal };
}

async function resultOf(workspace: Workspace, operation: CallName, input: Input, hooks: unknown): Promise<object> {
  const call = (given: Input) => perform(workspace, { operation, input: given, face: 'api', hooks: hooks as never });
  if (!givesList(operation)) return ((await call(input)) as object | undefined) ?? {};
  const window = windowOf(input);
  const { limit: _limit, cursor: _cursor, ...own } = input;
  // The log is read from its newest run, and only as far as need be. The margin is for runs that have come since.
  const reach = countBefore(window) + window.limit + (window.cursor ? API_LIMITS.usualItems : 1);
  return listOf((await call(operation === 'log' ? { ...own, limit: reach } : own)) as unknown[], window);
}

/** Answers with lines of progress, and then one with the result or the error. The work goes on if the caller leaves. */
function sendLines(c: ApiContext, server: ApiServer, work: (tell: (progress: Progress) => void) => Promise<object>) {
  c.header('Content-Type', LINES_TYPE);
  c.header('X-Accel-Buffering', 'no');
  return stream(c, async (lines) => {
    const send = (line: StreamLine) => lines.writeln(JSON.stringify(line));
    const keepAlive = setInterval(() => send({}), KEEP_ALIVE_MS);
    let toldAt = Number.NEGATIVE_INFINITY;
    const tell = (progress: Progress) => {
      if (performance.now() - toldAt < PROGRESS_MS && progress.done !== progress.total) return;
      toldAt = performance.now();
      void send({ progress });
    };
    const last = await work(tell).then(
      (result) => ({ result }),
      (error) => ({ error: reported(c, server, error) }),
    );
    clearInterval(keepAlive);
    await send(last);
  });
}

export function addCalls(api: Hono<ApiEnv>, server: ApiServer, longCalls: Places): void {
  for (const { method, path, operation } of ROUTES) {
    let schema: JsonSchema | undefined;
    async function inputOf(c: ApiContext): Promise<Input> {
      schema ??= inputSchemaOf(operation);
      const who = c.req.param('who');
      const limit = operation === 'import' ? API_LIMITS.importBytes : API_LIMITS.bodyBytes;
      // A POST's query counts too: `?dryRun=true` must never be passed over.
      return {
        ...(method === 'POST' && (await bodyOf(c, limit))),
        ...queryOf(c, schema),
        ...(who !== undefined && { who: method === 'DELETE' ? [who] : who }),
      };
    }

    api.on(method, path, async (c) => {
      const { caller } = c.var;
      checkAllowed(caller, needOf(operation));
      const leave = LONG_CALLS.includes(operation) ? longCalls.take(caller.key) : () => {};
      const prepare = async () => [await inputOf(c), await withCurrentSettings(caller.workspace)] as const;
      const [input, workspace] = await prepare().catch((error) => {
        leave();
        throw error;
      });
      if (operation === 'export') return sendExport(c, server, workspace, input).finally(leave);
      const work = (tell: (progress: Progress) => void) =>
        server.track(
          resultOf(workspace, operation, input, hooksFor(operation, tell, server.closing)).finally(() => {
            leave();
            if (OPERATIONS[operation].writes) server.onWrite();
          }),
        );
      return c.req.header('Accept')?.includes(LINES_TYPE) ? sendLines(c, server, work) : c.json(await work(() => {}));
    });
  }
}

/** While the configuration file is broken, the daemon goes on with the settings that it has, and so does the API. */
function withCurrentSettings(workspace: Workspace): Promise<Workspace> {
  return reloaded(workspace).catch((error) =>
    error instanceof TempodexError && error.code === 'config' ? workspace : Promise.reject(error),
  );
}
