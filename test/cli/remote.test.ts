import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it, onTestFinished } from 'vitest';
import { dated } from '../remotes/stage.js';
import { installation, MAIN } from '../support/cli.js';
import { startDouble } from '../support/doubles/carddav.js';
import { filesIn, temporaryFolder } from '../support/folders.js';
import { people } from '../support/mirrors.js';
import { freePort } from '../support/peers.js';
import { vcard } from '../support/trees.js';

async function server(cards = [], quirks = {}) {
  const double = await startDouble(quirks);
  onTestFinished(() => double.stop());
  for (const [index, card] of cards.entries()) await double.put(`${index}.vcf`, card);
  return double;
}

async function synced(cards) {
  const home = await server(cards);
  const app = installation({ PASSWORD: home.password });
  await app.run('remote', 'add', 'home', home.url, '--user', home.user, '--password-env', 'PASSWORD');
  await app.run('sync');
  return { app, home };
}

describe('remote add, beside a folder of the same name as the address', () => {
  /** A password with no user is refused before any look-up, so even an address that is taken for a host reaches nothing. */
  function addBeside(address, files) {
    const cwd = realpathSync(temporaryFolder());
    mkdirSync(join(cwd, address), { recursive: true });
    for (const name of files) writeFileSync(join(cwd, address, name), '');
    const args = [MAIN, 'remote', 'add', 'local', address, '--password-env', 'PASSWORD'];
    const { status, stderr } = spawnSync(process.execPath, args, { cwd, env: installation().env, encoding: 'utf8' });
    return { status, stderr, url: pathToFileURL(join(cwd, address)).href };
  }

  it.each([
    ['contacts', []],
    ['.contacts', []],
    ['My Contacts/old.cards', []],
    ['contacts.old', ['ada.VCF']],
  ])('says to give %s as a file URL', (address, files) => {
    const { status, stderr, url } = addBeside(address, files);
    expect(status).toBe(2);
    expect(stderr).toContain(`For the folder, give ${url} instead.`);
  });

  it.each([
    ['dav.example.org', ['certificate.pem']],
    ['icloud', ['ada.vcf']],
  ])('still takes %s for a server', (address, files) => {
    expect(addBeside(address, files).stderr).toContain('A password needs a user');
  });
});

describe('remote add', () => {
  it.each([
    ['a wrong password', 'hunter2', (home) => home.url, 1, /password/i],
    ['an unreachable host', 'correct-horse', async () => `http://127.0.0.1:${await freePort()}/`, 1, /reach|refused/i],
    ['a URL that is no address book', 'correct-horse', (home) => `${home.origin}/nothing/here/`, 1, /address book/i],
    [
      'a URL that holds a password',
      'correct-horse',
      (home) => home.url.replace('//', '//ada:hunter2@'),
      2,
      /password/i,
    ],
  ])('gives %s one clear message and changes nothing', async (_, PASSWORD, urlOf, exit, cause) => {
    const app = installation({ PASSWORD });
    const { code, out, err } = await app.attempt(
      'remote',
      'add',
      'home',
      await urlOf(await server()),
      '--user',
      'ada',
      '--password-env',
      'PASSWORD',
    );
    expect([code, out, err.trim().split('\n').length, filesIn(app.home)]).toEqual([exit, '', 2, {}]);
    expect(err).toMatch(cause);
    expect(err).not.toContain(PASSWORD);
  });

  it('does not repeat a password that is given as an option', async () => {
    const { code, err } = await installation().attempt('remote', 'add', 'home', 'dav.example', '--password=hunter2');
    expect([code, err.includes('hunter2'), err.includes('--password-env')]).toEqual([2, false, true]);
  });

  it('says how to give a password when there is no terminal to ask on', async () => {
    const { code, err } = await installation().attempt('remote', 'add', 'home', (await server()).url, '--user', 'ada');
    expect([code, err]).toEqual([2, expect.stringContaining('--password-env')]);
  });

  it('makes child books of several that it finds from a host', async () => {
    const home = await server([], { otherBooks: [{ name: 'team' }] });
    const added = await installation({ PASSWORD: home.password }).json(
      'remote',
      'add',
      'work',
      home.origin,
      '--user',
      'ada',
      '--password-env',
      'PASSWORD',
    );
    expect(added.books.sort()).toEqual(['work/Contacts', 'work/team']);
  });
});

describe('an account with several address books', () => {
  const login = ['--user', 'ada', '--password-env', 'PASSWORD'];

  it('is said to get nothing from the book above them, to whoever puts contacts there', async () => {
    const home = await server([], { otherBooks: [{ name: 'team' }] });
    const app = installation({ PASSWORD: home.password });
    for (const args of [
      ['remote', 'add', 'home', home.origin, ...login],
      ['remote', 'add', 'mirror', (await server()).url, ...login],
      ['add', 'Omar Lind'],
      ['import', app.file('ines.vcf', vcard('Ines Varga'))],
      ['device', 'add', 'laptop'],
    ]) {
      const { code, err } = await app.attempt(...args, '--book', 'home');
      expect([code, err]).toEqual([0, expect.stringContaining('book home itself does not reach remote home')]);
    }
    expect((await app.attempt('add', 'Bo Lind', '--book', 'home/team')).err).toBe('');
    expect((await app.attempt('add', 'Jun Lind', '--book', 'hom')).err).toMatch(/hom is new.*reaches no server/s);
    expect((await app.json('status')).remotes[0].books.sort()).toEqual(['home/Contacts', 'home/team']);
  });

  it('has a later one named until it is added, and is not mounted beneath its own contacts', async () => {
    const otherBooks = [];
    const home = await server(people(2), { otherBooks });
    const app = installation({ PASSWORD: home.password });
    await app.run('remote', 'add', 'home', home.origin, ...login);
    otherBooks.push({ name: 'team' });
    const { code, err } = await app.attempt('sync', '--full');
    expect([code, err]).toEqual([0, expect.stringMatching(/http.*team.*not synced.*remote add/)]);
    const unsynced = async () => (await app.json('status')).remotes[0].unsynced;
    await app.run('remote', 'add', 'team', (await unsynced())[0], ...login);
    expect(await unsynced()).toEqual([]);

    await app.run('remote', 'remove', 'home');
    const again = await app.attempt('remote', 'add', 'home', home.origin, ...login);
    expect(again).toMatchObject({ code: 2, err: expect.stringContaining(home.url) });
    await app.run('remote', 'add', 'home', home.url, ...login);
    await app.run('sync', 'home');
    expect(await app.json('list')).toHaveLength(2);
  });
});

it('pausing and removing a remote delete no contact, and adding it again makes no duplicate', async () => {
  const { app, home } = await synced(people(3));
  await app.run('remote', 'pause', 'home');
  await home.delete('0.vcf');
  expect([(await app.json('sync')).remotes, await app.json('remote', 'list')]).toMatchObject([
    [],
    [{ name: 'home', paused: true }],
  ]);
  await app.run('remote', 'remove', 'home');
  expect([(await app.json('list')).length, (await home.list()).length]).toEqual([3, 2]);
  await app.run('remote', 'add', 'home', home.url, '--user', home.user, '--password-env', 'PASSWORD');
  await app.run('sync');
  expect([(await app.json('list')).length, (await home.list()).length]).toEqual([3, 3]);
});

it('a remote whose URL is edited starts afresh', async () => {
  const { app, home } = await synced(people(3));
  const other = await server();
  const file = join(app.home, 'config.yaml');
  writeFileSync(file, readFileSync(file, 'utf8').replace(home.url, other.url));
  expect(await app.run('sync')).toBe('home: pushed 3 new\n');
});

describe('sync and status', () => {
  it('print the plan by person and field', async () => {
    const { app, home } = await synced([vcard('Ines Varga', 'TEL;TYPE=CELL:1')]);
    await home.put('0.vcf', vcard('Ines Varga', 'TEL:2', 'NOTE:\u009b2J'));
    const before = filesIn(app.home);
    expect((await app.run('sync', '--dry-run')).split('\n').slice(0, 6)).toEqual([
      'Ines Varga',
      '  from home: changed',
      '    - phone 1 (cell)',
      '    + phone 2',
      '    + note \ufffd2J',
      'home: would pull 1 changed',
    ]);
    expect(filesIn(app.home)).toEqual(before);
  });

  it('exit with 3 and name what is held', async () => {
    const { app, home } = await synced(people(2));
    for (const href of await home.list()) await home.delete(href);
    const { code, err } = await app.attempt('sync');
    expect([code, err]).toEqual([3, expect.stringMatching(/Person Number0.*--restore-missing/s)]);
    expect((await app.json('status')).remotes[0].held).toContainEqual({
      name: 'Person Number1',
      direction: 'pull',
      action: 'delete',
    });
  });

  it("show a remote's error beside its last success", async () => {
    const { app } = await synced(people(1));
    app.env.PASSWORD = 'changed';
    expect((await app.attempt('sync')).code).toBe(1);
    expect((await app.json('status')).remotes).toMatchObject([
      { cards: 1, lastSuccess: expect.any(String), error: { code: 'login' } },
    ]);
  });

  it("warn while our clock and the server's differ by over a day", async () => {
    const { app, home } = await synced(people(1));
    async function statusWithServerAt(hoursAhead) {
      home.inject(dated(new Date(Date.now() + hoursAhead * 3_600_000).toUTCString()));
      await app.run('sync');
      return (await app.json('status')).remotes[0];
    }
    expect(await statusWithServerAt(72)).toMatchObject({
      clockOffsetDays: -3,
      warnings: [expect.stringContaining('3 days behind')],
    });
    expect((await statusWithServerAt(-26)).clockOffsetDays).toBe(1);
    expect(await app.run('status')).toContain("this machine's clock was over a day ahead of the server's");
    expect(await statusWithServerAt(22)).toMatchObject({ clockOffsetDays: null, warnings: [] });
  });

  it('refuse a damaged store by name, and write nothing to the server', async () => {
    const { app, home } = await synced(people(1));
    const path = join(app.home, 'store', 'records', '0-0.json');
    writeFileSync(path, '{}');
    await home.put('0.vcf', people(1)[0].replace('p0@', 'new@'));
    const { code, err } = await app.attempt('sync');
    expect([code, err, readFileSync(path, 'utf8'), await home.list()]).toEqual([
      1,
      expect.stringContaining(path),
      '{}',
      ['0.vcf'],
    ]);
  });
});
