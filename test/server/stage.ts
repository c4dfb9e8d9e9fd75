import { request } from 'node:http';
import { onTestFinished } from 'vitest';
import { CONFLICTS } from '../../src/books/tree/tables.js';
import { CARDDAV, childOf, childrenOf, DAV, parseXml } from '../../src/dav/xml.js';
import { createLogin } from '../../src/operations/devices/logins.js';
import { startServer } from '../../src/server/server.js';
import { load, memoryTree } from '../support/trees.js';

export const XMLNS = `xmlns="DAV:" xmlns:C="${CARDDAV}" xmlns:CS="http://calendarserver.org/ns/"`;
export const WITH_DATA = '<getetag/><C:address-data/>';

export const linesOf = (text, name) =>
  text
    .replace(/\r\n /g, '')
    .split('\r\n')
    .filter((line) => new RegExp(`^(?:\\w+\\.)?${name}[;:]`).test(line));

export const valuesOf = (text, name) => linesOf(text, name).map((line) => line.slice(line.indexOf(':') + 1));

/** The card without the properties that `drop` names, and with the lines of `add`. */
export function edited(text, { drop = undefined, add = [] }) {
  const dropped = drop ? linesOf(text, `(?:${drop})`) : [];
  const lines = text.replace(/\r\n /g, '').split('\r\n');
  return lines
    .flatMap((line) => (line === 'END:VCARD' ? [...add, line] : dropped.includes(line) ? [] : line))
    .join('\r\n');
}

/** A multistatus: for each href its status, the properties that were found by name, and the names of the rest. */
function multistatusIn(text) {
  const root = parseXml(text);
  const codeOf = (parent) => Number(childOf(parent, DAV, 'status')?.text.split(' ')[1]) || undefined;
  const rows = childrenOf(root, DAV, 'response').map((response) => {
    const [found, failed] = [{}, {}];
    for (const propstat of childrenOf(response, DAV, 'propstat')) {
      for (const property of childOf(propstat, DAV, 'prop').children) {
        if (codeOf(propstat) === 200) found[property.name] = property;
        else failed[property.name] = codeOf(propstat);
      }
    }
    const [href, status] = [childOf(response, DAV, 'href').text, codeOf(response)];
    return { href, status, found, failed, etag: found.getetag?.text, text: found['address-data']?.text };
  });
  return { rows, token: childOf(root, DAV, 'sync-token')?.text };
}

/** Sends one request with its path exactly as written, which `fetch` would tidy. */
export function ask(url, method, path, body = '', headers = {}) {
  return new Promise((resolve, reject) => {
    const sent = request(url, { method, path, headers }, async (reply) => {
      const text = Buffer.concat(await reply.toArray()).toString();
      const parsed = reply.statusCode === 207 && multistatusIn(text);
      resolve({ status: reply.statusCode, headers: reply.headers, text, ...parsed });
    });
    sent.on('error', reject).end(body);
  });
}

export const basic = ({ username, password }) => `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;

export const nameIn = (text) => valuesOf(text, 'FN')[0];

export function clientOf(stage, login, agent) {
  const { path } = login;
  const send = (method, target = path, body = '', headers = {}) =>
    ask(stage.address, method, target, body, { authorization: basic(login), 'user-agent': agent, ...headers });
  const client = {
    ...login,
    send,
    propfind: (target, properties, depth = '0') =>
      send('PROPFIND', target, `<propfind ${XMLNS}><prop>${properties}</prop></propfind>`, { depth }),
    report: (name, content, depth = '1') => send('REPORT', path, `<${name} ${XMLNS}>${content}</${name}>`, { depth }),
    changes: (token = '', properties = '<getetag/>', limit = undefined) =>
      client.report(
        'sync-collection',
        `<sync-token>${token}</sync-token><sync-level>1</sync-level>` +
          `${limit === undefined ? '' : `<limit><nresults>${limit}</nresults></limit>`}<prop>${properties}</prop>`,
      ),
    multiget: (hrefs, properties = WITH_DATA) =>
      client.report(
        'C:addressbook-multiget',
        `<prop>${properties}</prop>${hrefs.map((href) => `<href>${href}</href>`).join('')}`,
      ),
    query: (filter, properties = WITH_DATA) =>
      client.report('C:addressbook-query', `<prop>${properties}</prop>${filter}`),
    list: async () => (await client.propfind(path, '<getetag/>', '1')).rows.slice(1),
    ctag: async () => (await client.propfind(path, '<CS:getctag/>')).rows[0].found.getctag.text,
    /** Fetches every card. */
    cards: async () => (await client.query('')).rows,
    names: async () => (await client.cards()).map(({ text }) => nameIn(text)).sort(),
    card: async (name) => (await client.cards()).find(({ text }) => nameIn(text) === name),
    put: (href, text, headers = {}) => send('PUT', href.startsWith('/') ? href : path + href, text, headers),
    async edit(name, change) {
      const { href, etag, text } = await client.card(name);
      return client.put(href, edited(text, change), { 'if-match': etag });
    },
    async delete(name) {
      const { href, etag } = await client.card(name);
      return send('DELETE', href, '', { 'if-match': etag });
    },
  };
  return client;
}

/** Our server on loopback, over a tree in memory that has these cards in the book `shared`. */
export async function served(cards = [], options = {}, world = memoryTree()) {
  if (cards.length > 0) await load(world.tree, cards.join(''));
  const stage = {
    ...world,
    events: [],
    writes: 0,
    async restart() {
      await stage.server?.close();
      stage.server = await startServer({
        tree: () => stage.tree,
        listen: '127.0.0.1:0',
        certificateFolder: '',
        onEvent: (event) => stage.events.push(event),
        onWrite: () => stage.writes++,
        ...options,
      });
      stage.address = options.listen ? `http://${options.listen}` : stage.server.url;
    },
    device: async (name, { agent = 'tests', ...settings } = {}) =>
      clientOf(stage, await createLogin(stage.tree, name, { book: 'shared', ...settings }), agent),
    conflicts: () =>
      stage.tree.read(async ({ data }) => {
        const all = [];
        for await (const [, conflict] of data.scan(CONFLICTS)) all.push(conflict);
        return all;
      }),
  };
  await stage.restart();
  onTestFinished(() => stage.server.close());
  return stage;
}
