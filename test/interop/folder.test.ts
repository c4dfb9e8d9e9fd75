import { execFile } from 'node:child_process';
import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { bring, repository } from '../formats/support.js';
import { ALL_WELL, mirroredFolder, namesIn } from '../remotes/vdir/stage.js';
import { served, valuesOf } from '../server/stage.js';
import { filesIn, temporaryFolder } from '../support/folders.js';
import { people } from '../support/mirrors.js';
import { hasProgram } from '../support/programs.js';
import { vcard } from '../support/trees.js';

/** Runs a program with this configuration file, a home of its own, and no proxy between it and loopback. */
function configured(program, configOf) {
  const home = temporaryFolder();
  writeFileSync(join(home, 'config'), configOf(home));
  const env = { PATH: process.env.PATH, HOME: home, LANG: 'C.UTF-8' };
  return async (args, input = 'y\n') => {
    const running = promisify(execFile)(program, ['-c', join(home, 'config'), ...args], { env });
    running.child.stdin.on('error', () => {}).end(input);
    return (await running).stdout;
  };
}

const khardOn = (folder) =>
  configured(
    'khard',
    () => `[addressbooks]\n[[all]]\npath = ${folder}\n[general]\neditor = true\nmerge_editor = true\n`,
  );

const vdirsyncerOn = (folder, url, { username, password }) =>
  configured(
    'vdirsyncer',
    (home) => `[general]
status_path = "${home}/status"
[pair all]
a = "here"
b = "there"
collections = null
[storage here]
type = "filesystem"
path = "${folder}"
fileext = ".vcf"
[storage there]
type = "carddav"
url = "${url}"
username = "${username}"
password = "${password}"
`,
  );

const timesIn = (folder) => readdirSync(folder).map((name) => [name, statSync(join(folder, name)).mtimeMs]);

it.runIf(hasProgram('khard') && hasProgram('vdirsyncer'))(
  'khard, vdirsyncer and tempodex all change one folder, and then none of them writes',
  async () => {
    const server = await served([vcard('Ines Varga', 'TEL:+441134960001', 'X-SHOE-SIZE:39'), vcard('Tam Oakes')]);
    const [phone, login] = [await server.device('phone'), await server.device('vdirsyncer')];
    const { folder, tree, sync, mirrored } = await mirroredFolder({});
    const [khard, vdirsyncer] = [khardOn(folder), vdirsyncerOn(folder, new URL(login.path, server.address), login)];
    await vdirsyncer(['discover']);
    await vdirsyncer(['sync']);
    expect(await sync()).toEqual(ALL_WELL);

    await khard(['new', '-a', 'all'], "First name: Omar\nLast name: Lind\nPhone:\n  cell: '+441134960002'\n");
    await khard(['remove', '--force', 'Oakes']);
    const edit = join(temporaryFolder(), 'ines.yaml');
    writeFileSync(edit, (await khard(['show', '--format', 'yaml', 'Varga'])).replace('4960001', '4960009'));
    await khard(['edit', '-i', edit, 'Varga']);
    await bring(tree, vcard('Ines Varga', 'EMAIL:ines@x.example') + vcard('Zoë Holt'), { book: 'shared' });
    expect(await sync()).toEqual(ALL_WELL);
    await vdirsyncer(['sync']);

    const names = ['Ines Varga', 'Omar Lind', 'Zoë Holt'];
    expect(namesIn(mirrored())).toEqual(names);
    expect(await phone.names()).toEqual(names);
    const { text } = await phone.card('Ines Varga');
    expect(valuesOf(text, '(?:TEL|EMAIL|X-SHOE-SIZE)').sort()).toEqual(['+441134960009', '39', 'ines@x.example']);
    expect(await khard(['list'])).toContain('Zoë Holt');

    // vdirsyncer fetches a card again after the server has respelled it.
    await vdirsyncer(['sync']);
    const [times, ctag] = [timesIn(folder), await phone.ctag()];
    await vdirsyncer(['sync']);
    expect(await sync()).toEqual(ALL_WELL);
    expect(timesIn(folder)).toEqual(times);
    expect(await phone.ctag()).toBe(ctag);
  },
  60_000,
);

it.runIf(hasProgram('git'))("a checkout's edits and renames travel, and its many deletions are held", async () => {
  const { folder, git, commit } = repository();
  const filesOf = (cards, prefix) => Object.fromEntries(cards.map((card, number) => [`${prefix}${number}.vcf`, card]));
  const cards = people(12);
  commit(filesOf(cards, 'old'));
  git('checkout', '-b', 'tidy');
  const corrected = cards.map((card) => card.replace('@x.example', '@y.example'));
  commit({
    ...filesOf(
      cards.map(() => null),
      'old',
    ),
    ...filesOf(corrected, 'new'),
  });
  git('checkout', '-b', 'few');
  commit(filesOf(Array(8).fill(null), 'new'));
  git('checkout', 'main');
  const { sync, mirror } = await mirroredFolder(folder);
  const emails = () => Object.values(filesIn(mirror)).map((card) => /@(.*)/.exec(card)[1]);

  git('checkout', 'tidy');
  expect(await sync()).toEqual(ALL_WELL);
  expect(emails()).toEqual(Array(12).fill('y.example'));
  expect(git('status', '--porcelain')).toBe('');
  git('checkout', 'few');
  expect((await sync()).held).toHaveLength(8);
  git('checkout', 'tidy');
  expect(await sync()).toEqual(ALL_WELL);
  expect(emails()).toHaveLength(12);
});
