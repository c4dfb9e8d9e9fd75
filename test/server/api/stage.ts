import { join } from 'node:path';
import { inject, onTestFinished } from 'vitest';
import { createLink } from '../../../src/operations/access/sessions.js';
import { addToken } from '../../../src/operations/access/tokens.js';
import { startServer } from '../../../src/server/server.js';
import { load, memoryTree } from '../../support/trees.js';
import { workspaceOn } from '../../support/workspaces.js';
import { ask } from '../stage.js';

/** Calls the API at `url` with these headers. A body that is not text is sent as JSON. */
export function clientOf(url, login) {
  async function send(method, path, body?, headers = {}) {
    const text = body === undefined || typeof body === 'string' ? body : JSON.stringify(body);
    const all = { 'content-type': 'application/json', ...login, ...headers };
    const reply = await ask(url, method, `/api/v1${path}`, text, all);
    const isJson = reply.headers['content-type']?.startsWith('application/json') && reply.text;
    return { ...reply, json: isJson ? JSON.parse(reply.text) : undefined };
  }
  const succeeding = ({ status, text, json }) =>
    status === 200 ? json : Promise.reject(new Error(`${status} ${text}`));
  return {
    login,
    send,
    get: (path) => send('GET', path).then(succeeding),
    call: (name, input = {}) => send('POST', `/${name}`, input).then(succeeding),
    names: async (query = '') =>
      (await send('GET', `/contacts${query}`).then(succeeding)).items.map(({ name }) => name),
  };
}

export const cookieIn = ({ headers }) => headers['set-cookie'].at(-1).split(';')[0];

/** The API on loopback, over a tree in memory that has these cards in the book `shared`. */
export async function apiServed(cards = [], options = {}) {
  const world = memoryTree();
  if (cards.length > 0) await load(world.tree, cards.join(''));
  const workspace = await workspaceOn(world.tree);
  const events = [];
  const server = await startServer({
    tree: () => world.tree,
    workspace: () => workspace,
    listen: '127.0.0.1:0',
    certificateFolder: '',
    pageFolder: join(inject('build'), 'web'),
    onEvent: (event) => events.push(event),
    ...options,
  });
  onTestFinished(() => server.close());
  const url = options.listen ? `http://${options.listen}/` : server.url;
  const anonymous = clientOf(url, {});
  return {
    ...world,
    workspace,
    server,
    url,
    events,
    anonymous,
    async script(name = 'script', readOnly = false) {
      const { token } = await addToken(workspace, { name, readOnly });
      return { token, ...clientOf(url, { authorization: `Bearer ${token}` }) };
    },
    async browser(headers = {}) {
      const { secret } = await createLink(workspace);
      return clientOf(url, { cookie: cookieIn(await anonymous.send('POST', '/session', { link: secret }, headers)) });
    },
  };
}

/** Opens the stream of changes. `next` gives the following event's data, or nothing once the stream has ended. */
export async function listen(url, { login }) {
  const reply = await fetch(`${url}api/v1/events`, { headers: login });
  const reader = reply.body.pipeThrough(new TextDecoderStream()).getReader();
  let text = '';
  return {
    status: reply.status,
    close: () => reader.cancel(),
    async next() {
      for (;;) {
        const [event, data] = /^.*?event: change\ndata: (\S*)\n\n/s.exec(text) ?? [];
        text = text.slice(event?.length ?? 0);
        if (event) return data;
        const { value, done } = await reader.read();
        if (done) return undefined;
        text += value;
      }
    },
  };
}
