import { describe, expect, it } from 'vitest';
import { account } from '../support/accounts.js';
import { installation } from '../support/cli.js';
import { filesIn } from '../support/folders.js';
import { vcard } from '../support/trees.js';

const photo = (text) => `PHOTO;ENCODING=b;TYPE=JPEG:${Buffer.from(text).toString('base64')}`;
const zelda = (...lines) => vcard('Zelda Quist', 'UID:quist-1', 'EMAIL:zelda@x.example', ...lines);
const choir = vcard(
  'Choir',
  'X-ADDRESSBOOKSERVER-KIND:group',
  ...['quist-1', 'omar-lind'].map((uid) => `X-ADDRESSBOOKSERVER-MEMBER:urn:uuid:${uid}`),
);

const tracesIn = ({ home }) =>
  Object.entries(filesIn(home)).flatMap(
    ([path, text]) => text.match(/.{0,60}(?:zelda|quist).{0,20}/gi)?.map((found) => `${path}: ${found}`) ?? [],
  );

async function synced(...options) {
  const app = installation({ PASSWORD: 'correct-horse' });
  const cards = {
    'zelda-quist.vcf': zelda(photo('zelda young')),
    'omar.vcf': vcard('Omar Lind', photo('both')),
    'choir.vcf': choir,
  };
  const home = await account(app, 'home', cards, '--book', 'shared', ...options);
  await app.run('sync');
  return { app, home };
}

describe('forget', () => {
  it('leaves no trace in the home or on the servers, and nothing comes back', async () => {
    const { app, home } = await synced();
    const work = await account(app, 'work', { 'z.vcf': zelda(photo('zelda old')) }, '--book', 'shared');
    await app.run(
      'import',
      app.file('zelda-quist.vcf', vcard('Z. Quist', 'NOTE:Zelda sings', photo('both'))),
      '--book',
      'shared',
    );
    await app.run('sync');
    expect(await app.json('conflicts')).toHaveLength(1);
    await app.run('merge', 'zelda-quist', 'z-quist');
    await app.run('sync');

    await app.run('forget', 'zelda-quist', '--yes');
    expect(tracesIn(app)).toEqual([]);
    await app.run('sync', '--full');
    expect(tracesIn(app)).toEqual([]);
    for (const { double } of [home, work]) {
      const cards = await Promise.all((await double.list()).map((name) => double.get(name)));
      expect([cards.length, /zelda|quist/i.test(cards.join()), /MEMBER:urn:uuid:omar-lind/.test(cards.join())]).toEqual(
        [2, false, true],
      );
    }
    expect(await app.run('export')).toContain(photo('both').split(':')[1]);
    expect(await app.run('log')).toContain('import from file (forgotten)');
  });

  it('erases a contact that was deleted and synced before', async () => {
    const { app } = await synced();
    await app.run('delete', 'zelda-quist');
    await app.run('sync');
    await app.run('forget', 'zelda-quist', '--yes');
    expect(tracesIn(app)).toEqual([]);
  });

  it('erases what a merge that was taken back left in the log of the other contact', async () => {
    const app = installation();
    await app.run(
      'import',
      app.file('all.vcf', vcard('Omar Lind', 'NOTE:tea') + zelda('NOTE:Zelda sings', photo('zelda'))),
    );
    await app.run('merge', 'omar-lind', 'zelda-quist');
    await app.run('split', 'omar-lind');
    await app.run('forget', 'zelda-quist', '--yes');
    expect(tracesIn(app)).toEqual([]);
    await app.run('undo');
    expect(await app.run('export')).toContain('NOTE:tea');
  });

  it("erases the drafts of the person and of those merged into them, with the editor's backups", async () => {
    const app = installation();
    const editor = `const fs = require('fs'), path = process.argv[2];
      fs.copyFileSync(path, path + '~');
      fs.appendFileSync(path, 'email: no address');`;
    app.env.VISUAL = `"${process.execPath}" "${app.file('editor.cjs', editor)}"`;
    await app.run('import', app.file('all.vcf', zelda() + vcard('Z. Quist') + vcard('Omar Lind')));
    for (const who of ['zelda-quist', 'z-quist', 'omar-lind']) expect((await app.attempt('edit', who)).code).toBe(1);
    await app.run('merge', 'zelda-quist', 'z-quist');
    await app.run('forget', 'zelda-quist', '--yes');
    expect(tracesIn(app)).toEqual([]);
    expect(Object.keys(filesIn(app.home)).filter((path) => path.includes('drafts'))).toHaveLength(3);
  });

  it('changes nothing with no terminal to ask on, or with a remote that fails', async () => {
    const { app, home } = await synced();
    const work = await account(app, 'work', {}, '--book', 'shared');
    await app.run('sync');
    expect(await app.attempt('forget', 'zelda-quist')).toMatchObject({
      code: 2,
      err: expect.stringContaining('--yes'),
    });
    work.seen.isDown = true;
    expect(await app.attempt('forget', 'zelda-quist', '--yes')).toMatchObject({
      code: 1,
      err: expect.stringContaining('remote pause work'),
    });
    expect([(await home.double.list()).length, (await app.json('list')).length]).toEqual([3, 2]);
  });

  it('says that a card stays on a remote that is only pulled from', async () => {
    const { app, home } = await synced('--mode', 'pull');
    expect(await app.run('forget', 'zelda-quist', '--yes')).toContain('The card stays on remote home');
    expect([home.seen.writes, tracesIn(app)]).toEqual([0, []]);
  });
});
