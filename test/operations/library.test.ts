import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { openTempodex } from '../../src/index.js';
import { installation } from '../support/cli.js';
import { startDouble } from '../support/doubles/carddav.js';
import { temporaryFolder } from '../support/folders.js';
import { vcard } from '../support/trees.js';

const [PHONE, OTHER_PHONE] = ['+441134960001', '+441134960002'];
const phone = (value) => ({ field: 'phone', value });
const handles = (contacts) => contacts.map(({ handle }) => handle);
const file = (...cards) => ({ name: 'a.vcf', bytes: Buffer.from(cards.join('')) });

/** A store with Ines Varga in the book `work`. */
async function open(options = {}) {
  const tempodex = await openTempodex({ home: temporaryFolder(), ...options });
  onTestFinished(() => tempodex.close());
  await tempodex.addContact({ name: 'Ines Varga', book: 'work', values: [phone(PHONE)] });
  return tempodex;
}

describe('contacts', () => {
  it('have the phone numbers of today, or of any day', async () => {
    const tempodex = await open();
    await tempodex.editContact({ who: 'Ines', values: [phone(OTHER_PHONE)], end: [phone(PHONE)], from: '2020' });
    expect((await tempodex.person('Ines')).phones).toEqual([OTHER_PHONE]);
    expect((await tempodex.person({ who: 'Ines', at: '2019' })).phones).toEqual([PHONE]);
    expect(await tempodex.people({ at: '2019' })).toMatchObject([{ phones: [PHONE] }]);
    expect(await tempodex.whoHad({ address: PHONE })).toEqual([]);
    expect(await tempodex.whoHad({ address: PHONE, all: true })).toMatchObject([{ until: '2020-01-01' }]);
  });

  it('are deleted and restored, and forgotten only in earnest', async () => {
    const tempodex = await open();
    expect(handles((await tempodex.deleteContacts({ who: ['Ines'] })).deleted)).toEqual(['ines-varga']);
    expect(handles(await tempodex.deletedContacts())).toEqual(['ines-varga']);
    await tempodex.restoreContact({ who: 'Ines' });
    await tempodex.forgetContact({ who: 'Ines', dryRun: true });
    expect(handles(await tempodex.people())).toEqual(['ines-varga']);
    await tempodex.forgetContact({ who: 'Ines' });
    await expect(tempodex.person('Ines')).rejects.toMatchObject({ code: 'not-found' });
  });

  it('are suggested as duplicates, merged and split', async () => {
    const tempodex = await open();
    const second = await tempodex.addContact({ name: 'Ines Varga', values: [phone(OTHER_PHONE)] });
    expect(second.namesake.handle).toBe('ines-varga');
    expect(await tempodex.duplicates()).toMatchObject([{ reasons: [{ kind: 'name' }] }]);
    const pair = { who: 'ines-varga', other: second.id };
    await tempodex.mergeContacts({ ...pair, dryRun: true });
    expect(await tempodex.people()).toHaveLength(2);
    await tempodex.mergeContacts(pair);
    expect((await tempodex.person('ines-varga')).phones).toEqual([PHONE, OTHER_PHONE]);
    await tempodex.splitContact({ who: 'ines-varga' });
    expect((await tempodex.people()).map(({ phones }) => phones)).toEqual([[PHONE], [OTHER_PHONE]]);
  });

  it('have a log whose runs can be undone', async () => {
    const tempodex = await open();
    const { run } = await tempodex.editContact({ who: 'Ines', remove: [{ field: 'phone' }] });
    expect((await tempodex.undo()).undone.id).toBe(run);
    expect((await tempodex.person('Ines')).phones).toEqual([PHONE]);
    expect(await tempodex.log({ run })).toMatchObject([{ id: run, undoneBy: run + 1 }]);
  });

  it('have conflicts to choose or dismiss', async () => {
    const tempodex = await open();
    for (const year of [1980, 1981])
      await tempodex.import(file(vcard('Omar Lind', `BDAY:${year}-01-01`), vcard('Pia Holt', `BDAY:${year}-02-02`)));
    const [first, second] = await tempodex.conflicts();
    await tempodex.chooseConflict({ id: first.id });
    const { facts } = await tempodex.person(first.contact.id);
    expect(facts.find(({ field, until }) => field === 'birthday' && !until).value).toBe(first.lost[0].value);
    expect(await tempodex.dismissConflicts({ all: true })).toEqual({ dismissed: [second.id] });
  });
});

it('arranges books', async () => {
  const tempodex = await open();
  const booksOfInes = async () => (await tempodex.person('Ines')).books;
  expect(await tempodex.bookAdvice({ book: 'family' })).toEqual([expect.stringContaining('is new')]);
  expect(await tempodex.createBook({ book: 'family' })).toEqual({ path: 'family', created: true });
  await tempodex.assignBook({ who: ['Ines'], book: 'family' });
  await tempodex.unassignBook({ who: ['Ines'], book: 'work' });
  await tempodex.moveBook({ book: 'family', to: 'work' });
  await tempodex.renameBook({ book: 'work', name: 'job' });
  expect(await booksOfInes()).toEqual(['job/family']);
  await tempodex.removeBook({ book: 'job/family' });
  expect(await booksOfInes()).toEqual(['job']);
  expect((await tempodex.books()).map(({ path }) => path)).toEqual(['/', 'job']);
});

it('adds and removes a device', async () => {
  const tempodex = await open();
  expect(await tempodex.addDevice({ name: 'phone', book: 'work' })).toMatchObject({ username: 'phone', url: null });
  expect(await tempodex.devices()).toMatchObject([{ name: 'phone', book: 'work', readOnly: false }]);
  await tempodex.removeDevice({ name: 'phone' });
  expect(await tempodex.devices()).toEqual([]);
});

describe('a remote', () => {
  async function stage() {
    const server = await startDouble();
    onTestFinished(() => server.stop());
    const home = temporaryFolder();
    const account = { name: 'home', url: server.url, user: server.user, password: server.password, book: 'work' };
    return { server, home, account, tempodex: await open({ home }) };
  }

  it('is added with a password that stays out of the configuration, and then synced, paused and removed', async () => {
    const { server, home, account, tempodex } = await stage();
    expect(await tempodex.addRemote(account)).toEqual({ name: 'home', books: ['work'] });
    expect(readFileSync(join(home, 'config.yaml'), 'utf8')).not.toContain(server.password);
    expect((await tempodex.sync({ steps: true })).steps).toMatchObject([{ direction: 'push', name: 'Ines Varga' }]);
    expect((await tempodex.status()).remotes).toMatchObject([{ cards: 1, error: null }]);

    await tempodex.pauseRemote({ name: 'home' });
    expect(await tempodex.remotes()).toMatchObject([{ paused: true }]);
    await tempodex.resumeRemote({ name: 'home' });
    expect(await tempodex.remotes()).toMatchObject([{ paused: false }]);
    await tempodex.removeRemote({ name: 'home' });
    expect(await tempodex.remotes()).toEqual([]);
    expect(await server.list()).toHaveLength(1);
  });

  it('keeps its password when a new one is refused', async () => {
    const { account, tempodex } = await stage();
    await tempodex.addRemote(account);
    await expect(tempodex.loginRemote({ name: 'home', password: 'wrong' })).rejects.toMatchObject({ code: 'login' });
    expect((await tempodex.sync()).remotes).toMatchObject([{ error: null }]);
  });

  it.each([
    ['a wrong password', { password: 'wrong' }, 'login'],
    ['a password and no user', { user: undefined }, 'usage'],
    ['two passwords', { passwordEnv: 'PASSWORD' }, 'usage'],
    ['OAuth and nobody to ask', { password: undefined, clientId: 'client' }, 'usage'],
  ])('is not added with %s', async (_, change, code) => {
    const { account, tempodex } = await stage();
    await expect(tempodex.addRemote({ ...account, ...change })).rejects.toMatchObject({ code });
    expect(await tempodex.remotes()).toEqual([]);
  });
});

describe('a wrong input', () => {
  it.each([
    ['undo', { dryrun: true }, 'dryrun'],
    ['undo', { run: '1' }, 'run'],
    ['undo', 1, 'object'],
    ['deleteContacts', { who: 'Ines' }, 'who'],
    ['editContact', undefined, 'who'],
    ['editContact', { who: 'Ines', values: [phone(OTHER_PHONE), { field: 'email', value: 'nobody' }] }, 'nobody'],
    ['editContact', { who: 'Ines', values: [phone(OTHER_PHONE)], from: '2023-02-31' }, 'not a date'],
    ['people', { book: 'nowhere' }, 'no book'],
  ])('to %s, %j, is refused by name and changes nothing', async (method, input, cause) => {
    const tempodex = await open();
    await expect(tempodex[method](input)).rejects.toMatchObject({
      code: 'usage',
      message: expect.stringContaining(cause),
    });
    expect(await tempodex.log()).toHaveLength(1);
  });
});

it('gives what the commands print as JSON', async () => {
  const app = installation();
  const tempodex = await open({ home: app.home, env: app.env });
  await tempodex.import(file(vcard('Ines Varga', 'EMAIL:nobody')));
  const results = {
    list: () => tempodex.people(),
    'show ines-varga': () => tempodex.person('ines-varga'),
    log: () => tempodex.log(),
    check: () => tempodex.check(),
    'book list': () => tempodex.books(),
  };
  for (const [command, result] of Object.entries(results))
    expect(await result(), command).toEqual(await app.json(...command.split(' ')));
});
