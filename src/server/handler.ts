import { messageOf, TempodexError } from '../base/errors.js';
import type { Tree } from '../books/tree/tree.js';
import type { Site } from '../config/address.js';
import { DEFAULT_WORKSPACE } from '../config/workspace-name.js';
import { pathsOf } from '../dav/device-paths.js';
import { canonicalPath } from '../dav/hrefs.js';
import { DeviceBook, DeviceRemoved } from '../sides/devices/book.js';
import { Listings } from '../sides/devices/listing.js';
import { CardTextCache } from '../sides/devices/text-cache.js';
import type { Store } from '../store/store.js';
import type { ApiService } from './api/context.js';
import { ALLOW, dispatch } from './carddav/methods.js';
import { pathIn, resourceAt } from './carddav/paths.js';
import type { Notify } from './events.js';
import { type Call, Refusal, type Reply, send } from './http/http.js';
import { Gate, unauthorized } from './http/login.js';
import { answerMetrics, type MetricsService } from './metrics.js';

export interface Service extends ApiService, Pick<Site, 'reverseProxy' | 'publicUrl'> {
  /** Asked for each request, so that a change of time zone or region takes effect. */
  readonly tree: () => Tree;
  /** What `/health` answers, to anyone. */
  readonly health?: (() => { readonly ok: boolean } & Record<string, unknown>) | undefined;
  /** Called when a device has changed a contact. */
  readonly onWrite?: (() => void) | undefined;
  readonly onEvent?: Notify | undefined;
  readonly metrics?: MetricsService | undefined;
}

const CAPABILITIES = { DAV: '1, 3, addressbook', Allow: ALLOW };

/** What is answered without a login. None of it tells of any contact or device. */
function publicReply({ health }: Service, root: string, method: string, local: string): Reply | undefined {
  if (method === 'OPTIONS') return { status: 200, headers: CAPABILITIES };
  if (local === '.well-known/carddav') return { status: 301, headers: { Location: root, 'Cache-Control': 'no-cache' } };
  if (local !== 'health' || (method !== 'GET' && method !== 'HEAD')) return undefined;
  const state = health?.() ?? { ok: true };
  const headers = { 'Content-Type': 'application/json', 'Cache-Control': 'no-store' };
  return { status: state.ok ? 200 : 503, headers, body: `${JSON.stringify(state)}\n` };
}

/** Makes the function that answers each request. It never rejects, and resolves when the reply has been sent. */
export function handlerFor(service: Service & Site, closing: AbortSignal): (call: Call) => Promise<void> {
  const { publicUrl, reverseProxy = false, onEvent = () => {}, onWrite = () => {} } = service;
  const root = publicUrl ? canonicalPath(new URL(publicUrl).pathname).replace(/\/*$/, '/') : '/';
  const gate = new Gate(reverseProxy, onEvent, closing);
  // A workspace's listings go when its store does. Texts are kept by a digest of their content, so one cache serves all.
  const listingsByStore = new WeakMap<Store, Listings>();
  const texts = new CardTextCache();

  async function treeOf(workspace: string): Promise<Tree | undefined> {
    if (service.workspaceNamed) return (await service.workspaceNamed(workspace))?.tree;
    return workspace === DEFAULT_WORKSPACE ? service.tree() : undefined;
  }

  async function answer(call: Call): Promise<Reply> {
    const { method = '', url = '' } = call.request;
    // Node hands over the bytes of a target that is not percent-encoded as Latin-1.
    const path = pathIn(url.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`));
    const local = (path.startsWith(root) ? path.slice(root.length) : path).replace(/^\/|\/$/g, '');
    const reply = publicReply(service, root, method, local);
    if (reply) return reply;
    if (local === 'metrics' && method === 'GET') return answerMetrics(service.metrics, call.request);
    const { tree, device, username } = await gate.admit(treeOf, call.request);
    const { name } = device;
    const log = (level: 'info' | 'warn' | 'error', message: string) =>
      onEvent({ level, message: `Device ${username}: ${message}`, device: username });
    const listings = listingsByStore.get(tree.store) ?? new Listings();
    listingsByStore.set(tree.store, listings);
    const book = new DeviceBook(tree.by(device.member), device, listings);
    const request = { ...call, tree, device, paths: pathsOf(name, root), book, texts, log, onWrite };
    return dispatch(request, resourceAt(name, root, path));
  }

  function refusalFor({ request }: Call, error: unknown): Refusal {
    if (error instanceof Refusal) return error;
    if (error instanceof DeviceRemoved) return unauthorized();
    onEvent({ level: 'error', message: `A ${request.method} request failed: ${messageOf(error)}` });
    const message = "The server failed, and has changed nothing. The daemon's log says why.";
    return error instanceof TempodexError
      ? new Refusal(503, message, { headers: { 'Retry-After': 60 } })
      : new Refusal(500, message);
  }

  let api: Promise<(call: Call) => Promise<void>> | undefined;
  /** The API is loaded at its first use, which a daemon that serves only devices never sees. */
  function apiFor({ request: { url = '' } }: Call) {
    const { workspace } = service;
    const path = url.startsWith(root) ? url.slice(root.length - 1) : url;
    if (!workspace || !/^\/(?:api|app|setup)(?:[/?]|$)/.test(path)) return undefined;
    const server = { ...service, workspace, root, closing, onEvent, onWrite };
    api ??= import('./api/app.js').then(({ apiHandlerFor }) => apiHandlerFor(server));
    return api;
  }

  return async (call) => {
    const { request, response } = call;
    const began = performance.now();
    response.on('finish', () =>
      service.metrics?.countRequest(request.method ?? '', response.statusCode, performance.now() - began),
    );
    const handleInApi = await apiFor(call)?.catch(
      (error) => void onEvent({ level: 'error', message: messageOf(error) }),
    );
    if (handleInApi) return handleInApi(call);
    response.setHeader('DAV', CAPABILITIES.DAV).setHeader('X-Content-Type-Options', 'nosniff');
    try {
      await send(response, await answer(call));
    } catch (error) {
      const { reply } = refusalFor(call, error);
      // A reply that is cut off must not pass for a whole one: a shorter listing would mean deletions.
      if (response.headersSent) response.destroy();
      else await send(response, reply);
    }
  };
}
