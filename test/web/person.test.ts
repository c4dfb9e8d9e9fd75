import { expect, it } from 'vitest';
import { pictureFor } from '../../src/cli/demo/town/picture.js';
import { vcard } from '../support/trees.js';
import { describeInBrowser, eventually, installationWith, visit } from './visit.js';

const [OLD, CURRENT, NEW] = ['+447700900101', '+447700900102', '+447700900103'];

async function onInes() {
  const ines = (...lines) => vcard('Ines Varga', 'EMAIL:ines@x.example', ...lines);
  const app = await installationWith(
    [ines(`TEL;TYPE=CELL:${OLD}`, 'TITLE:Clerk'), '--date', '2019-01-01'],
    [
      ines(`TEL;TYPE=CELL:${CURRENT}`, 'TITLE:Mayor', 'X-PET:Rex', 'ADR:;;1 Quay\\nRear;Leeds;;;'),
      '--date',
      '2022-06-01',
    ],
  );
  const visitor = await visit(app);
  await visitor.follow('Ines Varga');
  const history = async (wanted) =>
    (await app.json('show', 'ines-varga')).facts
      .filter(({ field }) => field === wanted)
      .map(({ value, from, until }) => `${value} ${from?.day ?? ''}..${until?.day ?? ''}`);
  return { app, history, ...visitor };
}

describeInBrowser('a person', () => {
  it('has links to call and mail, and a timeline from which one value or a whole day is restored', async () => {
    const { app, page, press, type, sees, card, check } = await onInes();
    await sees(/Until 1 Jun 2022 \(.+\) · backup contacts.vcf/);
    const links = await page.locator('.contact-card a').evaluateAll((all) => all.map(({ href }) => href));
    expect(links).toEqual([`tel:${CURRENT}`, 'mailto:ines@x.example']);
    await check('person');

    await press(`Restore ${OLD}`);
    await eventually(card).toEqual(expect.arrayContaining([OLD, CURRENT]));
    await type('As on', '2020-01-01');
    await check('person-past');
    await press('Restore to this day…');
    await check('restore-person');
    await press('Restore');
    await sees('Restored Ines Varga to 1 Jan 2020.');
    expect((await app.json('show', 'ines-varga')).phones).toEqual([OLD]);
  });

  it('is edited with dates past and future, and keeps what the form did not touch', async () => {
    const { page, follow, field, press, type, sees, history, check } = await onInes();
    await follow('Edit');
    await field('Phone').first().fill(NEW);
    await press('Dates of this phone');
    await type('From', '2024-03-04');
    await press('Add job title');
    await type('Job title', 'Judge');
    await page.getByRole('button', { name: 'Dates of this title' }).nth(1).click();
    await page.getByRole('group', { name: 'Job title' }).first().getByLabel('From').fill('2090-01-01');
    await field('Email').fill('nobody');
    await press('Save');
    await page.getByRole('alert').waitFor();
    await check('form-refused');

    await field('Email').fill('ines@x.example');
    await press('Save');
    await sees('Saved Ines Varga.');
    expect(await history('phone')).toEqual([
      `${OLD} ..2022-06-01`,
      `${CURRENT} 2022-06-01..2024-03-04`,
      `${NEW} 2024-03-04..`,
    ]);
    expect((await history('title')).slice(1)).toEqual(['Mayor 2022-06-01..2090-01-01', 'Judge 2090-01-01..']);
    expect(await history('x-pet')).toEqual(['Rex 2022-06-01..']);
    expect(await history('address')).toEqual(['1 Quay\nRear, Leeds 2022-06-01..']);
  });

  it('merges a stale form, or refuses it and keeps both numbers', async () => {
    const { app, page, follow, field, press, sees, card, check } = await onInes();
    await follow('Edit');
    await field('Phone').first().fill(NEW);
    await app.run('edit', 'ines-varga', '--email', 'second@x.example');
    await press('Save');
    await eventually(card).toEqual(expect.arrayContaining([NEW, 'second@x.example']));

    await follow('Edit');
    await field('Phone').first().fill('+447700900104');
    await app.run('edit', 'ines-varga', '--end', `phone=${NEW}`, '--phone', '+447700900105');
    await press('Save');
    await sees('It is now +447700900105');
    await check('form-stale');
    await press('Show both');
    await page.getByText('The newer values are now in the form').waitFor();
    await press('Save');
    await eventually(card).toEqual(expect.arrayContaining(['+447700900104', '+447700900105']));
  });

  it('is made in a form, with a photo, which outlives a look at another view', async () => {
    const { app, page, follow, press, type, sees, check } = await onInes();
    await follow('New contact');
    await type('Name', 'Bo Ek');
    await type('Phone', NEW);
    await follow('Activity');
    await sees('Who changed what');
    await page.goBack();
    await press('Add photo');
    const choose = (name, buffer) =>
      page.getByLabel('Choose a picture').setInputFiles({ name, mimeType: 'image/png', buffer });
    await choose('notes.png', Buffer.from('no picture'));
    await sees('notes.png is no picture');
    await choose('bo.png', Buffer.from(pictureFor(1), 'base64'));
    await page.getByAltText('The chosen portrait').waitFor();
    await check('form-new');
    await press('Save');
    await eventually(() =>
      page.locator('.person-head img').evaluate(({ naturalWidth }) => naturalWidth),
    ).toBeGreaterThan(0);
    expect((await app.json('show', 'Bo Ek')).phones).toEqual([NEW]);
  });
});
