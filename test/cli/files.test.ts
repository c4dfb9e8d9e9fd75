import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { PHOTO } from '../formats/support.js';
import { installation } from '../support/cli.js';
import { vcard } from '../support/trees.js';

const INES = 'Ines Varga';

describe('import and export', () => {
  it('read standard input, name a broken card, and exit with 1', async () => {
    const { start, run } = installation();
    const { code, out, err } = await start(['import', '-'], `${vcard(INES)}BEGIN:VCARD\r\nFN:Cu`).ended;
    expect([code, out.split('\n')[0]]).toEqual([1, 'Imported 1 contact: 1 new.']);
    expect(err).toMatch(/^error: standard input, line 7: /);
    expect(await run('export')).toContain(`FN:${INES}\r\n`);
  });

  it('show how columns are read in a dry run, and take a correction', async () => {
    const { attempt, file, run } = installation();
    const path = file('club.csv', 'Name,Email,Ext\nInes Varga,i@x.example,496\n');
    const { out, err } = await attempt('import', path, '--dry-run');
    expect(out).toMatch(/^ {2}2 {2}Email +email +i@x\.example\n {2}3 {2}Ext +not understood +496$/m);
    expect(err).toContain('--map "Ext=FIELD"');
    expect((await attempt('import', path, '--map', 'Ext')).code).toBe(2);
    await run('import', path, '--map', 'Ext=phone:work', '--map', '2=ignore');
    expect((await run('export')).match(/^(?:TEL|EMAIL).*/gm)).toEqual(['TEL;TYPE=WORK:496']);
  });

  it("say that a file named .csv got vCards, and show an unknown column's name", async () => {
    const { attempt, file, run } = installation();
    const path = file('shoes.csv', 'First Name,Last Name,Shoe\nInes,Varga,38\n');
    await run('import', path);
    expect(await run('show', 'ines', 'varga')).toContain('38 (Shoe)');
    expect((await attempt('export', '-o', path)).err).toContain('--format google-csv or outlook-csv');
    expect((await attempt('export', '-o', path, '--format', 'vcard3')).err).toBe('');
  });

  it('name the deleted contacts that an undated file brings back', async () => {
    const { file, run } = installation();
    const path = file('old.csv', 'First Name,Last Name,E-mail Address\nInes,Varga,i@x.example\n');
    expect(await run('import', path)).not.toContain('brings back');
    await run('delete', INES);
    expect(await run('import', path)).toMatch(/brings back 1 deleted contact.*--date.*ines-varga/s);
  });

  it('change nothing if one of the paths is missing', async () => {
    const { attempt, file, run } = installation();
    const { code, err } = await attempt('import', file('a.vcf', vcard(INES)), 'missing.vcf');
    expect([code, err, await run('export', '--format', 'v1')]).toEqual([
      1,
      expect.stringContaining('missing.vcf'),
      '[]\n',
    ]);
  });

  it('say on standard error what a format left out', async () => {
    const { attempt, file, run } = installation();
    await run('import', file('a.vcf', vcard(INES, 'TEL:+441134960001')));
    const { out, err } = await attempt('export', '--format', 'v1');
    expect([JSON.parse(out).length, err]).toEqual([1, expect.stringContaining('phone (1)')]);
  });
});

it('check lists refused values and cards, and none of the false alarms', async () => {
  const { file, json, run } = installation();
  const fine = [
    'N;SORT-AS=Lind:Lind;Omar;;;',
    'SOCIALPROFILE;SERVICE-TYPE=github;USERNAME=ol:https://github.com/ol',
    'EMAIL;PROP-ID=e1;X-EMPTY=:o@x.example',
    'TEL;VALUE=uri:tel:+44-113-496-0001;ext=12',
    'TEL:0113 496 0001',
    'LABEL:4 Mill Lane',
    'NOTE:it ends in BEGIN:VCARD',
  ];
  const bad = [
    'EMAIL:ines at home',
    'TEL:n/a',
    'URL:ines.example',
    'ADR:;;4 Mill Lane;;;;',
    'BDAY:1984-03-09',
    'BDAY:1985-03-09',
  ];
  const cards = vcard(INES, ...bad) + vcard('Omar Lind', 'N:', ...fine) + vcard('Noor Haddad', 'SHOE:39');
  await run('import', file('a.vcf', cards));
  expect((await json('check')).map(({ handle, value, message }) => `${handle} ${value ?? message}`)).toEqual([
    'ines-varga ines at home',
    'ines-varga n/a',
    'ines-varga ines.example',
    'ines-varga 4 Mill Lane',
    'ines-varga Not strict vCard 4.0: it has more than one BDAY.',
    'noor-haddad Not strict vCard 4.0: it has unknown property: SHOE.',
  ]);
});

it('check names a damaged file in any table, and a photo that only the log still has', async () => {
  const { attempt, file, home, run } = installation();
  await run('import', file('a.vcf', vcard(INES, PHOTO)));
  await run('edit', INES, '--remove', 'photo');
  const paths = readdirSync(home, { recursive: true });
  for (const folder of ['feed', 'runs', 'search', 'blobs']) {
    const found = paths.find((path) => dirname(path).endsWith(folder));
    const path = join(home, found);
    const bytes = readFileSync(path);
    if (folder === 'runs') rmSync(path);
    else writeFileSync(path, bytes.subarray(1));
    expect(await attempt('check')).toMatchObject({ code: 1, err: expect.stringMatching(`damaged: .*${folder}`) });
    writeFileSync(path, bytes);
  }
  expect(await run('check')).toContain('nothing needs attention');
});
