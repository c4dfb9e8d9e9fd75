import { expect, it } from 'vitest';
import { vcard } from '../support/trees.js';
import { describeInBrowser, downloaded, eventually, installationWith, NARROW, visit } from './visit.js';

const OMAR = vcard('Omar Lind', 'EMAIL:omar@x.example', 'CATEGORIES:Choir');
const THEN = vcard('Ines Varga', 'UID:ines', 'TEL:+447700900101') + OMAR;
const NOW = vcard('Ines Abara', 'UID:ines', 'TEL:+447700900102') + OMAR;
const renamed = () =>
  installationWith(
    [THEN, '--date', '2019-01-01', '--book', 'family'],
    [NOW, '--date', '2022-06-01', '--book', 'family'],
  );

const number = (index) => `Person ${String(index).padStart(3, '0')}`;
const crowd = () => installationWith([Array.from({ length: 400 }, (_, index) => vcard(number(index))).join('')]);

describeInBrowser('the list of people', () => {
  it('searches as you type, on whichever day is dragged to, and Back returns', async () => {
    const { page, type, follow, sees, names, card, check } = await visit(await renamed());
    await eventually(names).toEqual(['Ines Abara', 'Omar Lind']);
    await check('list');
    await page.getByRole('searchbox').pressSequentially('07700 900101');
    await sees('Nobody matches');
    await check('no-match');

    const { x, y, width } = await page.getByRole('slider').boundingBox();
    await page.mouse.move(x + width * 0.9, y + 14);
    await page.mouse.down();
    await page.mouse.move(x, y + 14, { steps: 20 });
    await page.mouse.up();
    await eventually(names).toEqual(['Ines Varga']);
    await type('As on', '2020-02-03');
    await follow('Ines Varga');
    await eventually(card).toEqual(['+447700900101']);

    await page.reload();
    await sees('This is the card of 3 Feb 2020');
    await page.goBack();
    await page.goBack();
    await sees('Nobody matches');
    expect(new URL(page.url()).search).toBe('?q=07700+900101');
  });

  it('restores a book to a day, after a preview', async () => {
    const app = await renamed();
    const { type, follow, press, sees, names, check } = await visit(app);
    await follow('family');
    await type('As on', '2020-02-03');
    await press('Restore this book to 3 Feb 2020…');
    await sees('+447700900101');
    await check('restore-book');
    expect((await app.json('show', 'ines')).name).toBe('Ines Abara');
    await press('Restore 1 contact');
    await sees('Restored family to 3 Feb 2020.');
    await eventually(names).toEqual(['Ines Varga', 'Omar Lind']);
    expect((await app.json('show', 'ines')).phones).toEqual(['+447700900101']);
  });

  it('groups, moves, exports and deletes those who are selected', async () => {
    const app = await installationWith([NOW + vcard('Zoe Adler')]);
    const visitor = await visit(app);
    const { field, type, follow, press, sees, names, check } = visitor;
    await field('Select Ines Abara').check();
    await field('Select Zoe Adler').check();
    await check('selection');
    await press('Group');
    await type('Group', 'Rowers');
    await press('Add to group');
    await follow(/^Rowers/);
    await eventually(names).toEqual(['Ines Abara', 'Zoe Adler']);

    await press('Select all');
    await press('Export');
    await check('export');
    expect((await downloaded(visitor, 'Download')).content.match(/^FN:.*/gm)).toEqual([
      'FN:Ines Abara',
      'FN:Zoe Adler',
    ]);
    await press('Move');
    await type('To the book', 'club/rowing');
    await check('move');
    await press('Move');
    await follow(/^rowing/);
    expect((await app.json('list', '--book', 'club')).length).toBe(2);

    await press('Select all');
    await press('Delete');
    await sees('Ines Abara and Zoe Adler');
    await press('Delete');
    await sees('Nobody here');
    await press('Undo');
    await eventually(names).toEqual(['Ines Abara', 'Zoe Adler']);
  });

  it('is worked by keyboard alone, past the rows that are drawn', async () => {
    const { page, sees, names, check } = await visit(await crowd());
    const focused = () => page.evaluate(() => document.activeElement.id || document.activeElement.textContent);
    await sees('400 contacts');
    expect((await names()).length).toBeLessThan(40);
    for (const [key, next] of [
      ['/', 'search'],
      ['ArrowDown', number(0)],
      ['ArrowDown', number(1)],
      ['Space', number(1)],
      ['End', number(399)],
      ['PageUp', number(389)],
    ]) {
      await page.keyboard.press(key);
      await eventually(focused).toBe(next);
    }
    await page.keyboard.press('Shift+Space');
    await sees('389 selected');
    await page.keyboard.press('Escape');
    await page.keyboard.press('Enter');
    await page.getByRole('heading', { name: number(389) }).waitFor();
    await page.keyboard.press('?');
    await check('keyboard');
    await page.keyboard.press('Escape');
    await eventually(focused).toBe(number(389));
    await page.keyboard.press('e');
    await sees(`Edit ${number(389)}`);
    await page.keyboard.type('Aaron Ames');
    await page.keyboard.press('Enter');
    await sees(/Saved .*Aaron Ames/);
  });

  it('shows a change that was made elsewhere without a reload', async () => {
    const app = await installationWith([OMAR]);
    const { follow, names, card } = await visit(app);
    await follow('Omar Lind');
    await app.run('add', 'Bo Ek');
    await eventually(names).toEqual(['Bo Ek', 'Omar Lind']);
    await app.run('edit', 'omar-lind', '--phone', '+447700900103');
    await eventually(card).toContain('+447700900103');
  });

  it('shows one pane at a time on a phone, and keeps its place in the list', async () => {
    const { page, follow, sees, names, field, check } = await visit(await crowd(), NARROW);
    await sees('400 contacts');
    await page.locator('.scroller').evaluate((list) => list.scrollTo(0, 200 * 60));
    await follow(number(202));
    await sees('Timeline');
    expect(await field('Search').isVisible()).toBe(false);
    await page.goBack();
    await eventually(names).toContain(number(202));
    await check('list');
  });
});
