import type { Hono } from 'hono';
import { stream } from 'hono/streaming';
import { type HooksOf, OPERATIONS, perform } from '../../../operations/catalogue.js';
import { reloadedUnlessBroken, type Workspace } from '../../../operations/workspace.js';
import type { ApiContext, ApiEnv, ApiServer } from '../context.js';
import { reported } from '../errors.js';
import { bodyOf, type Input, type JsonSchema, queryOf } from '../input.js';
import { API_LIMITS } from '../limits.js';
import type { Places } from '../rates.js';
import type { CallName, Progress, StreamLine } from '../types.js';
import { sendExport } from './downloads.js';
import { partOfList } from './lists.js';
import { checkAllowed, givesList, needOf } from './offers.js';
import { inputSchemaOf, LINES_TYPE, ROUTES } from './routes.js';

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
  if (givesList(operation)) return partOfList(workspace, operation, input);
  const result = await perform(workspace, { operation, input, face: 'api', hooks: hooks as never });
  return (result as object | undefined) ?? {};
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
      // The body and the query both count, so that a `dryRun` is never passed over for being in the wrong one.
      return {
        ...(method !== 'GET' && (await bodyOf(c, limit))),
        ...queryOf(c, schema),
        ...(who !== undefined && { who: method === 'DELETE' ? [who] : who }),
      };
    }

    api.on(method, path, async (c) => {
      const { caller } = c.var;
      checkAllowed(caller, needOf(operation));
      const leave = LONG_CALLS.includes(operation) ? longCalls.take(caller.key) : () => {};
      const prepare = async () => [await inputOf(c), await reloadedUnlessBroken(caller.workspace)] as const;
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
