import { expect, it } from 'vitest';
import { vcard } from '../support/trees.js';
import { describeInBrowser, downloaded, eventually, installationWith, visit } from './visit.js';

const namesIn = async (app) => (await app.json('list')).map(({ name }) => name);

describeInBrowser('taking things back', () => {
  it('undoes a change after a preview, brings a contact back, and forgets one only when that is understood', async () => {
    const app = await installationWith([
      vcard('Ines Varga', 'TEL:+447700900101') + vcard('Omar Lind') + vcard('Bo Ek'),
    ]);
    await app.run('edit', 'ines-varga', '--email', 'wrong@x.example');
    await app.run('delete', 'omar-lind', 'bo-ek');
    const { page, follow, field, press, sees, check } = await visit(app);
    await follow('Activity');
    await sees('Imported from file contacts.vcf');
    await check('activity');
    await press('Undo no. 2');
    await sees('wrong@x.example');
    await check('undo');
    await press('Undo');
    await sees('Undone by no. 4');
    expect((await app.json('show', 'ines-varga')).emails).toEqual([]);

    await follow('Deleted');
    await check('deleted');
    await press('Bring back Omar Lind');
    await press('Bring back');
    await sees('Brought Omar Lind back.');
    await press('Forget Bo Ek');
    await sees('This cannot be undone.');
    expect(await page.getByRole('button', { name: 'Erase for good' }).isDisabled()).toBe(true);
    await check('forget');
    await field('I understand that there is no way back').check();
    await press('Erase for good');
    await sees('Nobody has been deleted');
    expect(await namesIn(app)).toEqual(['Ines Varga', 'Omar Lind']);
    expect(await app.run('export', '--history')).not.toContain('Bo Ek');
  });

  it('merges duplicates and splits them again, and remembers those that are not the same', async () => {
    const twin = (name, uid, line) => vcard(name, `UID:${uid}`, line);
    const app = await installationWith([
      twin('Ines Varga', 'a', 'TEL:+447700900101') +
        twin('Ines Varga', 'b', 'TEL:+447700900102') +
        twin('Omar Lind', 'c', 'ORG:Harbour Press') +
        twin('Omar Lind', 'd', 'ORG:Lantern Maps'),
    ]);
    const { page, goTo, follow, press, sees, card, check } = await visit(app);
    await follow('Needs you');
    await sees('+447700900102');
    await check('duplicates');
    await press('Merge…');
    await check('merge');
    await press('Merge');
    await eventually(() => page.getByRole('button', { name: 'Not the same' }).count()).toBe(1);
    await press('Not the same');
    await sees('Nothing needs you');
    await check('needs-nothing');
    expect(await app.json('duplicates')).toEqual([]);

    await goTo('people/ines-varga');
    await eventually(card).toHaveLength(2);
    await press('Split…');
    await press('Split');
    await eventually(card).toHaveLength(1);
    await eventually(() => page.getByText('was merged into this one').count()).toBe(0);
    expect(await namesIn(app)).toHaveLength(4);
  });

  it('imports a dropped list with a corrected column, undoes that, exports, and downloads a backup', async () => {
    const app = await installationWith([vcard('Ines Varga')]);
    const visitor = await visit(app);
    const { page, follow, field, press, type, sees, check } = visitor;
    await follow('Files');
    await check('files');
    await field('Choose a file…').setInputFiles({ name: 'empty.vcf', mimeType: 'text/vcard', buffer: Buffer.alloc(0) });
    await check('import-empty');
    await press('Cancel');

    const dataTransfer = await page.evaluateHandle(() => {
      const dragged = new DataTransfer();
      dragged.items.add(new File(['Name,Phone,Seat\nZoë Adler,+44 7700 900101,Stroke\n'], 'club.csv'));
      return dragged;
    });
    await page.dispatchEvent('.drop', 'drop', { dataTransfer });
    await sees('Not understood');
    await check('import');
    expect(await page.locator('main').textContent()).not.toContain('--map');
    await field('Read Seat as').selectOption('Nickname');
    await type('Into the book', 'club');
    expect(await namesIn(app)).toEqual(['Ines Varga']);
    await press('Import 1 contact');
    await sees('Imported');
    await check('imported');
    expect(await app.run('export', '--book', 'club')).toMatch(/^NICKNAME:Stroke/m);
    await press('Undo…');
    await press('Undo');
    await sees('Undone.');

    await press('Export…');
    await field('Format').selectOption('google-csv');
    const list = await downloaded(visitor, 'Download');
    expect(list.name).toMatch(/\.csv$/);
    expect(list.content).toContain('Varga');
    expect(list.content).not.toContain('Adler');
    const backup = await downloaded(visitor, 'Download a backup', null);
    expect((await app.attempt('backup', 'verify', app.file(backup.name, backup.content))).code).toBe(0);
  });
});
