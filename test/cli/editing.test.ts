import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { installation } from '../support/cli.js';
import { vcard } from '../support/trees.js';

/** Has the editor, a command with arguments, replace some text and exit with `code`. */
function useEditor(app, old, text, code = 0) {
  const script = `const fs = require('node:fs'), [old, text, code, path] = [...${JSON.stringify([old, text, code])}, process.argv[2]];
    fs.writeFileSync(path, fs.readFileSync(path, 'utf8').replace(new RegExp(old, 's'), text)); process.exit(code);`;
  app.env.VISUAL = `"${process.execPath}" "${app.file('my editor.cjs', script)}"`;
}

it('adds and edits in one run each, with a type for the value before it', async () => {
  const app = installation();
  const added = await app.json(
    'add',
    'Ines',
    'Varga',
    '--book',
    'work',
    '--email',
    'a@x.example',
    '--type',
    'work',
    '--email',
    'b@x.example',
    '--set',
    'X-SHOE-SIZE=39',
  );
  expect(added).toMatchObject({ handle: 'ines-varga', books: ['work'], run: 1 });
  expect(added.changes.map(({ value, label, from }) => [value, label, from])).toEqual([
    ['Ines Varga', null, null],
    ['a@x.example', 'work', null],
    ['b@x.example', null, null],
    ['39', null, null],
  ]);
  const edited = await app.json('edit', 'Ines', '--end', 'email=work', '--title', 'Boss', '--from', '2090');
  expect(edited).toMatchObject({
    run: 2,
    changes: [
      { action: 'changed', until: '2090-01-01' },
      { action: 'added', from: '2090-01-01' },
    ],
  });
  await app.run('undo');
  expect((await app.json('show', 'Ines')).facts.map(({ until }) => until)).toEqual([null, null, null, null]);
  expect((await app.attempt('add', 'ines varga')).err).toContain('tempodex merge ines-varga ines-varga-2');
});

it('adds an organisation, and nothing at all when a value is wrong', async () => {
  const app = installation();
  const wrong = [
    ['--email', 'nobody'],
    ['--from', '2020'],
    ['--type', 'work'],
    ['--resolve-did'],
    ['--title', 'A', '--title', 'B'],
    ['--set', 'UID=1'],
  ];
  for (const options of wrong) expect((await app.attempt('add', 'Ines', ...options)).code, options.join(' ')).toBe(2);
  await app.run('add', 'Acme', '--organization');
  expect(JSON.parse(await app.run('export', '--format', 'v1'))).toMatchObject([
    { kind: 'organization', names: ['Acme'] },
  ]);
});

it('keeps a mistaken text in a private file, and goes on with it', async () => {
  const app = installation();
  const drafts = join(app.home, 'state', 'drafts');
  await app.run('add', 'Ines "$(exit 9)" Varga', '--email', 'a@x.example');
  useEditor(app, 'a@x.example', 'nobody\nnote: A long story');
  const { code, err } = await app.attempt('edit', 'Ines');
  const path = join(
    drafts,
    readdirSync(drafts).find((name) => name.endsWith('.txt')),
  );
  expect([code, err]).toEqual([1, expect.stringContaining(path)]);
  expect(readFileSync(path, 'utf8')).toContain('A long story');
  if (process.platform !== 'win32') expect(statSync(path).mode & 0o777).toBe(0o600);
  useEditor(app, 'nobody', 'b@x.example', 1);
  expect((await app.attempt('edit', 'Ines')).err).toContain('Your text is kept');
  useEditor(app, '^', '');
  expect((await app.json('edit', 'Ines')).changes.map(({ value }) => value)).toEqual([
    'a@x.example',
    'b@x.example',
    'A long story',
  ]);
  useEditor(app, '.*', '');
  expect([(await app.json('edit', 'Ines')).run, readdirSync(drafts)]).toEqual([null, []]);
});

it('says what to do when there is no editor', async () => {
  const app = installation({ VISUAL: '', EDITOR: '' });
  expect(await app.attempt('edit', 'Ines')).toMatchObject({ code: 2, err: expect.stringContaining('EDITOR') });
});

it('answers who had an address, lists by period, and feeds mutt', async () => {
  const app = installation();
  const cards =
    vcard('Zoë Müller', 'TEL;X-VALID-UNTIL=2020:+44 113 496 0001', 'EMAIL:z@x.example', 'ORG;X-VALID-UNTIL=2020:Acme') +
    vcard('Omar Lind', 'TEL;X-VALID-FROM=2022:0113 496 0001');
  await app.run('import', app.file('a.vcf', cards));
  const names = async (...args) => (await app.json(...args)).map(({ name }) => name);
  expect(await app.json('who', '+44-113-496-0001', '--at', '2019-12-31')).toMatchObject([
    { name: 'Zoë Müller', until: '2020-01-01' },
  ]);
  expect(await names('who', '+44', '113', '496', '0001')).toEqual(['Omar Lind']);
  expect(await names('who', '+441134960001', '--all')).toEqual(['Zoë Müller', 'Omar Lind']);
  expect(await names('who', 'Zoë <Z@x.example>')).toEqual(['Zoë Müller']);
  expect(await app.attempt('who', '+441134960001', '--at', '2021')).toMatchObject({
    out: '',
    err: expect.stringContaining('At other times'),
  });
  expect([await names('list', 'acme'), await names('list', 'acme', '--from', '2019', '--until', '2022')]).toEqual([
    [],
    ['Zoë Müller'],
  ]);
  expect(await app.run('list', 'MULLER', '--mutt')).toBe('1 address\nz@x.example\tZoë Müller\t\n');
});

it('says when a title goes on under a new employer, and logs a future value as added', async () => {
  const app = installation();
  await app.run('add', 'Jo Lind', '--org', 'Acme', '--title', 'Cook');
  expect((await app.attempt('edit', 'jo-lind', '--department', 'Sales')).err).toBe('');
  expect((await app.attempt('edit', 'jo-lind', '--org', 'Beta', '--from', '2990')).err).toContain('title Cook goes on');
  expect(await app.run('log', '-n', '1')).toContain('+ org Beta  from 2990-01-01');
  expect((await app.attempt('edit', 'jo-lind', '--org', 'Gamma', '--title', 'Chef', '--from', '2995')).err).toBe('');
});

it("tells an address's region from its city", async () => {
  const app = installation();
  const addresses = ['1 Main St, Springfield, IL, 62701, US', 'Flat 2, 1 Main St, NYC, 10001, US'];
  await app.run('add', 'Jo Lind', ...addresses.flatMap((address) => ['--address', address]));
  expect((await app.run('export')).match(/^ADR.*/gm)).toEqual([
    'ADR:;;1 Main St;Springfield;IL;62701;US',
    'ADR:;;Flat 2\\, 1 Main St;NYC;;10001;US',
  ]);
});

it('does not take a number that is dialled with a 0 for a North American one', async () => {
  const app = installation();
  await app.run('add', 'Jo Lind', '--phone', '020 7946 0001');
  expect((await app.attempt('delete', '+1 207 946 0001')).err).toContain('No contact matches');
  expect(await app.json('who', '+44 20 7946 0001')).toHaveLength(1);
});
