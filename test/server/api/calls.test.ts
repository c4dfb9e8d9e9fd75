import { describe, expect, it, onTestFinished, vi } from 'vitest';
import * as z from 'zod';
import { addContact, editContact } from '../../../src/operations/contacts/edit.js';
import { people } from '../../../src/operations/contacts/people.js';
import { person } from '../../../src/operations/contacts/person.js';
import { addDevice } from '../../../src/operations/devices/devices.js';
import { ROUTES } from '../../../src/server/api/calls/routes.js';
import { API_LIMITS } from '../../../src/server/api/limits.js';
import { startDouble } from '../../support/doubles/carddav.js';
import { load, vcard } from '../../support/trees.js';
import { ask, basic } from '../stage.js';
import { apiServed, listen } from './stage.js';

const INES = vcard('Ines Varga', 'TEL:+44 113 496 0001', 'EMAIL:ines@x.example');
const crowd = (count) => Array.from({ length: count }, (_, number) => vcard(`Person Number${10 + number}`));

async function allOf(client, path, between = async (_items) => {}) {
  const all = [];
  for (let cursor = ''; ; ) {
    const { items, next } = await client.get(path + cursor);
    all.push(...items);
    await between(items);
    if (next === null) return all;
    cursor = `&cursor=${next}`;
  }
}

describe('an operation', () => {
  it('gives what the command gives, on any day and in any book', async () => {
    const { script, workspace, tree } = await apiServed([INES, vcard('Omar Lind', 'ORG:Acme')]);
    await load(tree, vcard('Émile Aubert'), { book: 'shared/old' });
    const values = [{ field: 'email', value: 'old@x.example' }];
    await editContact(workspace, { who: 'Omar Lind', values, from: '2019', until: '2021' });
    const client = await script();
    expect(await client.get('/contacts/Ines%20Varga')).toEqual(await person(workspace, { who: 'ines-varga' }));
    for (const input of [
      {},
      { query: 'emile' },
      { query: '0113 496 0001' },
      { query: 'old@x' },
      { query: 'old@x', at: '2020' },
      { query: 'old@x', from: '2018', until: '2020' },
      { book: 'shared', isolated: true },
    ]) {
      const expected = { items: await people(workspace, input), next: null };
      expect(await client.get(`/contacts?${new URLSearchParams(input)}`)).toEqual(expected);
      expect(await client.call('people', input)).toEqual(expected);
    }
  });

  it('deletes, and undoes with an empty body', async () => {
    const onWrite = vi.fn();
    const client = await (await apiServed([INES], { onWrite })).script();
    expect((await client.send('DELETE', '/contacts/ines-varga')).json.deleted).toHaveLength(1);
    expect(await client.names()).toEqual([]);
    expect((await client.send('POST', '/undo')).status).toBe(200);
    expect(await client.names()).toEqual(['Ines Varga']);
    expect(onWrite).toHaveBeenCalledTimes(2);
  });

  it('never passes over a dry run that is asked for in the query', async () => {
    const client = await (await apiServed([INES])).script();
    expect((await client.send('POST', '/undo?dryRun=true', {})).json.dryRun).toBe(true);
    expect((await client.send('DELETE', '/contacts/ines-varga?dryRun=true')).status).toBe(400);
    expect(
      (await client.send('DELETE', '/contacts/ines-varga', { dryRun: true }, { 'content-length': 15 })).status,
    ).toBe(400);
    expect(await client.names()).toEqual(['Ines Varga']);
  });

  it('remembers that two contacts are not the same', async () => {
    const client = await (await apiServed([INES, vcard('Ines Varga', 'UID:other')])).script();
    const [{ contacts }] = (await client.get('/duplicates')).items;
    await client.call('dismissDuplicate', { who: contacts[0].id, other: contacts[1].id });
    expect((await client.get('/duplicates')).items).toEqual([]);
  });
});

describe('a wrong request', () => {
  const remote = { name: 'home', url: 'http://127.0.0.1:1/', user: 'ines' };
  it.each([
    ['GET', '/contacts?at=soon', undefined, 400, '"soon" is not a date'],
    ['GET', '/contacts?at=2020&from=2019', undefined, 400, 'not both'],
    ['GET', '/contacts?limit=0', undefined, 400, 'limit'],
    ['GET', '/contacts?limit=10001', undefined, 400, 'limit'],
    ['GET', '/contacts?limit=ten', undefined, 400, 'limit'],
    ['GET', '/contacts?cursor=null', undefined, 400, 'cursor'],
    ['GET', '/contacts?qeury=ines', undefined, 400, 'qeury'],
    ['GET', '/contacts?query=a&query=b', undefined, 400, 'query'],
    ['GET', '/contacts?__proto__=1&constructor=2', undefined, 400, 'constructor'],
    ['GET', '/contacts?isolated=maybe', undefined, 400, 'isolated'],
    ['GET', '/contacts/nobody', undefined, 404, 'No contact matches'],
    ['GET', '/contacts/%E0%A4%A', undefined, 404, 'No contact matches'],
    ['GET', '/contacts/Person', undefined, 409, 'any of 2 contacts'],
    ['GET', '/nothing', undefined, 404, 'no such route'],
    ['GET', '/undo', undefined, 405, 'only POST'],
    ['PUT', '/contacts/ines-varga', '{}', 405, 'only GET, DELETE'],
    ['POST', '/undo', '{"password": hunter2', 400, 'not valid JSON'],
    ['POST', '/undo', '[]', 400, 'a JSON object'],
    ['POST', '/undo', 'null', 400, 'a JSON object'],
    ['POST', '/undo', `{"run":${'['.repeat(100_000)}${']'.repeat(100_000)}}`, 400, 'run'],
    ['POST', '/restoreBackup', { file: 'a.backup' }, 404, 'no such route'],
    ['POST', '/createBackup', { file: 'a.backup' }, 404, 'no such route'],
    ['POST', '/export', { output: 'a.vcf' }, 400, 'output'],
    ['POST', '/import', { files: ['a.vcf'] }, 400, 'files'],
    ['POST', '/addRemote', { ...remote, passwordCommand: 'echo hunter2' }, 400, 'passwordCommand'],
    ['POST', '/addRemote', { ...remote, passwordEnv: 'HOME' }, 400, 'passwordEnv'],
    ['POST', '/addRemote', { name: 'home', url: 'file:///no/such/folder' }, 400, 'files of this machine'],
    ['POST', '/addContact', { name: 'A', values: [{ field: 'photo', value: 'a.jpg' }] }, 400, 'by its URL'],
  ])('%s %s gets a message, and no stack', async (method, path, body, status, words) => {
    const { script, events } = await apiServed(crowd(2));
    const reply = await (await script()).send(method, path, body);
    expect(reply.status).toBe(status);
    expect(reply.json.error.message).toContain(words);
    expect(reply.text).not.toMatch(/ {4}at |hunter2/);
    expect(events).toEqual([]);
  });

  it('over the limit is refused before its body is read', async () => {
    const client = await (await apiServed()).script();
    const announce = (path, length) =>
      client.send('POST', path, undefined, { 'content-length': length, connection: 'close' });
    expect((await announce('/addContact', API_LIMITS.bodyBytes + 1)).json.error.code).toBe('too-large');
    for (let tries = 0; tries <= API_LIMITS.longCalls; tries++)
      expect((await announce('/import', API_LIMITS.importBytes + 1)).status).toBe(413);
  });

  it('names its next step as data', async () => {
    const client = await (await apiServed([INES])).script();
    await client.call('deleteContacts', { who: ['ines-varga'] });
    const { error } = (await client.send('POST', '/editContact', { who: 'ines-varga' })).json;
    expect(error.next).toEqual([{ operation: 'restoreContact', input: { who: 'ines-varga' }, needs: [] }]);
  });

  it("hides a failure of the server's own, and logs it", async () => {
    const { script, events, workspace } = await apiServed();
    const client = await script();
    workspace.status.lastSyncs = () => Promise.reject(new Error('the inner cause'));
    const reply = await client.send('GET', '/status');
    expect(reply.status).toBe(500);
    expect(reply.text).not.toContain('inner cause');
    expect(events).toEqual([{ level: 'error', message: expect.stringContaining('the inner cause') }]);
  });
});

describe('a list', () => {
  const names = (items) => items.map(({ name }) => name);
  const everyone = Array.from({ length: 20 }, (_, number) => `Person Number${10 + number}`);

  it('repeats nobody when others are added before its cursor', async () => {
    const client = await (await apiServed(crowd(20))).script();
    const add = () => client.call('addContact', { name: 'Aaron Aal' });
    expect(names(await allOf(client, '/contacts?limit=6', add))).toEqual(everyone);
  });

  it('skips nobody when a script deletes what it was given', async () => {
    const client = await (await apiServed(crowd(20))).script();
    const remove = (items) => client.call('deleteContacts', { who: items.map(({ id }) => id) });
    expect(names(await allOf(client, '/contacts?limit=6', remove))).toEqual(everyone);
  });

  it('skips nobody when the last that it gave is renamed to the far end', async () => {
    const client = await (await apiServed(crowd(20))).script();
    const { next } = await client.get('/contacts?limit=5');
    const rename = (who, value) => client.call('editContact', { who, values: [{ field: 'name', value }] });
    await rename(everyone[4], 'Zoe Zed');
    expect(await client.names(`?limit=2&cursor=${next}`)).toEqual(everyone.slice(5, 7));
  });

  it('of runs goes back to the first, while new ones come', async () => {
    const client = await (await apiServed()).script();
    const add = () => client.call('addContact', { name: 'Aaron Aal' });
    for (let runs = 0; runs < 12; runs++) await add();
    expect((await allOf(client, '/log?limit=5', add)).map(({ id }) => id)).toEqual([
      12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1,
    ]);
  });
});

describe('a sync', () => {
  async function withRemote() {
    const double = await startDouble();
    onTestFinished(() => double.stop());
    await double.put('ines.vcf', INES);
    const stage = await apiServed();
    const client = await stage.script();
    const account = { name: 'home', url: double.url, user: double.user, password: double.password };
    return { ...stage, double, client, account };
  }
  const linesOf = async (client, path, input) =>
    (await client.send('POST', path, input, { accept: 'application/x-ndjson' })).text
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));

  it('is previewed, and then tells its progress line by line', async () => {
    const { client, account } = await withRemote();
    await client.call('addRemote', account);
    expect((await client.call('sync', { dryRun: true, steps: true })).steps).toMatchObject([{ name: 'Ines Varga' }]);
    expect(await client.names()).toEqual([]);
    const lines = await linesOf(client, '/sync', {});
    expect(lines).toContainEqual({ progress: { remote: 'home', label: 'Fetching from home', done: 1, total: 1 } });
    expect(lines.at(-1).result.remotes[0].pulled.create).toBe(1);
    expect(await client.names()).toEqual(['Ines Varga']);
  });

  it('ends its lines with its error', async () => {
    const { client } = await withRemote();
    expect(await linesOf(client, '/sync', { remotes: ['none'] })).toMatchObject([{ error: { code: 'usage' } }]);
  });

  it("does not pass a remote's wrong password off as the caller's", async () => {
    const { client, account } = await withRemote();
    const reply = await client.send('POST', '/addRemote', { ...account, password: 'hunter2' });
    expect(reply).toMatchObject({ status: 422, json: { error: { code: 'login' } } });
    expect(reply.text).not.toContain('hunter2');
  });

  it('goes on when its caller hangs up', async () => {
    const { client, account, double, url } = await withRemote();
    await client.call('addRemote', account);
    const caller = new AbortController();
    double.inject((_, proceed) => {
      caller.abort();
      return proceed();
    });
    const headers = { ...client.login, accept: 'application/x-ndjson' };
    const reply = fetch(`${url}api/v1/sync`, { method: 'POST', headers, signal: caller.signal });
    await expect(reply.then((started) => started.text())).rejects.toThrow();
    await expect.poll(() => client.names(), { timeout: 20_000 }).toEqual(['Ines Varga']);
  });
});

describe('the stream of changes', () => {
  it('tells of changes made elsewhere, and ends with its login', async () => {
    const { url, browser, workspace } = await apiServed();
    const client = await browser();
    const stream = await listen(url, client);
    const marks = [await stream.next()];
    await addContact(workspace, { name: 'Ines Varga' });
    marks.push(await stream.next());
    await addDevice(workspace, { name: 'phone' });
    marks.push(await stream.next());
    expect(new Set(marks).size).toBe(3);
    await client.send('DELETE', '/session');
    expect(await stream.next()).toBe('signed-out');
    expect(await stream.next()).toBeUndefined();
  });

  it('is limited in number, and frees its place when it is closed', async () => {
    const { url, script } = await apiServed();
    const client = await script();
    const streams = await Promise.all(Array.from({ length: API_LIMITS.streams }, () => listen(url, client)));
    expect((await listen(url, client)).status).toBe(429);
    await streams[0].close();
    await expect.poll(async () => (await listen(url, client)).status, { timeout: 20_000 }).toBe(200);
  });

  it('takes no place for a HEAD, and does not keep the server from closing', async () => {
    const { url, script, server } = await apiServed();
    const client = await script();
    for (let tries = 0; tries <= API_LIMITS.streams; tries++) await client.send('HEAD', '/events');
    const stream = await listen(url, client);
    expect(stream.status).toBe(200);
    await stream.next();
    await server.close(new AbortController().signal);
    expect(await stream.next().catch(() => undefined)).toBeUndefined();
  });
});

it('describes every route in OpenAPI, from the schemas that check it', async () => {
  const { paths, openapi } = await (await (await apiServed()).script()).get('/openapi.json');
  const ids = Object.values(paths).flatMap((path) => Object.values(path).map(({ operationId }) => operationId));
  expect(openapi).toBe('3.1.0');
  expect(new Set(ids).size).toBe(ids.length);
  for (const { method, path } of ROUTES)
    expect(paths[path.replace(':who', '{who}')]).toHaveProperty(method.toLowerCase());
  expect(paths['/contacts'].get.parameters.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['query', 'at', 'limit', 'cursor']),
  );
  expect(paths['/undo'].post.requestBody.content['application/json'].schema.properties.run.type).toBe('integer');
  expect(JSON.stringify(paths)).not.toMatch(/passwordCommand|passwordEnv|caFile/);
});

it('gives contacts in the shapes that OpenAPI tells', async () => {
  const client = await (await apiServed([INES])).script();
  await client.call('editContact', { who: 'Ines Varga', end: [{ field: 'email' }], until: '2020' });
  const { paths } = await client.get('/openapi.json');
  for (const path of ['/contacts', '/contacts/{who}']) {
    const schema = z.fromJSONSchema(paths[path].get.responses[200].content['application/json'].schema);
    expect(schema.safeParse(await client.get(path.replace('{who}', 'ines-varga'))).error).toBeUndefined();
    expect(schema.safeParse({ items: [{}], next: null }).success).toBe(false);
  }
});

it("settles one device's held deletions, and no other's", async () => {
  const { script, url } = await apiServed(crowd(20));
  const client = await script();
  for (const name of ['phone', 'tablet']) {
    const login = await client.call('addDevice', { name });
    const send = (method, path, more = {}) => ask(url, method, path, '', { authorization: basic(login), ...more });
    const { rows } = await send('PROPFIND', login.path, { depth: '1' });
    for (const { href } of rows.slice(1, 9)) await send('DELETE', href);
  }
  const held = async () => (await client.get('/status')).devices.map(({ device }) => device);
  expect(await held()).toEqual(['phone', 'tablet']);
  const { settled } = await client.call('sync', { remotes: [], devices: ['phone'], decision: 'restore-missing' });
  expect(settled.map(({ device }) => device)).toEqual(['phone']);
  expect(await held()).toEqual(['tablet']);
});

describe('the page', () => {
  it('is at every path that is no asset, under a strict policy, with no login', async () => {
    const { url } = await apiServed();
    const { status, headers, text } = await ask(url, 'GET', '/app/people/ines-varga?at=2020');
    expect(status).toBe(200);
    expect(headers['content-security-policy']).toMatch(
      /^default-src 'none'; script-src 'self';.*frame-ancestors 'none'/,
    );
    expect(headers['content-security-policy']).not.toMatch(/unsafe|\*|http/);
    const script = await fetch(new URL(/src="([^"]+)"/.exec(text)[1], url));
    expect(script.headers.get('content-type')).toContain('text/javascript');
    expect(script.headers.get('content-encoding')).toBe('gzip');
    await script.text();
  });

  it.each(['/app/assets/old.js', '/app/assets/..%2f..%2fcli/main.cjs', '/app/../cli/main.cjs'])(
    'serves no other file at %s',
    async (path) => expect((await ask((await apiServed()).url, 'GET', path)).status).toBe(404),
  );
});
