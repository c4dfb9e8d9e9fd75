// South begins as a copy of north, so the two have the same names, UIDs, record ids, hrefs, ETags and sync tokens.
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { OPERATIONS } from '../../src/operations/catalogue.js';
import { server } from '../daemon/stage.js';
import { edited } from '../server/stage.js';
import { temporaryFolder } from '../support/folders.js';
import { hasPostgres } from '../support/postgres.js';
import { vcard } from '../support/trees.js';
import { daemonOn, hosted, importing, namesIn, remoteInput } from './stage.js';

const [who, other] = ['ines-duarte', 'omar-lind'];
const phone = (value) => ({ field: 'phone', value });

async function neighbours() {
  const stage = await hosted('north', 'south');
  const { north, south, sql } = stage;
  const file = join(temporaryFolder(), 'north.backup');
  await north('import', importing(vcard('Ines Duarte', 'TEL:+441134960001'), vcard('Omar Lind'), vcard('Pia Roth')));
  const login = await north('addDevice', { name: 'phone', book: 'shared' });
  await north('createBackup', { file });
  await south('restoreBackup', { file });
  const southLogin = await south('resetDevicePassword', { name: 'phone' });
  await south('editContact', { who, values: [{ field: 'email', value: 'ines@southern.example' }] });
  await south('addContact', { name: 'Southern Only', book: 'shared' });
  const ofSouth = (table, column, own) =>
    sql(
      `select t::text from tempodex.${table} t, tempodex.workspaces w where w.name = 'south' and t.${column} = w.${own} order by 1`,
    );
  const rowsOfSouth = () =>
    Promise.all([
      ...['entries', 'blobs'].map((table) => ofSouth(table, 'space', 'space')),
      ...['notes', 'secrets'].map((table) => ofSouth(table, 'workspace', 'id')),
      ofSouth('workspaces', 'id', 'id'),
    ]);
  return { ...stage, file, login, southLogin, rowsOfSouth };
}

/** Two edits that lose to a newer card, and so leave two conflicts. */
async function makeConflicts(device) {
  for (const number of [1, 2]) {
    const { href, text } = await device.card('Pia Roth');
    await device.put(href, edited(text, { add: [`NOTE:Lost ${number}`] }), { 'if-match': '"stale"' });
  }
}

describe.runIf(hasPostgres)('nothing crosses to or from a neighbour', () => {
  it('through any operation', async () => {
    const { env, north, south, file, login, rowsOfSouth } = await neighbours();
    const daemon = await daemonOn(env);
    await makeConflicts(daemon.device(login));
    await daemon.stop();
    const [remote, southRemote] = [await server(), await server()];
    await south('addRemote', remoteInput('home', southRemote));
    await south('addToken', { name: 'script' });
    const email = 'ada@example.org';
    await south('addMember', { email });
    const before = await rowsOfSouth();

    // In an order in which each can succeed. An operation that is not here takes no input.
    const inputs = {
      person: { who },
      whoHad: { address: 'ines@southern.example' },
      chooseConflict: { id: 1, force: true },
      dismissConflicts: { all: true },
      addContact: { name: 'Rui Sand', book: 'shared' },
      editContact: { who, values: [phone('+441134960002')], end: [phone('+441134960001')] },
      openForm: { who },
      saveForm: { changes: [{ field: 'name', value: 'Tove Ulm' }] },
      restoreValue: { who, ...phone('+441134960001') },
      joinGroup: { who: [who], group: 'Choir' },
      leaveGroup: { who: [who], group: 'Choir' },
      dismissDuplicate: { who, other },
      mergeContacts: { who, other },
      splitContact: { who },
      deleteContacts: { who: [other] },
      restoreContact: { who: other },
      undo: {},
      restoreBook: { book: 'shared', at: '2020-01-01', dryRun: true },
      bookAdvice: { book: 'shared' },
      createBook: { book: 'spare' },
      assignBook: { who: [who], book: 'spare' },
      unassignBook: { who: [who], book: 'spare' },
      moveBook: { book: 'spare', to: 'shared' },
      renameBook: { book: 'shared/spare', name: 'other' },
      removeBook: { book: 'shared/other' },
      import: importing(vcard('Ines Duarte', 'NOTE:Imported')),
      addRemote: remoteInput('home', remote),
      sync: {},
      loginRemote: { name: 'home', password: remote.password },
      pauseRemote: { name: 'home' },
      resumeRemote: { name: 'home' },
      forgetContact: { who: 'pia-roth' },
      removeRemote: { name: 'home' },
      addDevice: { name: 'tablet' },
      deviceSetup: { name: 'phone', password: login.password },
      resetDevicePassword: { name: 'phone' },
      removeDevice: { name: 'phone' },
      addMember: { email },
      changeMember: { email, role: 'reader' },
      removeMember: { email },
      addToken: { name: 'script' },
      removeToken: { name: 'script' },
      endSessions: { all: true },
      verifyBackup: { file },
      restoreBackup: { file, replace: true },
      createBackup: { file },
    };
    for (const operation of new Set([...Object.keys(inputs), ...Object.keys(OPERATIONS)])) {
      const written = [];
      const result = await north(operation, inputs[operation], { write: (text) => written.push(text) }).catch(
        (error) => {
          throw new Error(`${operation} failed: ${error.message}`);
        },
      );
      expect(JSON.stringify([result, written]), operation).not.toMatch(/southern/i);
      expect(await rowsOfSouth(), operation).toEqual(before);
    }
    expect(await southRemote.list()).toEqual([]);
  });

  it('through any DAV method', async () => {
    const { env, login, southLogin, rowsOfSouth } = await neighbours();
    const daemon = await daemonOn(env);
    const [north, south] = [daemon.device(login), daemon.device(southLogin)];
    const [own, shared, { token }] = [
      await south.card('Southern Only'),
      await south.card('Ines Duarte'),
      await south.changes(),
    ];
    const before = await rowsOfSouth();
    const meCard = `<propertyupdate xmlns="DAV:"><set><prop><me-card xmlns="http://calendarserver.org/ns/"><href>${own.href}</href></me-card></prop></set></propertyupdate>`;

    const replies = [
      await north.propfind(north.path, '<getetag/><getcontentlength/>', '1'),
      await north.changes('', '<getetag/><C:address-data/>'),
      await north.changes(token, '<getetag/><C:address-data/>'),
      await north.multiget([own.href, shared.href]),
      await north.query(''),
      await north.send('GET', login.calendar),
      await north.send('PROPPATCH', north.path, meCard),
    ];
    for (const method of ['OPTIONS', 'GET', 'HEAD', 'PROPFIND', 'MKCOL', 'COPY', 'MOVE', 'LOCK', 'DELETE'])
      for (const { href } of [own, shared]) replies.push(await north.send(method, href));
    for (const { href } of [own, shared]) replies.push(await north.put(href, vcard('Ines Duarte', 'NOTE:From north')));

    expect(replies.filter(({ text }) => /southern/i.test(text))).toEqual([]);
    expect(replies.filter(({ status }) => status === 401 || status >= 500)).toEqual([]);
    expect(await rowsOfSouth()).toEqual(before);
    expect((await south.card('Ines Duarte')).text).toBe(shared.text);
  });

  it('through a login that names the other', async () => {
    const { env, north, south, login } = await neighbours();
    const daemon = await daemonOn(env);
    const statusAs = async (username) => (await daemon.device({ ...login, username }).send('PROPFIND')).status;
    expect(await statusAs('Phone@North')).toBe(207);
    for (const username of ['phone@south', 'phone', 'phone@', 'phone@nowhere', 'phone@north\0'])
      expect(await statusAs(username), username).toBe(401);

    const { token } = await north('addToken', { name: 'script' });
    await south('addToken', { name: 'script' });
    expect((await daemon.api(token.replace('north', 'south'), 'people')).status).toBe(401);
    expect((await daemon.api(token, 'deleteContacts', { who: [who] })).status).toBe(200);
    expect(await namesIn(south)).toContain('Ines Duarte');
  });
});
