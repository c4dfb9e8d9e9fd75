import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { REMOUNTS, REMOUNTS_KEY } from '../../src/operations/books/remounts.js';
import { openWorkspace } from '../../src/operations/local/open.js';
import { account } from '../support/accounts.js';
import { installation } from '../support/cli.js';
import { people } from '../support/mirrors.js';
import { vcard } from '../support/trees.js';

async function mountedOn(book, count = 3) {
  const app = installation({ PASSWORD: 'correct-horse' });
  const cards = Object.fromEntries(people(count).map((card, n) => [`${n}.vcf`, card]));
  const home = await account(app, 'home', cards, '--book', book);
  await app.run('sync');
  const totals = async () =>
    Object.fromEntries((await app.json('book', 'list')).map(({ path, total }) => [path, total]));
  return { app, home, totals };
}

describe('moving a book', () => {
  it('carries its remote and device along, also when undone, and writes nothing there', async () => {
    const { app, home, totals } = await mountedOn('work/clients');
    await app.run('device', 'add', 'phone', '--book', 'work');
    expect((await app.json('book', 'rename', 'work', 'job')).reach).toEqual([]);
    expect(await app.json('book', 'list')).toMatchObject([
      { path: '/' },
      { path: 'job', contacts: 0, total: 3, devices: ['phone'] },
      { path: 'job/clients', contacts: 3, remotes: ['home'] },
    ]);
    await home.double.put('new.vcf', vcard('Late Comer'));
    await app.run('sync');
    await app.run('undo', '2');
    await app.run('sync');
    expect([await totals(), home.seen.writes]).toEqual([{ '/': 4, work: 4, 'work/clients': 4 }, 0]);
  });

  it('is finished by the next sync after a crash before the configuration was written', async () => {
    const { app, home, totals } = await mountedOn('work');
    const file = join(app.home, 'config.yaml');
    const before = readFileSync(file);
    await app.run('book', 'move', 'work', 'job');
    writeFileSync(file, before);
    const { tree } = await openWorkspace({ env: app.env });
    await tree.write({ kind: 'edit' }, async ({ data }) =>
      data.put(REMOUNTS, REMOUNTS_KEY, [{ remote: 'home', from: 'work', to: 'job' }]),
    );
    await app.run('sync');
    expect([await totals(), home.seen.writes]).toEqual([{ '/': 3, job: 3 }, 0]);
  });

  it("warns when it comes into another remote's reach, and takes an empty book's move back", async () => {
    const { app, totals } = await mountedOn('work');
    await app.run('import', app.file('a.vcf', vcard('Ines Varga')), '--book', 'friends');
    expect((await app.attempt('book', 'move', 'friends', 'work')).err).toContain('remote home will gain 1 contact');
    await app.run('book', 'create', 'spare');
    await app.run('book', 'rename', 'spare', 'extra');
    await app.run('undo');
    expect(await totals()).toEqual({ '/': 4, spare: 0, work: 4, 'work/friends': 1 });
  });

  it('is followed by the undo of an earlier run', async () => {
    const { app, totals } = await mountedOn('work');
    await app.run('book', 'assign', 'person-number0', '/', '--only');
    await app.run('book', 'rename', 'work', 'job');
    await app.run('undo', '2');
    expect(await totals()).toEqual({ '/': 3, job: 3 });
  });
});

describe('moving contacts', () => {
  it('moves one between remotes, and leaves many to the guard', async () => {
    const { app, home } = await mountedOn('home');
    const work = await account(app, 'work', {});
    expect((await app.json('book', 'assign', 'person-number0', 'work', '--from', 'home')).reach).toEqual([
      { kind: 'remote', name: 'home', gains: 0, loses: 1 },
      { kind: 'remote', name: 'work', gains: 1, loses: 0 },
    ]);
    await app.run('sync');
    await app.run('book', 'assign', 'person-number1', 'person-number2', 'work', '--only');
    expect((await app.attempt('sync')).code).toBe(3);
    expect([(await home.double.list()).length, (await work.double.list()).length]).toEqual([2, 3]);
  });

  it('leaves a contact in the parent of its last book, or of one that is removed', async () => {
    const app = installation();
    await app.run('import', app.file('a.vcf', vcard('Ines Varga')), '--book', 'a/b/c');
    const books = async (...args) => (await app.json('book', ...args)).run.changes[0].books.after;
    expect(await books('unassign', 'ines-varga', 'a/b/c')).toEqual(['a/b']);
    expect(await books('remove', 'a')).toEqual(['/']);
    expect((await app.attempt('book', 'unassign', 'ines-varga', '/')).code).toBe(2);
  });
});

it('refuses what would lose or mix books, with the next step', async () => {
  const { app, totals } = await mountedOn('work/clients');
  await app.run('book', 'create', 'family');
  for (const [args, message] of [
    ['remove work', /remote remove home/],
    ['remove /', /root book cannot be removed/],
    ['rename work family', /already a book "family"/],
    ['rename work ', /name is empty/],
    ['move work work/clients', /inside itself/],
    ['move person-number0 family', /book assign WHO BOOK --only/],
    ['assign person-number0 famly', /no book "famly"/],
    ['unassign person-number0 family', /its books: work\/clients/],
  ]) {
    expect(await app.attempt('book', ...args.split(' ')), args).toMatchObject({
      code: 2,
      err: expect.stringMatching(message),
    });
  }
  expect(await totals()).toEqual({ '/': 3, family: 0, work: 3, 'work/clients': 3 });
});
