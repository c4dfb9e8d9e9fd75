import { describe, expect, it } from 'vitest';
import { account } from '../support/accounts.js';
import { installation } from '../support/cli.js';
import { people } from '../support/mirrors.js';
import { vcard } from '../support/trees.js';

describe('log', () => {
  it('is brief about a large run, and shows it whole when asked', async () => {
    const app = installation();
    await app.run('import', app.file('many.vcf', people(30).join('')));
    const lines = (await app.run('log')).trim().split('\n');
    expect([lines.length, lines.at(-1)]).toEqual([7, '  and 25 more contacts; `tempodex log --run 1` shows all']);
    expect((await app.json('log', '--run', '1'))[0].changes).toHaveLength(30);
  });

  it('tells a command with several values under one heading', async () => {
    const app = installation();
    await app.run('add', 'Ines Varga', '--email', 'a@x.example', '--title', 'Cook');
    await app.run('edit', 'ines', '--email', 'b@x.example', '--end', 'email=a@x.example', '--title', 'Chef');
    expect((await app.run('log', 'ines')).split('\n').filter((line) => line.startsWith(' '))).toEqual([
      '  Ines Varga (ines-varga)',
      '    - title Cook',
      '    + title Chef',
      '    - email a@x.example',
      '    + email b@x.example',
      '  Ines Varga (ines-varga): new in /',
      '    + name Ines Varga',
      '    + title Cook',
      '    + email a@x.example',
    ]);
  });

  it('names the file that changed a field, and keeps a card from driving the terminal', async () => {
    const app = installation();
    await app.run('import', app.file('old.vcf', vcard('Ines Varga', 'TITLE:One')), '--date', '2020');
    await app.run(
      'import',
      app.file('new.vcf', vcard('Ines Varga', 'TITLE:Two\u202e', 'TEL:+441134960001')),
      '--date',
      '2022',
    );
    const lines = (await app.run('log', 'ines-varga', '--field', 'title', '-n', '1')).trim().split('\n');
    expect(lines).toEqual([
      expect.stringMatching(/^run 2 .* import from backup new.vcf$/),
      '  Ines Varga (ines-varga)',
      '    - title One  until 2022-01-01 (observed)',
      '    + title Two\ufffd  from 2022-01-01 (observed)',
    ]);
  });
});

describe("undo of a remote's first sync", () => {
  async function synced(...options) {
    const app = installation({ PASSWORD: 'correct-horse' });
    const { double } = await account(app, 'home', { 'ines.vcf': vcard('Ines Varga') }, ...options);
    await app.run('sync');
    return { app, double };
  }

  it('is refused without --allow-deletes, unlike that of a later one', async () => {
    const { app, double } = await synced();
    await double.put('junk.vcf', vcard('Junk Mail'));
    await app.run('sync');
    await app.run('undo');
    for (const args of [[], ['1']])
      expect(await app.attempt('undo', ...args)).toMatchObject({ code: 2, err: expect.stringContaining('there too') });
    await app.run('sync');
    expect(await double.list()).toEqual(['ines.vcf']);
    await app.run('undo', '--allow-deletes');
    await app.run('sync');
    expect(await double.list()).toEqual([]);
  });

  it.each(['pull-only', 'removed'])('goes ahead if the remote is %s', async (state) => {
    const { app } = await synced(...(state === 'pull-only' ? ['--mode', 'pull'] : []));
    if (state === 'removed') await app.run('remote', 'remove', 'home');
    await app.run('undo');
    expect(await app.json('list')).toEqual([]);
  });
});

it('deletes all the contacts named or none, and lists them until they are restored', async () => {
  const app = installation();
  await app.run('import', app.file('many.vcf', people(3).join('')));
  expect((await app.attempt('delete', 'person-number0', 'nobody')).code).toBe(1);
  expect((await app.json('delete', 'person-number0', 'p1@x.example')).run.contacts).toBe(2);
  await app.run('restore', 'person-number0');
  expect((await app.json('restore', '--list')).map(({ handle }) => handle)).toEqual(['person-number1']);
});

it.each([
  ['undo', 1, /no run left/],
  ['undo 7', 1, /no run 7/],
  ['undo last', 2, /not a run's number/],
  ['log --field phone', 2, /needs a contact/],
  ['restore', 2, /--list/],
  ['restore ada --field phone', 2, /needs --at/],
  ['conflicts choose 1', 1, /no conflict 1/],
  ['conflicts dismiss', 2, /--all/],
])('answers `%s` on an empty store with the cause', async (args, code, message) => {
  expect(await installation().attempt(...args.split(' '))).toEqual({
    code,
    out: '',
    err: expect.stringMatching(message),
  });
});
