import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { openTempodex } from '../../src/index.js';
import { rotateKey } from '../../src/operations/hosted/secrets.js';
import {
  addWorkspace,
  removeWorkspace,
  replaceWorkspaceSettings,
  setQuota,
  workspaces,
} from '../../src/operations/hosted/workspaces.js';
import { server } from '../daemon/stage.js';
import { failureOf } from '../support/connections.js';
import { filesIn, temporaryFolder } from '../support/folders.js';
import { people } from '../support/mirrors.js';
import { hasPostgres, openHost } from '../support/postgres.js';
import { vcard } from '../support/trees.js';
import { daemonOn, hosted, importing, namesIn, remoteInput } from './stage.js';

const withPhoto = (name, bytes) => vcard(name, `PHOTO;ENCODING=b;TYPE=JPEG:${randomBytes(bytes).toString('base64')}`);
const summaryOf = async (host, name) => (await workspaces(host)).find((workspace) => workspace.name === name);

describe.runIf(hasPostgres)('a workspace', () => {
  it('is opened by the library, and leaves nothing on the machine', async () => {
    const { env, north } = await hosted('north');
    const [home, remote] = [temporaryFolder(), await server()];
    await remote.put('ines.vcf', vcard('Ines Duarte'));
    const tempodex = await openTempodex({ env, home, workspace: 'north' });
    await tempodex.addRemote(remoteInput('home', remote));
    await tempodex.sync();
    await tempodex.close();
    expect(filesIn(home)).toEqual({});
    expect(await namesIn(north)).toEqual(['Ines Duarte']);
    expect((await north('status')).remotes).toMatchObject([{ name: 'home', lastSuccess: expect.any(String) }]);
  });

  it('leaves no row when it is removed, and is not taken for an empty one', async () => {
    const { env, host, north, sql } = await hosted('north');
    await north('import', importing(withPhoto('Ines Duarte', 100)));
    await north('addRemote', { ...remoteInput('home', await server()), book: 'home' });
    const file = join(temporaryFolder(), 'north.backup');
    await north('createBackup', { file });
    const refusal = await failureOf(north('restoreBackup', { file }));
    expect(refusal.message).toContain('The workspace "north" is in use');
    expect(refusal.hint).toContain('tempodex workspace add NAME');
    const { replaced } = await north('restoreBackup', { file, replace: true });
    const [login, open] = [await north('addDevice', { name: 'phone' }), await host.get('north')];
    expect((await failureOf(removeWorkspace(host, { name: 'north' }))).hint).toMatch(/--yes/);
    await removeWorkspace(host, { name: 'north', yes: true });
    for (const table of ['entries', 'blobs', 'notes', 'secrets', 'schedules'])
      expect(await sql(`select * from tempodex.${table}`), table).toEqual([]);
    expect(existsSync(replaced)).toBe(false);

    await addWorkspace(host, { name: 'north' });
    expect((await failureOf(open.tree.read(async () => {}))).message).toMatch(/has been removed/);
    expect((await (await daemonOn(env)).device(login).send('PROPFIND')).status).toBe(401);
  });

  it('takes only valid settings, and sends no saved password to a new address', async () => {
    const { host, north } = await hosted('north');
    const remote = await server();
    await north('addRemote', remoteInput('home', remote));
    const replace = (text) => replaceWorkspaceSettings(host, { name: 'north', text, label: 'north.yaml' });
    expect((await failureOf(replace('timeZone: Mars'))).message).toMatch(/^north.yaml, line 1: timeZone/);
    expect(await replace(`timeZone: Asia/Tokyo\nremotes: {home: {url: "${remote.origin}/other/", user: ada}}`)).toEqual(
      ['home'],
    );
    const { config, secrets } = await host.get('north');
    expect(config.timeZone).toBe('Asia/Tokyo');
    expect(await secrets.read('home', 'password')).toBeUndefined();
  });

  it("keeps a remote's password through new settings only while the remote stays", async () => {
    const { host, north } = await hosted('north');
    const remote = await server();
    await north('addRemote', remoteInput('home', remote));
    const { settings, secrets } = await host.get('north');
    const replace = (text) => replaceWorkspaceSettings(host, { name: 'north', text, label: 'north.yaml' });
    await replace(`region: GB\n${await settings.text()}`);
    expect(await secrets.read('home', 'password')).toBe(remote.password);
    await replace('region: GB');
    expect(await secrets.read('home', 'password')).toBeUndefined();
  });
});

describe.runIf(hasPostgres)('a quota', () => {
  it('counts what the database holds, through every kind of write', async () => {
    const { host, north, sql } = await hosted('north');
    await north('import', importing(withPhoto('Ines Duarte', 5000), withPhoto('Omar Lind', 7000), ...people(4)));
    await north('addRemote', remoteInput('home', await server()));
    await north('sync');
    await north('mergeContacts', { who: 'person-number0', other: 'person-number1' });
    await north('deleteContacts', { who: ['person-number2'] });
    await north('forgetContact', { who: 'omar-lind' });
    await north('removeRemote', { name: 'home' });
    const [{ bytes }] = await sql(`select (select sum(octet_length(value)) from tempodex.entries)::integer
      + (select sum(octet_length(bytes)) from tempodex.blobs)::integer as bytes`);
    expect(await summaryOf(host, 'north')).toMatchObject({ contacts: 3, bytes });
  });

  it('refuses one contact too many by command, device and API, until one is deleted', async () => {
    const { env, host, north } = await hosted('north');
    await setQuota(host, { name: 'north', maxContacts: 2 });
    await north('import', importing(...people(2)));
    const daemon = await daemonOn(env);
    const phone = daemon.device(await north('addDevice', { name: 'phone', book: 'shared' }));
    const { token } = await north('addToken', { name: 'script' });
    expect((await failureOf(north('addContact', { name: 'Ines Duarte' }))).message).toMatch(/may hold 2 contacts/);
    expect(await phone.put('ines.vcf', vcard('Ines Duarte'))).toMatchObject({
      status: 507,
      text: expect.stringContaining('quota-not-exceeded'),
    });
    expect((await daemon.api(token, 'addContact', { name: 'Ines Duarte' })).status).toBe(507);
    expect((await phone.edit('Person Number0', { add: ['NOTE:Still edited'] })).status).toBe(204);
    await phone.delete('Person Number1');
    expect((await phone.put('ines.vcf', vcard('Ines Duarte'))).status).toBe(201);
  });

  it('refuses a photo past the bytes, and still lets a new phone fetch and delete', async () => {
    const { env, host, north, sql } = await hosted('north');
    await north('import', importing(...people(3)));
    await setQuota(host, { name: 'north', maxBytes: 100 });
    const phone = (await daemonOn(env)).device(await north('addDevice', { name: 'phone', book: 'shared' }));
    expect((await phone.put('ines.vcf', withPhoto('Ines Duarte', 5000))).status).toBe(507);
    expect(await sql('select name from tempodex.blobs')).toEqual([]);
    expect(await phone.names()).toHaveLength(3);
    expect((await phone.delete('Person Number0')).status).toBe(204);
  });

  it('stops a pull without harm, and the rest arrives once it is raised', async () => {
    const { host, north } = await hosted('north');
    const remote = await server();
    for (const [index, card] of people(5).entries()) await remote.put(`${index}.vcf`, card);
    await north('addRemote', remoteInput('home', remote));
    await setQuota(host, { name: 'north', maxContacts: 3 });
    for (const _ of [1, 2]) expect((await north('sync')).remotes[0].error.code).toBe('quota');
    await setQuota(host, { name: 'north', maxContacts: null });
    await north('sync');
    expect(await namesIn(north)).toHaveLength(5);
    expect(remote.requests.filter(({ method }) => method === 'PUT' || method === 'DELETE')).toEqual([]);
  });

  it('refuses a backup that is too large, and changes nothing', async () => {
    const { host, north, south } = await hosted('north', 'south');
    const file = join(temporaryFolder(), 'north.backup');
    await north('import', importing(...people(3)));
    await north('addRemote', remoteInput('home', await server()));
    await north('createBackup', { file });
    await setQuota(host, { name: 'south', maxContacts: 2 });
    expect((await failureOf(south('restoreBackup', { file }))).code).toBe('quota');
    expect(await namesIn(south)).toEqual([]);
    expect(await south('remotes')).toEqual([]);
  });
});

describe.runIf(hasPostgres)('a saved password', () => {
  const newKey = () => randomBytes(32).toString('base64');
  const passwordUnder = async (env, TEMPODEX_SECRET_KEY, name = 'north') =>
    (await (await openHost({ ...env, TEMPODEX_SECRET_KEY })).get(name)).secrets.read('home', 'password');

  it('is sealed, moves through a backup, and opens in no other workspace', async () => {
    const { env, north, south, sql } = await hosted('north', 'south');
    const [remote, file] = [await server(), join(temporaryFolder(), 'north.backup')];
    await north('addRemote', remoteInput('home', remote));
    await north('createBackup', { file, withSecrets: true });
    await south('restoreBackup', { file });
    expect(await passwordUnder(env, env.TEMPODEX_SECRET_KEY, 'south')).toBe(remote.password);
    const rows = await sql('select sealed from tempodex.secrets union all select value from tempodex.notes');
    expect(JSON.stringify(rows)).not.toContain(remote.password);

    await sql('update tempodex.secrets set sealed = (select sealed from tempodex.secrets order by workspace limit 1)');
    expect((await failureOf(passwordUnder(env, env.TEMPODEX_SECRET_KEY, 'south'))).message).toMatch(/No key/);
  });

  it('outlives its key through a rotation', async () => {
    const { env, north } = await hosted('north');
    const [remote, old, key] = [await server(), env.TEMPODEX_SECRET_KEY, newKey()];
    await north('addRemote', remoteInput('home', remote));
    const rotateUnder = async (TEMPODEX_SECRET_KEY) => rotateKey(await openHost({ ...env, TEMPODEX_SECRET_KEY }));
    expect(await rotateUnder(key)).toEqual({ resealed: 0, unreadable: [{ workspace: 'north', remote: 'home' }] });
    expect(await passwordUnder(env, `${key},${old}`)).toBe(remote.password);
    expect(await rotateUnder(`${key},${old}`)).toEqual({ resealed: 1, unreadable: [] });
    expect(await passwordUnder(env, key)).toBe(remote.password);
    expect((await failureOf(passwordUnder(env, old))).message).toMatch(/No key/);
  });

  it('is not kept without a key, nor under a weak one', async () => {
    const { env } = await hosted();
    const tempodex = await openTempodex({ env: { ...env, TEMPODEX_SECRET_KEY: '' }, home: temporaryFolder() });
    expect((await failureOf(tempodex.addRemote(remoteInput('home', await server())))).message).toMatch(/is not set/);
    expect(await tempodex.remotes()).toEqual([]);
    await tempodex.close();
    expect((await failureOf(openHost({ ...env, TEMPODEX_SECRET_KEY: 'hunter2' }))).message).toMatch(/not 32 bytes/);
  });
});
