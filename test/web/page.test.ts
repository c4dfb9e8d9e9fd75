import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, inject, it } from 'vitest';
import { installation } from '../support/cli.js';
import { temporaryFolder } from '../support/folders.js';
import { vcard } from '../support/trees.js';
import { describeInBrowser, eventually, installationWith, NARROW, open, visit, WIDE } from './visit.js';

it('the page is under 100 kB gzipped', () => {
  const folder = join(inject('build'), 'web', 'assets');
  const sizes = readdirSync(folder).map((name) => gzipSync(readFileSync(join(folder, name))).length);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(100_000);
});

const MARKUP = '<img src=x onerror=alert(1)><b>"&lt';
const SVG = btoa('<svg xmlns="http://www.w3.org/2000/svg" onload="alert(2)"><script>alert(3)</script></svg>');

/** Odd text in every value, and then in a duplicate, a deletion, a conflict and a card that is set aside. */
async function oddInstallation() {
  const odd = (uid, ...lines) => vcard(`${MARKUP} \u202eevil`, `UID:${uid}`, ...lines);
  const values = ['TEL', 'EMAIL', 'ORG', 'TITLE', 'BDAY', 'CATEGORIES', 'X-ODD'].map((name) => `${name}:${MARKUP}`);
  const first = (note) =>
    odd(
      'first',
      ...values,
      `NOTE:${note}`,
      `NICKNAME:${'W'.repeat(400)}`,
      'item1.URL:javascript:alert(4)',
      `item1.X-ABLabel:${MARKUP}`,
      'URL:data:text/html\\,<script>alert(5)</script>',
      'X-SOCIALPROFILE: JaVaScRiPt:alert(6)',
      'EMAIL:a@x.example?bcc=b&body=c',
      `PHOTO;ENCODING=b;TYPE=image/svg+xml:${SVG}`,
    );
  const folder = join(temporaryFolder(), 'cards');
  mkdirSync(folder);
  const write = (name, card) => writeFileSync(join(folder, `${name}.vcf`), card);
  write('first', first(MARKUP));
  write('second', odd('second', 'PHOTO;VALUE=uri:http://127.0.0.1:9/seen.png'));
  write('third', odd('third'));
  write('<b onclick=alert(7)>', `BEGIN:VCARD\r\n${MARKUP}`);
  const app = installation();
  await app.run('remote', 'add', 'cards', folder);
  await app.attempt('sync');
  await app.run('edit', 'first', '--title', `Our ${MARKUP}`);
  write('first', first('Later').replace('TITLE:', 'TITLE:Their '));
  rmSync(join(folder, 'third.vcf'));
  await app.attempt('sync');
  return app;
}

describeInBrowser('the page', () => {
  it.each([
    ['wide', WIDE],
    ['narrow', NARROW],
  ])("keeps a contact's text as text in every view, on a %s screen", async (_, screen) => {
    const { page, goTo, field, press, sees, check } = await visit(await oddInstallation(), screen);
    async function expectText(name) {
      await sees(MARKUP);
      await check(`odd-${name}`);
      expect(await page.locator('#page :is(b, script, [onerror], [onclick], img[src="x"])').count(), name).toBe(0);
    }
    await expectText('list');
    await goTo('people/first');
    await expectText('person');
    const links = await page.locator('.contact-card a').evaluateAll((all) => all.map(({ href }) => href));
    expect(links).toEqual(['mailto:a@x.example%3Fbcc%3Db%26body%3Dc']);
    for (const path of ['people/second', 'people/first/edit', 'activity', 'activity/deleted', 'needs-you']) {
      await goTo(path);
      await expectText(path.replaceAll('/', '-'));
    }
    await sees('Conflicts');
    await sees('Cards set aside at cards');
    await press('Merge…');
    await expectText('merge');
    await goTo('files');
    const buffer = Buffer.from(
      `Name,Phone,<b>x</b>\n${MARKUP.replace('"', '')},+447700900101,"${MARKUP.replace('"', '""')}"\n`,
    );
    await field('Choose a file…').setInputFiles({ name: '<b>.csv', mimeType: 'text/csv', buffer });
    await expectText('import');
  });

  it('takes its link once, and says how to get back in when its session ends', async () => {
    const app = await installationWith([vcard('Ines Varga')]);
    const { page, link, goTo, sees, names, check } = await visit(app);
    await eventually(names).toEqual(['Ines Varga']);
    expect(page.url()).not.toContain('#');
    const other = await open(link);
    await other.sees('That link has been used');
    await other.check('link-used');

    await goTo('people/nobody?at=soon');
    await sees('There is no such contact');
    await goTo('?book=gone');
    await sees(/There is no book/);
    await goTo('nowhere');
    await sees('There is nothing at this address');
    await check('nowhere');
    await app.run('web', 'end', '--all');
    await sees('You are signed out');
  });

  it('keeps what was typed while the server is away, and saves it when that is back', async () => {
    const app = await installationWith([vcard('Ines Varga')]);
    const { page, follow, press, type, sees, card, check } = await visit(app);
    await follow('Ines Varga');
    await follow('Edit');
    await type('Phone', '+447700900101');
    await page.context().setOffline(true);
    await press('Save');
    await sees('tempodex does not answer');
    await check('offline');
    await page.context().setOffline(false);
    await press('Save');
    await eventually(card).toEqual(['+447700900101']);
  });

  it('is shown by the demo, which leaves nothing behind', async () => {
    const temporary = temporaryFolder();
    const app = installation({ TMPDIR: temporary });
    const { server, goTo, sees, check } = await visit(app, WIDE, ['demo', '--web']);
    await sees('299 contacts');
    await goTo('people/mira-quill?at=2001-01-01');
    await sees('mq42@college.example');
    await goTo('needs-you');
    for (const heading of ['Held deletions', 'Conflicts', 'Likely duplicates']) await sees(heading);
    await check('demo');
    server.child.kill('SIGINT');
    await sees('tempodex does not answer');
    expect((await server.ended).code).toBe(0);
    expect([...readdirSync(temporary), ...readdirSync(app.home)]).toEqual([]);
  });
});
